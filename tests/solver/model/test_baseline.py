"""Re-planning around circuits that are in service."""

from dataclasses import replace

import pytest

from ringgroom_solver import (
    Assignment,
    Baseline,
    Demand,
    InvalidPlanError,
    Leg,
    Options,
    Plan,
    Problem,
    Ring,
    Route,
    Status,
    solve,
)
from ringgroom_solver.search import first_fit
from tests.support.problems import random_problem

BRIEF = Options(work_limit=0.1)


def poor_plan(seed, **fields):
    problem = random_problem(seed, circuits=60, sizes=(1, 1, 3), **fields)
    return Plan(problem, first_fit(problem))


def on_wavelength(demand, wavelength):
    leg = Leg(demand.source, demand.target, Route.CLOCKWISE, wavelength, 1)
    return Assignment(demand.id, 1, (leg,), 1)


@pytest.mark.parametrize("is_saved", [False, True])
def test_changed_demands_count_as_new_and_a_changed_count_keeps_the_others(is_saved):
    ring = Ring("ABCD", "blsr4")
    ids = "same", "fewer", "more", "ends", "size", "route", "gone"
    before = Problem(ring, [Demand(name, "A", "B", 2, route=Route.CLOCKWISE) for name in ids], 4)
    changes = [{}, {"count": 1}, {"count": 3}, {"target": "C"}, {"slots": 2}]
    changes.append({"route": Route.COUNTERCLOCKWISE})
    after = replace(
        before, demands=[replace(d, **c) for d, c in zip(before.demands, changes, strict=False)]
    )
    plan = solve(before).plan
    if is_saved:
        baseline = Baseline.from_assignments(after, plan.assignments())
    else:
        baseline = Baseline.from_plan(after, plan)
    kept = [after.circuit_name(circuit) for circuit in baseline.legs.circuit]
    assert kept == ["same#1", "same#2", "fewer#1", "more#1", "more#2"]


def test_a_baseline_that_clashes_names_the_circuits():
    demands = [Demand("a", "A", "C"), Demand("b", "B", "C")]
    problem = Problem(Ring("ABC", "clockwise"), demands)
    with pytest.raises(InvalidPlanError, match="a#1 and b#1 clash"):
        Baseline.from_assignments(problem, [on_wavelength(demand, 1) for demand in demands])


def test_one_new_circuit_joins_the_adms_in_service_and_is_proved_at_once():
    demands = [Demand("a", "A", "B"), Demand("b", "B", "C"), Demand("new", "C", "A")]
    problem = Problem(Ring("ABC", "clockwise"), demands)
    far = 4_000_000_000
    baseline = Baseline.from_assignments(problem, [on_wavelength(d, far) for d in demands[:2]], 0)
    result = solve(problem, Options(time_limit=0), baseline=baseline)
    assert (result.summary.status, result.summary.adms) == (Status.OPTIMAL, 3)
    assert list(result.plan.assignments()) == [on_wavelength(demand, far) for demand in demands]


@pytest.mark.parametrize("allow_splitting", [False, True])
@pytest.mark.parametrize("max_moves", [3, 12, None])
def test_every_move_gains_something(max_moves, allow_splitting):
    old = poor_plan(3, allow_splitting=allow_splitting)
    result = solve(old.problem, BRIEF, baseline=Baseline.from_plan(old.problem, old, max_moves))
    assert result.plan.adms < old.adms
    before, after = list(old.assignments()), list(result.plan.assignments())
    moved = [index for index, home in enumerate(before) if after[index] != home]
    assert 0 < len(moved) == result.summary.moves <= (max_moves or len(before))
    for index in moved:
        try:
            undone = Plan.from_assignments(
                old.problem, [*after[:index], before[index], *after[index + 1 :]]
            )
        except InvalidPlanError:
            continue
        assert (undone.adms, undone.wavelengths) > (result.plan.adms, result.plan.wavelengths)


def test_a_baseline_that_cannot_be_bettered_is_left_alone():
    problem = random_problem(4, slots=1)
    best = solve(problem)
    result = solve(problem, Options(seed=9), baseline=Baseline.from_plan(problem, best.plan))
    assert result.plan.adms == best.plan.adms
    assert result.summary.moves == 0 or result.plan.wavelengths < best.plan.wavelengths


@pytest.mark.parametrize(
    ("pinned", "blocker", "remedy"),
    [
        (False, "holds a#1)", "; it fits with 1 move, or it needs one more wavelength"),
        (True, "holds a#1 (pinned))", "); it needs one more wavelength"),
    ],
)
def test_a_circuit_that_cannot_fit_is_told_what_blocks_it_and_the_remedy(pinned, blocker, remedy):
    old = [Demand("a", "A", "B", pinned=pinned), Demand("b", "B", "C", pinned=pinned)]
    problem = Problem(Ring("ABC", "clockwise", max_wavelengths=2), [*old, Demand("new", "A", "C")])
    in_service = [on_wavelength(old[0], 1), on_wavelength(old[1], 2)]
    baseline = Baseline.from_assignments(problem, in_service, max_moves=0)
    summary = solve(problem, BRIEF, baseline=baseline).summary
    assert summary.status is Status.INFEASIBLE
    assert summary.no_plan_reason.startswith("demand 'new' does not fit")
    assert blocker in summary.no_plan_reason
    assert f"{remedy}. The proof: " in summary.no_plan_reason
