"""What holds for all the published methods. The checker sees each plan as it is reported."""

import dataclasses
import functools
import itertools
import random

import pytest

from ringgroom_solver import (
    ALGORITHMS,
    Architecture,
    Objective,
    Options,
    Route,
    Status,
    StopReason,
    solve,
)
from tests.support.exhaustive import optimum
from tests.support.lightpaths import circle_arcs, from_arcs, random_arcs, run_named
from tests.support.problems import UNPRICED, random_problem, tiny_problem

EXACT = {"pairwise-ilp", "dsatur", "branch-and-price"}
KINDS = [
    {},
    {"allow_splitting": True},
    {"objective": Objective.WAVELENGTHS},
    {"slots_per_wavelength": 4},
]

every_method = pytest.mark.parametrize("algorithm", ALGORITHMS, ids=lambda one: one.name)


def in_scope(algorithm, nodes, arcs, **fields):
    problems = (from_arcs(nodes, arcs, **kind, **fields) for kind in KINDS)
    return next(filter(algorithm.applies_to, problems))


@functools.cache
def tiny(seed):
    """Any tiny problem, with every route fixed on half of the BLSRs."""
    problem, rng = tiny_problem(seed, slots=1 if seed % 3 else None), random.Random(seed)
    if problem.ring.architecture.is_blsr and seed % 2:
        demands = [dataclasses.replace(d, route=rng.choice(list(Route))) for d in problem.demands]
        return dataclasses.replace(problem, demands=demands)
    return problem


@functools.cache
def tiny_optimum(seed):
    return optimum(tiny(seed))


@every_method
def test_plans_and_bounds_agree_with_exhaustive_search(algorithm):
    seeds = (seed for seed in itertools.count() if algorithm.applies_to(tiny(seed)))
    for seed in itertools.islice(seeds, 40):
        problem, best = tiny(seed), tiny_optimum(seed)
        summary = run_named(algorithm.name, problem, work_limit=10)
        if summary.status in (Status.UNKNOWN, Status.INFEASIBLE):
            assert "max_wavelengths" in summary.no_plan_reason
            assert best is None or summary.status is Status.UNKNOWN
        if best is not None:
            assert summary.lower_bound <= best[0]
        if algorithm.name in EXACT and problem.objective is Objective.WAVELENGTHS:
            assert summary.status is (Status.OPTIMAL if best else Status.INFEASIBLE)
        elif algorithm.name in EXACT and problem.ring.max_wavelengths is None:
            assert summary.status is Status.OPTIMAL


@every_method
def test_an_empty_problem_gets_the_empty_plan(algorithm):
    summary = solve(in_scope(algorithm, 2, []), Options(algorithm=algorithm.name)).summary
    assert (summary.status, summary.adms) == (Status.OPTIMAL, 0)


@every_method
def test_the_plan_streams_under_the_method_s_name(algorithm):
    problem, seen = in_scope(algorithm, 64, random_arcs(random.Random(1), 64, 60)), []
    options = Options(algorithm=algorithm.name, work_limit=0.2)
    result = solve(problem, options, on_progress=seen.append)
    assert result.summary.plan_method == algorithm.name
    assert seen[-1].plan == result.plan == solve(problem, options).plan


@every_method
def test_a_method_cancelled_at_any_point_still_gives_a_plan(algorithm):
    problem = in_scope(algorithm, 10, random_arcs(random.Random(2), 10, 50))
    for patience in (0, 1, 3, 10, 30, 100):
        asked = itertools.count()
        result = solve(
            problem,
            Options(algorithm=algorithm.name, work_limit=10),
            cancelled=lambda asked=asked, patience=patience: next(asked) >= patience,
        )
        assert result.plan is not None
        assert next(asked) < patience + 20


@pytest.mark.parametrize(
    "name", ["assign-first", "iterative-merging", "randomized-rounding", "least-interference"]
)
def test_the_work_limit_ends_a_long_run(name):
    problem = random_problem(
        1, nodes=64, circuits=3000, architecture=Architecture.CLOCKWISE, slots=1
    )
    summary = run_named(name, problem, work_limit=0.005)
    assert (summary.status, summary.stop_reason) == (Status.FEASIBLE, StopReason.WORK_LIMIT)


def test_a_plan_over_the_wavelength_limit_is_withheld_with_the_reason():
    arcs = [(0, 1), (2, 3), (1, 4), (3, 0), (4, 2)]
    problem = from_arcs(5, arcs, max_wavelengths=2, objective=Objective.WAVELENGTHS)
    summary = run_named("first-fit-shortest", problem)
    assert summary.status is Status.UNKNOWN
    assert "needed 3 wavelengths; the limit is 2" in summary.no_plan_reason


@pytest.mark.parametrize("objective", UNPRICED)
def test_a_failed_quick_start_is_not_given_as_the_default_s_reason(objective):
    arcs = circle_arcs(random.Random(0), 64, 40, most_arcs=12)
    problem = from_arcs(64, arcs, max_wavelengths=40, objective=objective)
    summary = solve(problem, Options(work_limit=0.05)).summary
    assert summary.status is Status.UNKNOWN
    assert "leave out algorithm" not in summary.no_plan_reason
