"""Reads the parts of a plan."""

from collections.abc import Iterable, Iterator

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf.fields import ROUTES, length_faults, unknown_enum
from ringgroom_solver import (
    Adm,
    Assignment,
    Fault,
    InvalidPlanError,
    Leg,
    Plan,
    Problem,
    ScatteredLeg,
    Wavelength,
)
from ringgroom_solver.core import MAX_CIRCUITS, MAX_NODES, MAX_SLOTS
from ringgroom_solver.model import AnyLeg, raise_faults


def read_plan(problem: Problem, plan: pb.Plan) -> Plan:
    """The checked plan, in the problem's slots. Raises `InvalidPlanError` for a broken rule."""
    return Plan.from_assignments(problem, read_assignments(plan), read_wavelengths(plan))


def read_assignments(plan: pb.Plan) -> list[Assignment]:
    """Raises `InvalidPlanError` for what no problem allows. Fault fields start with `plan`."""
    too_long = length_faults(plan, MAX_CIRCUITS, "assignments", "wavelengths", parent="plan")
    raise_faults(too_long, InvalidPlanError)
    assignments: list[Assignment] = []
    raise_faults(_collect(plan, assignments), InvalidPlanError)
    return assignments


def read_wavelengths(plan: pb.Plan) -> list[Wavelength]:
    return [Wavelength(one.number, one.line, one.name) for one in plan.wavelengths]


def read_adms(adms: Iterable[pb.Adm]) -> tuple[Adm, ...]:
    return tuple(Adm(adm.node, adm.wavelength) for adm in adms)


def read_leg(leg: pb.Leg) -> AnyLeg:
    if slots := leg.slots:
        return ScatteredLeg(leg.source, leg.target, ROUTES[leg.route], leg.wavelength, tuple(slots))
    return Leg(leg.source, leg.target, ROUTES[leg.route], leg.wavelength, leg.slot)


def _collect(plan: pb.Plan, assignments: list[Assignment]) -> Iterator[Fault]:
    for row, one in enumerate(plan.assignments):
        if len(one.legs) >= MAX_NODES:
            yield from length_faults(one, MAX_NODES - 1, "legs", parent=f"plan.assignments[{row}]")
            continue
        legs = []
        for index, leg in enumerate(one.legs):
            if leg.route in ROUTES and not (leg.slots and any(_slot_faults(leg, ""))):
                legs.append(read_leg(leg))
                continue
            field = f"plan.assignments[{row}].legs[{index}]"
            yield from _slot_faults(leg, field)
            if leg.route not in ROUTES:
                yield unknown_enum(f"{field}.route", leg.route, ROUTES)
        assignments.append(Assignment(one.demand_id, one.circuit, tuple(legs), one.slots or None))


def _slot_faults(leg: pb.Leg, field: str) -> Iterator[Fault]:
    yield from length_faults(leg, MAX_SLOTS, "slots", parent=field)
    if leg.slots and leg.slot not in (0, leg.slots[0]):
        yield Fault(f"{field}.slot", f"is {leg.slot}; use {leg.slots[0]}, the first of its slots")
