"""Branch and price on its own, with no search to find plans for it, against exhaustive search."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from ringgroom_solver import Architecture, Demand, Line, Objective, Options, Problem, Ring, Status
from ringgroom_solver.bounds import PatternTree, pattern_bound, quick_bounds
from ringgroom_solver.bounds.tree import branching, diving
from ringgroom_solver.bounds.tree.tableau import Tableau
from ringgroom_solver.core import Legs
from ringgroom_solver.engine import Incumbent, Run, Verdict
from ringgroom_solver.exact import fill_wavelengths, filling
from ringgroom_solver.programs import highs
from tests.support.equipped import best_score, random_case
from tests.support.exhaustive import optimum
from tests.support.problems import random_problem, run_alone, tiny_problem


def fill_exactly(run, sites, slots):
    return fill_wavelengths(run, sites, slots, complete=lambda *_: None)


def tree(run, fill=fill_exactly):
    quick_bounds(run)
    PatternTree(run, fill).work(run)


def all_to_all(nodes, slots, **limits):
    names = [f"N{number}" for number in range(nodes)]
    demands = [Demand(a + b, a, b) for a, b in itertools.combinations(names, 2)]
    return Problem(Ring(names, Architecture.UPSR, **limits), demands, slots)


def assert_decides(seeds):
    for seed in seeds:
        problem = tiny_problem(seed, slots=[None, None, 5, 6][seed % 4], splitting=False)
        best, summary = optimum(problem), run_alone(tree, problem, work_limit=20).summary
        expected = (Status.OPTIMAL, best[0]) if best else (Status.INFEASIBLE, summary.lower_bound)
        assert (summary.status, summary.lower_bound) == expected, seed


def test_it_finds_and_proves_the_optimum_or_that_there_is_no_plan():
    assert_decides(range(160))


def test_branching_on_whole_sets_is_complete_by_itself(monkeypatch):
    only_the_total = np.array([[0, 0, 2]])
    monkeypatch.setattr(diving, "dive", lambda *_: None)
    monkeypatch.setattr(branching, "usual_counts", lambda *_: only_the_total)
    assert_decides(range(200, 240))
    assert run_alone(tree, all_to_all(5, 3), work_limit=20).summary.lower_bound == 12


def test_the_slot_model_decides_what_first_fit_leaves(monkeypatch):
    monkeypatch.setattr(filling, "_place", lambda *_: False)
    assert_decides(range(300, 330))


@pytest.mark.parametrize("method", [tree, pattern_bound])
def test_bounds_hold_with_every_kind_of_equipment_and_baseline(method):
    met = []
    for seed in range(5000, 5120):
        case = random_case(seed)
        floor = best_score(case, by_load=case.problem.renumbers_slots)
        summary = run_alone(method, case.problem, baseline=case.baseline(), work_limit=0.3).summary
        if floor is not None:
            assert summary.status is not Status.INFEASIBLE, seed
            assert summary.lower_bound <= floor[0], seed
            met.append(summary.lower_bound == floor[0])
    assert np.mean(met) > 0.5


def test_it_proves_the_least_cost_of_a_new_ring_with_mixed_lines():
    proved = 0
    for seed in range(400):
        problem = (case := random_case(seed, in_service=False)).problem
        is_exact = not (
            problem.allow_splitting or problem.renumbers_slots or problem.ring.reservations
        )
        has_prices = all(one.adm_price + one.new_adm_price for one in problem.lines)
        if problem.objective is Objective.COST and is_exact and has_prices:
            best, summary = best_score(case), run_alone(tree, problem, work_limit=20).summary
            assert summary.status is (Status.OPTIMAL if best else Status.INFEASIBLE), seed
            assert not best or summary.cost == best[0], seed
            proved += len(problem.lines) > 1
    assert proved >= 15


@pytest.mark.parametrize("scale", [1, 1_000_003])
def test_the_size_of_the_prices_makes_no_difference(scale):
    """A-B fills a large line, and each thin demand is cheapest on a small line of its own."""
    lines = [Line("small", 3, 10 * scale, 0, 1), Line("large", 12, 25 * scale, 0, 1)]
    demands = [Demand("ab", "A", "B", 12), Demand("cd", "C", "D", 2), Demand("ae", "A", "E", 3)]
    problem = Problem(Ring("ABCDE", "upsr"), demands, objective=Objective.COST, lines=lines)
    summary = run_alone(tree, problem, work_limit=5).summary
    assert summary.cost == summary.lower_bound == 90 * scale + 3


def test_a_plan_that_costs_a_single_unit_is_proved():
    lines = [Line("by wavelength", 2, wavelength_price=7), Line("by ADM", 4, adm_price=7)]
    problem = Problem(Ring("AB", "upsr"), [Demand("ab", "A", "B")], objective="cost", lines=lines)

    def after_the_best_plan(run):
        run.report_plan(Legs.from_rows([(0, 0, 1, 0, 0)]))
        tree(run)

    summary = run_alone(after_the_best_plan, problem, work_limit=1).summary
    assert summary.cost == summary.lower_bound == 7


def test_loads_that_fit_are_no_plan_if_the_slots_do_not():
    # Each span has two circuits, but each circuit meets both the others.
    demands = [Demand(ends, *ends) for ends in ("AC", "BA", "CB")]
    problem = Problem(Ring("ABC", Architecture.CLOCKWISE), demands, slots_per_wavelength=2)
    summary = run_alone(tree, problem, work_limit=20).summary
    assert summary.adms == summary.lower_bound == 5


@pytest.mark.parametrize("verdict", [Verdict.OUT_OF_TIME, Verdict.UNDECIDABLE])
def test_wavelengths_that_are_not_refuted_hold_the_bound_down(verdict):
    def fill(run, *_):
        run.charge(run.remaining)
        return verdict

    result = run_alone(lambda run: tree(run, fill), all_to_all(4, 3), work_limit=1)
    assert result.summary.lower_bound == optimum(all_to_all(4, 3))[0]


@pytest.mark.parametrize(("nodes", "slots", "adms"), [(6, 4, 15), (7, 3, 21), (9, 16, 18)])
def test_it_proves_published_optima_and_repeats_itself(nodes, slots, adms):
    first, second = (run_alone(tree, all_to_all(nodes, slots), work_limit=20) for _ in range(2))
    assert first.summary.adms == first.summary.lower_bound == adms
    assert first.plan == second.plan


def test_two_threads_share_a_search_and_prove_what_one_does():
    problem = random_problem(2, nodes=7, circuits=45, slots=12, sizes=(1, 1, 3))
    run = Run(Incumbent(problem, None, None), Options(work_limit=60), lambda: False)
    shared = PatternTree(run, fill_exactly)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(shared.work, [run.stage("one"), run.stage("other")]))
    assert run.best.is_proved
    assert run.best.bound == run_alone(tree, problem, work_limit=60).summary.adms


def test_names_both_limits_when_together_they_rule_out_a_plan():
    ring = Ring("ABCDE", Architecture.UPSR, max_wavelengths=2, max_adms_per_wavelength=3)
    pentagon = Problem(ring, [Demand(ends, *ends) for ends in ("AB", "BC", "CD", "DE", "EA")], 16)
    reason = run_alone(tree, pentagon, work_limit=20).summary.no_plan_reason
    assert "the limit of 2 wavelengths of 3 ADMs each" in reason


@pytest.mark.parametrize(("nodes", "circuits"), [(20, 300), (64, 2000), (4, 0)])
def test_large_and_empty_problems_are_declined(nodes, circuits):
    problem = random_problem(0, nodes=nodes, circuits=circuits)
    run = Run(Incumbent(problem, None, None), Options(), lambda: False)
    assert PatternTree(run, fill_exactly).is_over


@pytest.mark.parametrize("seed", range(5))
def test_the_tableau_agrees_with_highs_before_and_after_a_new_row(seed):
    rng, keys = np.random.default_rng(seed), np.arange(1, 41)
    entries = rng.integers(0, 3, (40, 13)) * (rng.random((40, 13)) < 0.4) / 2
    costs, needs = rng.integers(2, 6, 40) * 1.0, np.append(np.ones(12), 4)
    lp = Tableau.start(needs[:12], np.full(12, 100.0), places=60)
    lp.optimize(entries[:, :12].copy(), costs, keys, 1e-9)
    wider = lp.with_row(np.where(lp.key > 0, entries[lp.key - 1, 12], 0), needs[12], 100.0)
    wider.optimize(np.zeros((0, 13)), costs[:0], keys[:0], 1e-9)
    for rows, solved in ((12, lp), (13, wider)):
        column, row = np.nonzero(entries[:, :rows])
        matrix, no_limit = (row, column, entries[column, row]), np.full(rows, np.inf)
        peer = highs.new_program(costs, np.inf, matrix, needs[:rows], no_limit)
        peer.run()
        assert solved.duals @ solved.needs == pytest.approx(peer.getObjectiveValue(), rel=1e-5)
