"""Writes summaries, plans and migrations."""

from collections.abc import Callable, Container, Iterable
from typing import Any

from google.protobuf.internal.containers import RepeatedCompositeFieldContainer as Repeated
from google.protobuf.message import Message

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf.phrases import write_phrases
from ringgroom_adapters.protobuf.requests import Request
from ringgroom_adapters.rates import Sizing
from ringgroom_solver import (
    Adm,
    Assignment,
    Migration,
    MigrationStep,
    Plan,
    Result,
    Route,
    Summary,
    Wavelength,
)
from ringgroom_solver.model import AnyLeg

_ROUTES = {
    None: pb.ROUTE_UNSPECIFIED,
    Route.CLOCKWISE: pb.ROUTE_CLOCKWISE,
    Route.COUNTERCLOCKWISE: pb.ROUTE_COUNTERCLOCKWISE,
}
SUMMARY_FIELDS = (
    *("adms", "wavelengths", "lower_bound", "gap", "moves", "cost"),
    *("plan_method", "bound_method"),
)
ADM_LISTS = ("adms_to_install", "adms_freed", "temporary_adms")  # so named in model and message


def write_response(result: Result, request: Request) -> pb.SolveResponse:
    """`request.warned` gives the result its warnings."""
    return pb.SolveResponse(
        summary=write_summary(result.summary, request.sizing),
        plan=None if result.plan is None else write_plan(result.plan, request.empty_plan),
        migration=None if result.migration is None else write_migration(result.migration),
    )


def write_summary(summary: Summary, sizing: Sizing) -> pb.Summary:
    """The solver knows no rates, so what a slot is comes from `sizing`."""
    stop_reason = summary.stop_reason.name if summary.stop_reason else "UNSPECIFIED"
    message = pb.Summary(
        status=pb.Status.Value(f"STATUS_{summary.status.name}"),
        stop_reason=pb.StopReason.Value(f"STOP_REASON_{stop_reason}"),
        first_fit_adms=summary.first_fit_adms,
        adms_saved=summary.adms_saved,
        slots_per_wavelength=sizing.slots_per_wavelength,
        slot_rate=sizing.slot_rate,
        no_plan_reason=summary.no_plan_reason,
        warnings=summary.warnings,
        phrases=write_phrases([summary.no_plan_reason, *summary.warnings]),
        baseline_adms=summary.baseline_adms,
        **{name: getattr(summary, name) for name in SUMMARY_FIELDS},
    )
    message.solve_time.FromMicroseconds(round(summary.solve_time * 1e6))
    return message


def write_plan(plan: Plan, empty_plan: pb.Plan | None = None) -> pb.Plan:
    """The ring and the granularity, which the model does not name, come from `empty_plan`."""
    message = pb.Plan(wavelengths=map(write_wavelength, plan.wavelength_labels()))
    if empty_plan is not None:
        message.MergeFrom(empty_plan)
    pinned = pinned_ids(plan)
    for assignment in plan.assignments():
        add_assignment(message.assignments, assignment, pinned)
    return message


def write_wavelength(label: Wavelength) -> pb.Wavelength:
    return pb.Wavelength(number=label.number, line=label.line, name=label.name)


def write_migration(migration: Migration) -> pb.Migration:
    message = pb.Migration()
    for name, add in MIGRATION_LISTS.items():
        for item in getattr(migration, name):
            add(getattr(message, name), item)
    return message


def pinned_ids(plan: Plan) -> set[str]:
    return {demand.id for demand in plan.problem.demands if demand.pinned}


# Messages are built in their place, which is far quicker than building and then copying them.


def add_assignment(
    field: Repeated[pb.Assignment], assignment: Assignment, pinned: Container[str] = ()
) -> pb.Assignment:
    demand_id, circuit, legs, slots = assignment
    message = field.add(demand_id=demand_id, circuit=circuit, slots=slots)
    if demand_id in pinned:
        message.pinned = True
    _add_legs(message.legs, legs)
    return message


def _add_step(field: Repeated[pb.MigrationStep], step: MigrationStep) -> pb.MigrationStep:
    message = field.add(
        kind=f"STEP_KIND_{step.kind.name}",
        demand_id=step.demand_id,
        circuit=step.circuit,
        changes_adms=step.changes_adms,
    )
    _add_legs(message.from_legs, step.from_legs)
    _add_legs(message.to_legs, step.to_legs)
    return message


def _add_adm(field: Repeated[pb.Adm], adm: Adm) -> pb.Adm:
    return field.add(node=adm.node, wavelength=adm.wavelength)


def _add_legs(field: Repeated[pb.Leg], legs: Iterable[AnyLeg]) -> None:
    for leg in legs:
        source, target, route, wavelength, _ = leg
        message = field.add(
            source=source, target=target, route=_ROUTES[route], wavelength=wavelength, slot=leg.slot
        )
        if leg.slots:
            message.slots.extend(leg.slots)


# How to add an item to each list of a migration, by its name in the model and in the message.
MIGRATION_LISTS: dict[str, Callable[[Any, Any], Message]] = {
    "teardowns": add_assignment,
    "steps": _add_step,
    **dict.fromkeys(ADM_LISTS, _add_adm),
}
