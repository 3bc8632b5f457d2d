import math

import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import check_plan, read_problem, read_request
from ringgroom_solver import (
    Architecture,
    Demand,
    InvalidInputError,
    Objective,
    Options,
    Problem,
    Ring,
    Route,
)
from tests.support.messages import NODES, demand, problem


def faults(read, message):
    with pytest.raises(InvalidInputError) as caught:
        read(message)
    return dict(caught.value.faults)


def placed(name, slot=1, route=pb.ROUTE_CLOCKWISE):
    leg = pb.Leg(source="A", target="C", route=route, wavelength=1, slot=slot)
    return pb.Assignment(demand_id=name, circuit=1, legs=[leg])


def test_every_field_of_a_problem_reaches_the_model():
    message = problem(
        demand("plain"),
        demand("full", "DB", count=3, rate="OC-3", route=pb.ROUTE_COUNTERCLOCKWISE, pinned=True),
        demand("none", count=0, slots=2),
        line_rate="OC-48",
        architecture=pb.ARCHITECTURE_BLSR2,
        max_wavelengths=5,
        max_adms_per_wavelength=4,
    )
    message.objective, message.allow_splitting = pb.OBJECTIVE_WAVELENGTHS, True
    demands = [
        Demand("plain", "A", "C"),
        Demand("full", "D", "B", 3, 3, Route.COUNTERCLOCKWISE, pinned=True),
        Demand("none", "A", "C", count=0, slots=2),
    ]
    ring = Ring(NODES, Architecture.BLSR2, 5, 4)
    assert read_problem(message) == Problem(ring, demands, 24, Objective.WAVELENGTHS, True)


def test_unset_options_differ_from_zero():
    assert read_request(pb.SolveRequest(problem=problem()))[1:3] == (Options(), None)
    options = pb.Options(time_limit={}, seed=7, gap_limit=0.5, work_limit=2)
    request = read_request(pb.StreamSolveRequest(problem=problem(), options=options, baseline={}))
    assert request.options == Options(time_limit=0, seed=7, gap_limit=0.5, work_limit=2)
    assert request.baseline.max_moves is None
    hitless = pb.SolveRequest(problem=problem(), baseline={"max_moves": 0})
    assert read_request(hitless).baseline.max_moves == 0


def test_faults_of_every_kind_are_reported_together_and_nothing_else_is_blamed():
    request = pb.SolveRequest(
        problem=problem(
            demand("a", rate="OC-192"),
            demand("a", "AZ", rate="OC-7x"),
            demand("b", route=9),
            demand("fine", slots=12, route=pb.ROUTE_COUNTERCLOCKWISE),
            line_rate="OC-48",
            architecture=pb.ARCHITECTURE_UNSPECIFIED,
        ),
        options={"time_limit": {"seconds": 1, "nanos": -1}, "gap_limit": 5, "algorithm": "magic"},
        baseline={"plan": {"assignments": [placed("a"), placed("b", route=3)]}},
    )
    request.problem.objective = 7
    assert faults(read_request, request).keys() == {
        "problem.ring.architecture",
        "problem.objective",
        "problem.demands[0].rate",
        "problem.demands[1].id",
        "problem.demands[1].target",
        "problem.demands[1].rate",
        "problem.demands[2].route",
        "options.time_limit",
        "options.gap_limit",
        "options.algorithm",
        "baseline.plan.assignments[1].legs[0].route",
    }


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"time_limit": {"seconds": -1}}, "time_limit"),
        ({"time_limit": {"nanos": 10**9}}, "time_limit"),
        ({"time_limit": {"seconds": 2**62}}, "time_limit"),
        ({"work_limit": math.nan}, "work_limit"),
        ({"gap_limit": math.nan}, "gap_limit"),
        ({"algorithm": "magic"}, "algorithm"),
        ({"algorithm": "dsatur"}, "algorithm"),  # not for a groomed ring
    ],
)
def test_a_faulty_option_is_named(options, field):
    request = pb.SolveRequest(problem=problem(demand("a")), options=options)
    assert faults(read_request, request).keys() == {f"options.{field}"}


@pytest.mark.parametrize(
    ("message", "field"),
    [
        (problem(architecture=99), "ring.architecture"),
        (problem(demand("a", slots=0)), "demands[0].slots"),
        (problem(demand("a", slots=5)), "demands[0].slots"),
        (problem(demand("a", count=2**32 - 1)), "demands"),
        (problem(slots=21_505), "granularity.slots_per_wavelength"),
        (pb.Problem(ring={"nodes": map(str, range(65)), "architecture": 1}), "ring.nodes"),
    ],
)
def test_a_faulty_field_of_a_problem_is_named(message, field):
    assert faults(read_problem, message).keys() == {field}


def test_a_baseline_that_clashes_names_its_circuits():
    request = pb.SolveRequest(
        problem=problem(demand("a"), demand("b")),
        baseline={"plan": {"assignments": [placed("a"), placed("b")]}},
    )
    assert "a#1 and b#1 clash" in faults(read_request, request)["baseline.plan"]


@pytest.mark.parametrize(
    ("assignments", "violation"),
    [
        ([placed("a"), placed("b")], "a#1 and b#1 clash"),
        ([placed("a")], "b#1 is missing"),
        ([placed("a"), placed("b", 2, route=5)], "legs[0].route: 5 is not a value"),
        ([pb.Assignment(legs=[pb.Leg()] * 64)], "the limit is 63"),
        ([pb.Assignment()] * 200_001, "the limit is 200,000"),
    ],
)
def test_a_faulty_plan_is_an_answer(assignments, violation):
    message = problem(demand("a"), demand("b"))
    verdict = check_plan(pb.CheckPlanRequest(problem=message, plan={"assignments": assignments}))
    assert not verdict.valid
    assert violation in verdict.violations[0]


def test_a_valid_plan_is_counted_and_a_faulty_problem_is_refused():
    plan = {"assignments": [placed("a"), placed("b", 2)]}
    request = pb.CheckPlanRequest(problem=problem(demand("a"), demand("b")), plan=plan)
    assert check_plan(request) == pb.CheckPlanResponse(valid=True, adms=2, wavelengths=1)
    request.problem.demands[1].source = "Z"
    assert faults(check_plan, request).keys() == {"problem.demands[1].source"}
