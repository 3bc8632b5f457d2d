import dataclasses
import itertools
import random

import numpy as np
import pytest

from ringgroom_solver import Architecture, Demand, Objective, Problem, Ring, Route, Status
from ringgroom_solver.bounds import least_adms, pattern_bound
from ringgroom_solver.bounds.hops import adms_for_hops
from ringgroom_solver.bounds.quick import QuickBounds, quick_bounds
from ringgroom_solver.core import Legs
from tests.support.exhaustive import optimum
from tests.support.problems import UNPRICED, random_problem, run_alone, tiny_problem


def both_bounds(run):
    quick_bounds(run)
    pattern_bound(run)


def summary_of(problem, work_limit=1.0):
    return run_alone(both_bounds, problem, work_limit=work_limit).summary


def all_to_all(nodes, slots, objective=Objective.ADMS, **limits):
    names = [f"N{number}" for number in range(nodes)]
    demands = [Demand(f"{a}-{b}", a, b) for a, b in itertools.combinations(names, 2)]
    return Problem(Ring(names, Architecture.UPSR, **limits), demands, slots, objective)


def heavy_problem(seed):
    """Few node pairs, some with more than a wavelength of traffic."""
    rng = random.Random(seed)
    ring = Ring(list("ABCD"), rng.choice(list(Architecture)))
    routes = [None, *Route] if ring.architecture.is_blsr else [None]
    demands = [
        Demand(f"d{count}", *rng.sample(ring.nodes, 2), count, 1, rng.choice(routes))
        for count in (3, 2, 1)
    ]
    return Problem(ring, demands, 2)


@pytest.mark.parametrize(("make", "count"), [(tiny_problem, 300), (heavy_problem, 60)])
def test_the_bound_never_passes_the_optimum_and_usually_meets_it(make, count):
    met = []
    for seed in range(1000, 1000 + count):
        problem = make(seed)
        best, summary = optimum(problem), summary_of(problem, work_limit=0.2)
        if best is not None:
            assert summary.status is not Status.INFEASIBLE, seed
            assert summary.lower_bound <= best[0], seed
            met.append(summary.lower_bound == best[0])
    assert np.mean(met) > 0.9


def test_branching_proves_a_known_optimum_that_the_lp_misses():
    """K9 on wavelengths of 16 takes 18 ADMs, where the LP gives 15."""
    assert summary_of(all_to_all(9, 16), work_limit=4).lower_bound == 18


def test_an_adm_limit_raises_the_bound_on_wavelengths():
    """Covering the pairs of 6 nodes takes 6 triples, though counting pairs gives 5."""
    problem = all_to_all(6, 16, Objective.WAVELENGTHS, max_adms_per_wavelength=3)
    assert summary_of(problem).lower_bound == 6


@pytest.mark.parametrize("objective", UNPRICED)
def test_infeasibility_that_has_no_plain_cause(objective):
    """Three ADMs serve two sides of a pentagon, so it needs three wavelengths."""
    ring = Ring(list("ABCDE"), Architecture.UPSR, max_wavelengths=2, max_adms_per_wavelength=3)
    demands = [Demand(pair, *pair) for pair in ("AB", "BC", "CD", "DE", "EA")]
    problem = Problem(ring, demands, 16, objective)
    assert run_alone(quick_bounds, problem).summary.status is Status.UNKNOWN
    summary = summary_of(problem)
    assert summary.status is Status.INFEASIBLE
    assert "the limit of 2 wavelengths of 3 ADMs each. Raise" in summary.no_plan_reason


def test_a_remainder_takes_a_place_of_its_own():
    """Each pair of K4 has 1.25 wavelengths of traffic: 16 ADMs by the nodes, but more in truth."""
    problem = all_to_all(4, 4)
    demands = [dataclasses.replace(demand, count=5) for demand in problem.demands]
    assert summary_of(dataclasses.replace(problem, demands=demands)).lower_bound >= 18


def test_the_hop_bound_counts_repeated_arcs():
    """With every arc of 12 nodes twice on 6 slots, each ADM serves 2 arcs of 1 hop and 2 of 2."""
    ring = Ring(list("ABCDEFGHIJKL"), Architecture.CLOCKWISE)
    demands = [Demand(a + b, a, b, 2) for a, b in itertools.permutations(ring.nodes, 2)]
    quick = QuickBounds(Problem(ring, demands, 6))
    assert quick.least_adms == 48
    assert adms_for_hops(quick) == 68


def test_bounds_stream_from_a_plan_and_repeat_under_a_work_limit():
    problem = random_problem(3, nodes=12, circuits=150, sizes=(1, 3))
    circuits, index = problem.circuits, np.arange(150)

    def from_a_plan(run):
        run.report_plan(Legs(index, circuits.start, circuits.end, index, 0 * index))
        pattern_bound(run)

    runs = [[], []]
    for results in runs:
        run_alone(from_a_plan, problem, work_limit=0.3, on_progress=results.append)
    first, second = ([result.summary.lower_bound for result in results] for results in runs)
    assert first == second == sorted(set(first))
    assert len(first) > 3


@pytest.mark.parametrize("architecture", list(Architecture)[:3])
def test_the_largest_ring_gets_more_than_the_quick_bounds(architecture):
    problem = random_problem(0, nodes=64, circuits=3000, architecture=architecture, slots=48)
    assert summary_of(problem, work_limit=0.2).lower_bound > 1.05 * least_adms(problem)
