"""The hop bound and the hop LP on groomed rings whose circuits may be split."""

import itertools

import pytest

from ringgroom_solver import Architecture, Demand, Objective, Options, Problem, Ring, Status, solve
from ringgroom_solver.bounds import least_adms, least_wavelengths, pattern_bound
from ringgroom_solver.bounds.hops import adms_for_hops
from ringgroom_solver.bounds.quick import QuickBounds
from tests.support.exhaustive import optimum
from tests.support.problems import UNPRICED, random_problem, run_alone, tiny_problem


def all_arcs(nodes, slots, objective=Objective.ADMS, **limits):
    ring = Ring([f"N{number}" for number in range(nodes)], Architecture.CLOCKWISE, **limits)
    demands = [Demand(a + b, a, b) for a, b in itertools.permutations(ring.nodes, 2)]
    return Problem(ring, demands, slots, objective, allow_splitting=True)


@pytest.mark.parametrize("architecture", [Architecture.CLOCKWISE, Architecture.BLSR4])
def test_no_bound_passes_the_optimum(architecture):
    for seed in range(60):
        problem = tiny_problem(seed, architecture=architecture, slots=2, splitting=True)
        summary = run_alone(pattern_bound, problem, work_limit=1).summary
        if (best := optimum(problem)) is not None:
            assert summary.status is not Status.INFEASIBLE, seed
            assert summary.lower_bound <= best[0], seed


def test_no_circuit_is_counted_for_more_than_two_hops():
    """Of 132 circuits, one for each of a ADMs takes one hop, and 264 - a hops must fit in 5a."""
    quick = QuickBounds(all_arcs(12, 5))
    assert (quick.least_adms, adms_for_hops(quick)) == (36, 44)


def test_the_hop_lp_sees_that_a_relay_must_lie_on_the_way():
    problem = random_problem(
        1, nodes=12, circuits=150, architecture="clockwise", slots=12, allow_splitting=True
    )
    summary = run_alone(pattern_bound, problem, work_limit=2).summary
    assert summary.bound_method == "hop-lp"
    assert summary.lower_bound > 1.1 * adms_for_hops(QuickBounds(problem))


def test_the_default_proves_a_small_ring_that_the_quick_bounds_do_not():
    problem = all_arcs(5, 6)
    summary = solve(problem, Options(work_limit=5)).summary
    assert (summary.status, summary.bound_method) == (Status.OPTIMAL, "hop-lp")
    assert summary.adms > least_adms(problem)


def test_an_adm_limit_raises_the_bound_on_wavelengths():
    problem = all_arcs(8, 30, Objective.WAVELENGTHS, max_adms_per_wavelength=2)
    summary = run_alone(pattern_bound, problem, work_limit=1).summary
    assert summary.lower_bound > least_wavelengths(problem)


@pytest.mark.parametrize("objective", UNPRICED)
def test_limits_that_no_splitting_can_meet(objective):
    problem = all_arcs(12, 30, objective, max_wavelengths=6, max_adms_per_wavelength=3)
    summary = run_alone(pattern_bound, problem, work_limit=2).summary
    assert summary.status is Status.INFEASIBLE
    assert "need 7 wavelengths; the limit is 6. Raise" in summary.no_plan_reason


def test_an_lp_that_cannot_finish_is_not_begun():
    summary = run_alone(pattern_bound, all_arcs(16, 16), work_limit=0.5).summary
    assert (summary.bound_method, summary.stop_reason) == ("hop-bound", None)
