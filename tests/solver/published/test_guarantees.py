"""The exact methods agree, and the heuristics keep their stated ratios."""

import dataclasses
import random
from fractions import Fraction

import pytest

from ringgroom_solver import Architecture, Objective, Options, Status, solve
from ringgroom_solver.bounds import least_adms, least_wavelengths
from ringgroom_solver.published.arcs import span_loads, whole_legs
from tests.support.exhaustive import optimum
from tests.support.lightpaths import circle_arcs, from_arcs, random_arcs, run_named
from tests.support.problems import random_problem

RATIOS = {
    "iterative-merging": Fraction(7, 4),
    "iterative-matching": Fraction(5, 3),
    "weighted-iterative-matching": Fraction(7, 4),
    "euler-decomposition": Fraction(7, 4),
    "closed-segment-first": Fraction(3, 2),
    "randomized-rounding": Fraction(154, 100),
}


def small_problem(seed, **fields):
    """Every other one is made of circles, which is where the heuristics do worst."""
    rng = random.Random(seed)
    nodes = rng.randint(4, 12)
    if seed % 2:
        return from_arcs(nodes, circle_arcs(rng, nodes, rng.randint(2, 6)), **fields)
    return from_arcs(nodes, random_arcs(rng, nodes, rng.randint(5, 30)), **fields)


def proved(name, problem):
    summary = solve(problem, Options(algorithm=name, work_limit=60)).summary
    assert summary.status is Status.OPTIMAL
    return summary.lower_bound


def lightest_load(problem):
    return span_loads(whole_legs(problem), len(problem.ring.nodes)).min()


@pytest.mark.parametrize("seed", range(60))
def test_fewest_adms(seed):
    problem = small_problem(seed)
    best = proved("pairwise-ilp", problem)
    assert least_adms(problem) <= best == proved("", problem)
    for name, ratio in RATIOS.items():
        summary = run_named(name, problem, work_limit=10)
        assert summary.lower_bound <= best <= summary.adms <= ratio * best, name
    assert run_named("assign-first", problem).adms <= best + 2 * lightest_load(problem)


@pytest.mark.parametrize("seed", range(60))
def test_fewest_wavelengths(seed):
    problem = small_problem(seed, objective=Objective.WAVELENGTHS)
    best = proved("dsatur", problem)
    assert least_wavelengths(problem) <= best == proved("branch-and-price", problem)
    assert best == proved("", problem)


@pytest.mark.parametrize("seed", [0, 1, 3])
def test_branch_and_price_finds_hidden_circles(seed):
    """Every span is full. These are seeds on which first fit, its starting point, fails."""
    arcs = circle_arcs(random.Random(seed), 20, 12, most_arcs=10)
    problem = from_arcs(20, arcs, objective=Objective.WAVELENGTHS)
    assert run_named("first-fit-longest", problem).wavelengths > 12
    assert proved("branch-and-price", problem) == 12


@pytest.mark.parametrize("seed", range(60))
def test_splitting(seed):
    problem = small_problem(seed, allow_splitting=True)
    best = proved("", problem)
    assert best <= run_named("split-rounding", problem).adms <= Fraction(5, 4) * best
    assert best <= run_named("cut-first", problem).adms <= best + 2 * lightest_load(problem)


@pytest.mark.parametrize("seed", range(15))
def test_two_phase_is_exact_for_granularity_2_on_a_upsr(seed):
    """There the first phase has no choice to make."""
    problem = random_problem(seed, nodes=5, circuits=7, architecture=Architecture.UPSR, slots=2)
    summary = run_named("two-phase", problem)
    assert (summary.status, summary.adms) == (Status.OPTIMAL, optimum(problem)[0])


def test_restricted_grooming_gives_the_fewest_wavelengths():
    for seed in range(10):
        problem = random_problem(
            seed, nodes=16, circuits=31, architecture=Architecture.UPSR, slots=12, sizes=(3,)
        )
        problem = dataclasses.replace(problem, objective=Objective.WAVELENGTHS)
        assert run_named("two-phase", problem).wavelengths == 8
