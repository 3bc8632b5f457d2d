"""Reads whole requests."""

from dataclasses import replace
from typing import NamedTuple, Self

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.channels import Grid
from ringgroom_adapters.protobuf.fields import gather, length_faults, read_time_limit
from ringgroom_adapters.protobuf.plans import read_adms
from ringgroom_adapters.protobuf.problems import BLSR_ADMS, Kept, read_grid, read_sized_problem
from ringgroom_adapters.protobuf.saved_plans import SavedPlan, read_saved_plan
from ringgroom_adapters.protobuf.warnings import (
    plan_warnings,
    reservation_warnings,
    retire_warnings,
    teardown_warnings,
)
from ringgroom_adapters.rates import Sizing
from ringgroom_adapters.rates.warnings import size_warnings
from ringgroom_solver import (
    ALGORITHMS,
    Baseline,
    Fault,
    InvalidInputError,
    Options,
    Problem,
    Result,
)
from ringgroom_solver.core import MAX_CIRCUITS
from ringgroom_solver.model import quote, raise_faults
from ringgroom_solver.planning.algorithms import find_algorithm


class Request(NamedTuple):
    """The arguments of `solve`, and what an answer needs beside its result."""

    problem: Problem
    options: Options
    baseline: Baseline | None
    sizing: Sizing
    empty_plan: pb.Plan  # with the ring and the granularity that every plan is sent with
    grid: Grid | None = None
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(
        cls,
        message: pb.Problem,
        problem: Problem,
        options: Options,
        baseline: Baseline | None,
        sizing: Sizing,
        *warnings: str,
    ) -> Self:
        """The request for the model of `message`, with the warnings that any plan of it has."""
        empty_plan = pb.Plan(ring=message.ring, granularity=message.granularity)
        empty_plan.granularity.slot_rate = sizing.slot_rate
        grid = read_grid(message.ring) if message.ring.HasField("grid") else None
        warnings += (
            *(teardown_warnings(baseline) if baseline else ()),
            *size_warnings(problem, sizing),
        )
        return cls(problem, options, baseline, sizing, empty_plan, grid, warnings)

    def warned(self, result: Result) -> Result:
        """The result with every warning in its summary. The solver knows only its own."""
        of_plan = (
            plan_warnings(plan, self.sizing, self.grid, self.baseline)
            if (plan := result.plan)
            else ()
        )
        warnings = tuple(dict.fromkeys((*result.summary.warnings, *self.warnings, *of_plan)))
        return replace(result, summary=replace(result.summary, warnings=warnings))


class ConsolidateRequest(NamedTuple):
    """The arguments of `consolidate`. The request has a baseline."""

    request: Request
    moves_per_window: int
    max_windows: int | None


def read_request(
    request: pb.SolveRequest | pb.StreamSolveRequest | pb.ConsolidateRequest,
) -> Request:
    """Fault fields are relative to the request, such as `problem.demands[3].source`."""
    faults: list[Fault] = []
    problem, baseline, warnings = None, None, []
    algorithm = request.options.algorithm
    if request.HasField("baseline"):
        with gather(faults):
            saved = _read_saved_plan(request.problem, request.baseline)
            problem, sizing, warnings = saved.problem, saved.sizing, saved.warnings
            with gather(faults, "baseline"):
                baseline = _read_baseline(request.problem, request.baseline, saved)
                warnings += retire_warnings(baseline)
    else:
        with gather(faults, "problem"):  # no published method keeps to a limit on ADMs
            kept = Kept(adm_limit=None) if algorithm else Kept()
            problem, sizing = read_sized_problem(request.problem, kept)
            warnings += reservation_warnings(request.problem, sizing)
    options = _read_options(request.options, faults)
    if algorithm:
        with gather(faults, "options"):
            _check_algorithm(algorithm, problem, baseline)
    raise_faults(faults)
    assert problem is not None
    assert options is not None
    return Request.of(request.problem, problem, options, baseline, sizing, *warnings)


def read_consolidate_request(message: pb.ConsolidateRequest) -> ConsolidateRequest:
    faults: list[Fault] = []
    if not message.HasField("baseline"):
        faults.append(Fault("baseline", "is required; give the plan that is in service"))
    if not message.moves_per_window:
        faults.append(Fault("moves_per_window", "is required; use a whole number from 1"))
    if message.options.algorithm:
        refusal = Fault("options.algorithm", "no published algorithm consolidates; leave it out")
        raise_faults([*faults, refusal])
    with gather(faults):
        request = read_request(message)
    raise_faults(faults)
    return ConsolidateRequest(request, message.moves_per_window, message.max_windows or None)


def usual_adm_limit(message: pb.Problem, problem: Problem) -> int | None:
    """The protocol's limit, if the model's is higher only for what is installed."""
    is_raised = (problem.ring.max_adms_per_wavelength or 0) > BLSR_ADMS
    return BLSR_ADMS if is_raised and not message.ring.max_adms_per_wavelength else None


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


def _read_saved_plan(problem: pb.Problem, baseline: pb.Baseline) -> SavedPlan:
    raise_faults(length_faults(baseline, MAX_CIRCUITS, "idle_adms", "retire", parent="baseline"))
    try:
        return read_saved_plan(problem, baseline.plan, read_adms(baseline.idle_adms))
    except InvalidInputError as error:
        raise InvalidInputError(
            Fault(f"baseline.{field}" if field.startswith("plan") else field, message)
            for field, message in error.faults
        ) from None


def _read_baseline(problem: pb.Problem, baseline: pb.Baseline, saved: SavedPlan) -> Baseline:
    return Baseline.from_assignments(
        saved.problem,
        saved.assignments,
        baseline.max_moves if baseline.HasField("max_moves") else None,
        wavelengths=saved.wavelengths,
        idle_adms=read_adms(baseline.idle_adms),
        max_new_adms=baseline.max_new_adms if baseline.HasField("max_new_adms") else None,
        retire=read_adms(baseline.retire),
        pinned_ids={one.demand_id for one in baseline.plan.assignments if one.pinned},
        usual_adm_limit=usual_adm_limit(problem, saved.problem),
    )


def _check_algorithm(name: str, problem: Problem | None, baseline: Baseline | None) -> None:
    if problem is not None:
        find_algorithm(name, problem, baseline)
    elif all(algorithm.name != name for algorithm in ALGORITHMS):
        message = f"{quote(name)} is no algorithm; leave it empty or see `ringgroom algorithms`"
        raise InvalidInputError([Fault("algorithm", message)])
