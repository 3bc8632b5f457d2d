"""Writes summaries, plans and migrations."""

from collections.abc import Iterable

from google.protobuf.internal.containers import RepeatedCompositeFieldContainer as Repeated

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf.phrases import write_phrases
from ringgroom_adapters.rates import Sizing
from ringgroom_solver import (
    Adm,
    Assignment,
    Leg,
    Migration,
    MigrationStep,
    Plan,
    Result,
    Route,
    Summary,
)

_ROUTES = {
    None: pb.ROUTE_UNSPECIFIED,
    Route.CLOCKWISE: pb.ROUTE_CLOCKWISE,
    Route.COUNTERCLOCKWISE: pb.ROUTE_COUNTERCLOCKWISE,
}
SUMMARY_FIELDS = (
    *("adms", "wavelengths", "lower_bound", "gap", "moves"),
    *("plan_method", "bound_method"),
)
ADM_LISTS = ("adms_to_install", "adms_freed", "temporary_adms")  # so named in model and message


def write_response(result: Result, sizing: Sizing) -> pb.SolveResponse:
    return pb.SolveResponse(
        summary=write_summary(result.summary, sizing),
        plan=None if result.plan is None else write_plan(result.plan),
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
        phrases=write_phrases([summary.no_plan_reason]),
        **{name: getattr(summary, name) for name in SUMMARY_FIELDS},
    )
    message.solve_time.FromMicroseconds(round(summary.solve_time * 1e6))
    return message


def write_plan(plan: Plan) -> pb.Plan:
    message = pb.Plan()
    for assignment in plan.assignments():
        add_assignment(message.assignments, assignment)
    return message


def write_migration(migration: Migration) -> pb.Migration:
    message = pb.Migration()
    for step in migration.steps:
        add_step(message.steps, step)
    for name in ADM_LISTS:
        for adm in getattr(migration, name):
            add_adm(getattr(message, name), adm)
    return message


# Messages are built in their place, which is far quicker than building and then copying them.


def add_assignment(field: Repeated[pb.Assignment], assignment: Assignment) -> pb.Assignment:
    demand_id, circuit, legs, slots = assignment
    message = field.add(demand_id=demand_id, circuit=circuit, slots=slots)
    _add_legs(message.legs, legs)
    return message


def add_step(field: Repeated[pb.MigrationStep], step: MigrationStep) -> pb.MigrationStep:
    kind = f"STEP_KIND_{step.kind.name}"
    message = field.add(kind=kind, demand_id=step.demand_id, circuit=step.circuit)
    _add_legs(message.from_legs, step.from_legs)
    _add_legs(message.to_legs, step.to_legs)
    return message


def add_adm(field: Repeated[pb.Adm], adm: Adm) -> pb.Adm:
    return field.add(node=adm.node, wavelength=adm.wavelength)


def _add_legs(field: Repeated[pb.Leg], legs: Iterable[Leg]) -> None:
    for source, target, route, wavelength, slot in legs:
        field.add(
            source=source, target=target, route=_ROUTES[route], wavelength=wavelength, slot=slot
        )
