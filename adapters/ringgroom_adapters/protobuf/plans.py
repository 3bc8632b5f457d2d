"""Reads a plan."""

from collections.abc import Iterator

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf.fields import ROUTES, unknown_enum
from ringgroom_solver import Assignment, Fault, InvalidPlanError, Leg, Plan, Problem
from ringgroom_solver.core import MAX_CIRCUITS, MAX_NODES
from ringgroom_solver.model import raise_faults


def read_plan(problem: Problem, plan: pb.Plan) -> Plan:
    """The checked plan. Raises `InvalidPlanError` with the rules that it breaks."""
    return Plan.from_assignments(problem, read_assignments(plan))


def read_assignments(plan: pb.Plan) -> list[Assignment]:
    """Raises `InvalidPlanError` for what no problem allows. Fault fields start with `plan`."""
    if len(plan.assignments) > MAX_CIRCUITS:
        message = f"has {len(plan.assignments):,} circuits; the limit is {MAX_CIRCUITS:,}"
        raise InvalidPlanError([Fault("plan.assignments", message)])
    assignments: list[Assignment] = []
    raise_faults(_collect(plan, assignments), InvalidPlanError)
    return assignments


def read_leg(leg: pb.Leg) -> Leg:
    return Leg(leg.source, leg.target, ROUTES[leg.route], leg.wavelength, leg.slot)


def _collect(plan: pb.Plan, assignments: list[Assignment]) -> Iterator[Fault]:
    for row, one in enumerate(plan.assignments):
        if len(one.legs) >= MAX_NODES:
            message = f"has {len(one.legs):,} legs; the limit is {MAX_NODES - 1}"
            yield Fault(f"plan.assignments[{row}].legs", message)
            continue
        legs = []
        for index, leg in enumerate(one.legs):
            if leg.route in ROUTES:
                legs.append(read_leg(leg))
            else:
                field = f"plan.assignments[{row}].legs[{index}].route"
                yield unknown_enum(field, leg.route, ROUTES)
        assignments.append(Assignment(one.demand_id, one.circuit, tuple(legs), one.slots or None))
