"""Reads whole requests."""

from typing import NamedTuple

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf.fields import gather, read_time_limit
from ringgroom_adapters.protobuf.plans import read_assignments, read_plan
from ringgroom_adapters.protobuf.problems import read_problem, read_sized_problem
from ringgroom_adapters.rates import Sizing
from ringgroom_solver import (
    ALGORITHMS,
    Baseline,
    Fault,
    InvalidInputError,
    InvalidPlanError,
    Options,
    Problem,
)
from ringgroom_solver.model import quote, raise_faults
from ringgroom_solver.planning.algorithms import find_algorithm


class Request(NamedTuple):
    """The arguments of `solve`, and what their slots are."""

    problem: Problem
    options: Options
    baseline: Baseline | None
    sizing: Sizing


def read_request(request: pb.SolveRequest | pb.StreamSolveRequest) -> Request:
    """Fault fields are relative to the request, such as `problem.demands[3].source`."""
    faults: list[Fault] = []
    problem = baseline = None
    with gather(faults, "problem"):
        problem, sizing = read_sized_problem(request.problem)
    options = _read_options(request.options, faults)
    if request.HasField("baseline"):
        with gather(faults, "baseline"):
            baseline = _read_baseline(request.baseline, problem)
    if request.options.algorithm:
        with gather(faults, "options"):
            _check_algorithm(request.options.algorithm, problem, baseline)
    raise_faults(faults)
    assert problem is not None
    assert options is not None
    return Request(problem, options, baseline, sizing)


def check_plan(request: pb.CheckPlanRequest) -> pb.CheckPlanResponse:
    """A faulty problem raises `InvalidInputError`. A faulty plan is an answer."""
    faults: list[Fault] = []
    with gather(faults, "problem"):
        problem = read_problem(request.problem)
    raise_faults(faults)
    try:
        plan = read_plan(problem, request.plan)
    except InvalidPlanError as error:
        violations = [one.message if one.field == "plan" else str(one) for one in error.faults]
        return pb.CheckPlanResponse(valid=False, violations=violations)
    return pb.CheckPlanResponse(valid=True, adms=plan.adms, wavelengths=plan.wavelengths)


def _read_options(options: pb.Options, faults: list[Fault]) -> Options | None:
    time_limit = None
    if options.HasField("time_limit"):
        with gather(faults, "options"):
            time_limit = read_time_limit(options.time_limit)
    with gather(faults, "options"):
        return Options(
            time_limit=time_limit,
            seed=options.seed,
            algorithm=options.algorithm,
            gap_limit=options.gap_limit,
            work_limit=options.work_limit or None,
        )
    return None


def _read_baseline(baseline: pb.Baseline, problem: Problem | None) -> Baseline | None:
    assignments = read_assignments(baseline.plan)
    if problem is None:
        return None
    max_moves = baseline.max_moves if baseline.HasField("max_moves") else None
    return Baseline.from_assignments(problem, assignments, max_moves)


def _check_algorithm(name: str, problem: Problem | None, baseline: Baseline | None) -> None:
    if problem is not None:
        find_algorithm(name, problem, baseline)
    elif all(algorithm.name != name for algorithm in ALGORITHMS):
        message = f"{quote(name)} is no algorithm; leave it empty or see `ringgroom algorithms`"
        raise InvalidInputError([Fault("algorithm", message)])
