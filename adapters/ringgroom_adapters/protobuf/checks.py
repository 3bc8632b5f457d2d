"""Checks a plan that was made elsewhere, or earlier."""

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf.problems import read_grid
from ringgroom_adapters.protobuf.saved_plans import read_saved_plan
from ringgroom_adapters.protobuf.warnings import plan_warnings
from ringgroom_adapters.rates.warnings import size_warnings
from ringgroom_solver import Fault, InvalidPlanError, Plan
from ringgroom_solver.model import Message


def check_plan(request: pb.CheckPlanRequest) -> pb.CheckPlanResponse:
    """A faulty problem raises `InvalidInputError`. A faulty plan is an answer."""
    try:
        plan, warnings = read_checked_plan(request.problem, request.plan)
    except InvalidPlanError as error:
        return pb.CheckPlanResponse(valid=False, violations=map(violation, error.faults))
    return pb.CheckPlanResponse(
        valid=True,
        adms=plan.adms,
        wavelengths=plan.wavelengths,
        warnings=warnings,
        cost=plan.cost(),
    )


def read_checked_plan(problem: pb.Problem, message: pb.Plan) -> tuple[Plan, list[Message]]:
    """The plan and its warnings. Raises as `read_saved_plan` does."""
    saved = read_saved_plan(problem, message)
    plan = Plan.from_assignments(saved.problem, saved.assignments, saved.wavelengths)
    grid = read_grid(problem.ring) if problem.ring.HasField("grid") else None
    warnings = [
        *size_warnings(saved.problem, saved.sizing),
        *plan_warnings(plan, saved.sizing, grid),
    ]
    return plan, saved.warnings + warnings


def violation(fault: Fault) -> str:
    return fault.message if fault.field == "plan" else str(fault)
