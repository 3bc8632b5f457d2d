"""The checker accepts exactly the plans that the rules allow."""

import random

import pytest

from ringgroom_solver import (
    Assignment,
    Demand,
    InvalidPlanError,
    Leg,
    Options,
    Plan,
    Problem,
    Ring,
    Route,
    solve,
)
from tests.support.exhaustive import optimum
from tests.support.problems import tiny_problem

CW, CCW = Route.CLOCKWISE, Route.COUNTERCLOCKWISE
DEMANDS = [Demand("big", "A", "C", slots=2), Demand("fixed", "B", "D", route=CW)]
PROBLEM = Problem(Ring("ABCD", "blsr4", 2, 3), DEMANDS, 4, allow_splitting=True)
BIG = Assignment("big", 1, (Leg("A", "C", CW, 1, 1),))


def fixed(*legs):
    return Assignment("fixed", 1, tuple(Leg(*leg) for leg in legs))


def test_a_split_counterclockwise_circuit_reads_back_as_written():
    big = Assignment("big", 1, (Leg("A", "D", CCW, 2, 3), Leg("D", "C", CCW, 1, 1)), 2)
    assignments = [big, fixed(("B", "D", CW, 1, 3))._replace(slots=1)]
    plan = Plan.from_assignments(PROBLEM, assignments[::-1])
    assert list(plan.assignments()) == assignments
    assert (plan.adms, plan.wavelengths) == (5, 2)


@pytest.mark.parametrize(
    ("others", "complaint"),
    [
        ([], "fixed#1 is missing"),
        ([BIG], "big#1 is listed twice"),
        ([BIG._replace(demand_id="other")], "'other' is not a demand"),
        ([BIG._replace(circuit=2)], "big#2 is not one of its demand's circuits"),
        ([fixed()], "has no legs"),
        (
            [fixed(("B", "D", CW, 1, 2))],
            "big#1 and fixed#1 clash on wavelength 1, slot 2, span 'B-C'",
        ),
        ([fixed(("B", "D", CW, 1, 3))], "wavelength 1 has 4 ADMs; the limit is 3"),
        ([fixed(("B", "D", CCW, 2, 1))], "wrong way round"),
        ([fixed(("B", "D", None, 2, 1))], "needs the same route"),
        ([fixed(("B", "D", "counterclockwise", 2, 1))], "needs the same route"),
        ([fixed(("B", "D", CW, 3, 1))], "above the limit of 2"),
        ([fixed(("B", "D", CW, 0, 1))], "below 1"),
        ([fixed(("B", "D", CW, 2, 5))], "outside 1 to 4"),
        ([fixed(("B", "C", CW, 2, 1))], "no path"),
        ([fixed(("B", "E", CW, 2, 1), ("E", "D", CW, 2, 1))], "'E' is not a node"),
        ([fixed(("B", "A", CW, 2, 1), ("A", "D", CW, 2, 2))], "no path"),
    ],
)
def test_each_broken_rule_is_named(others, complaint):
    with pytest.raises(InvalidPlanError, match=complaint):
        Plan.from_assignments(PROBLEM, [BIG, *others])


def test_it_agrees_with_exhaustive_search_on_disturbed_plans():
    """With no moves allowed, exhaustive search has a plan exactly if the one given is valid."""
    verdicts = []
    for seed in range(400):
        rng, problem = random.Random(seed), tiny_problem(seed)
        plan = solve(problem, Options(time_limit=0)).plan
        if plan is None:
            continue
        assignments = list(plan.assignments())
        index = rng.randrange(len(assignments))
        leg = (
            assignments[index]
            .legs[0]
            ._replace(wavelength=rng.randint(1, 3), slot=rng.randint(1, 3))
        )
        if leg.route is not None:
            leg = leg._replace(route=rng.choice([leg.route, leg.route, CW, CCW]))
        assignments[index] = assignments[index]._replace(legs=(leg,))
        truth = optimum(problem, assignments, max_moves=0)
        if truth is None:
            with pytest.raises(InvalidPlanError):
                Plan.from_assignments(problem, assignments)
        else:
            checked = Plan.from_assignments(problem, assignments)
            assert sorted([checked.adms, checked.wavelengths]) == sorted(truth)
        verdicts.append(truth is None)
    assert 50 < sum(verdicts) < len(verdicts) - 50
