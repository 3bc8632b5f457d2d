"""The search alone on mixed lines. The incumbent checks every plan that it reports."""

from dataclasses import replace

import pytest

from benchmarks.grooming.traffic import LINES, priced_ring
from ringgroom_solver import Architecture, Baseline, Demand, Line, Options, Problem, Ring, solve
from ringgroom_solver.engine import Incumbent, Run
from ringgroom_solver.search import cheapest_insertion, improve
from ringgroom_solver.search.annealing import anneal
from ringgroom_solver.search.parameters import GROOM, MoveMix
from ringgroom_solver.search.workspace import load


def searched(problem, work_limit, baseline=None):
    run = Run(Incumbent(problem, baseline, None), Options(work_limit=work_limit), lambda: False)
    run.report_plan(cheapest_insertion(problem, baseline))
    improve(run)
    return run.best


@pytest.mark.parametrize("architecture", [Architecture.UPSR, Architecture.BLSR4])
def test_the_running_cost_follows_every_change_of_line(architecture):
    problem = priced_ring(architecture, 1, 6)
    space = load(problem, cheapest_insertion(problem, None), spare_wavelengths=8)
    replace(GROOM, mix=MoveMix(change_line=0.2)).apply(space)
    known, mixes = space.state.wavelengths, set()
    for _ in range(30):
        anneal(space.state, space.movable_rows(), 1.0, 20_000)
        lines = [LINES[one] for one in known["line"]]
        assert space.tally["first_measure"] == sum(
            adms * line.adm_price + line.wavelength_price
            for adms, line in zip(known["adms"], lines, strict=True)
            if adms
        )
        for busy, line in zip(space.state.busy, lines, strict=True):
            assert not busy[line.slots_per_wavelength :].any()
        mixes.add(tuple(sorted(known["line"][known["adms"] > 0])))
    assert len(mixes) > 3


def test_a_mix_beats_every_line_alone():
    problem = priced_ring(Architecture.UPSR, 5, 10)
    alone = (
        replace(problem, lines=[one], slots_per_wavelength=one.slots_per_wavelength)
        for one in LINES
    )
    assert searched(problem, 0.5).score.first < min(searched(one, 0.2).score.first for one in alone)


@pytest.mark.parametrize(("purchase", "line"), [(5, "small"), (40, "large")])
def test_an_installed_card_is_kept_only_if_a_new_one_costs_more_than_it_saves(purchase, line):
    lines = [Line("small", 3, 10, purchase), Line("large", 12, 25, purchase)]
    ring = Ring("ABC", "upsr")
    before = Problem(ring, [Demand("ab", "A", "B", 12)], objective="cost", lines=lines)
    after = replace(before, demands=[Demand("ab", "A", "B", 2)])
    baseline = Baseline.from_plan(after, solve(before).plan)
    assert [one.line for one in searched(after, 0.1, baseline).plan.wavelength_labels()] == [line]
