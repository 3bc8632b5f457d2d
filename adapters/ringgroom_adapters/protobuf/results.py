"""Reads a server's answer."""

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf.answers import ADM_LISTS, SUMMARY_FIELDS
from ringgroom_adapters.protobuf.phrases import read_phrase
from ringgroom_adapters.protobuf.plans import read_adms, read_leg, read_plan
from ringgroom_solver import (
    Assignment,
    Migration,
    MigrationStep,
    Problem,
    Result,
    Status,
    StepKind,
    StopReason,
    Summary,
)
from ringgroom_solver.model.result import RestoreOnOtherAdms

_STATUSES = {pb.Status.Value(f"STATUS_{one.name}"): one for one in Status}
_STOP_REASONS = {pb.StopReason.Value(f"STOP_REASON_{one.name}"): one for one in StopReason}
_STEP_KINDS = {pb.StepKind.Value(f"STEP_KIND_{one.name}"): one for one in StepKind}


def has_plan(summary: pb.Summary) -> bool:
    return summary.status in (pb.STATUS_OPTIMAL, pb.STATUS_FEASIBLE)


def read_result(problem: Problem, answer: pb.SolveResponse) -> Result:
    """The plan is checked on the way."""
    return Result(
        read_summary(answer.summary),
        read_plan(problem, answer.plan) if has_plan(answer.summary) else None,
        _read_migration(answer.migration) if answer.HasField("migration") else None,
    )


def read_summary(summary: pb.Summary) -> Summary:
    """A stop reason that only a server has, such as its shutdown, reads as None."""
    return Summary(
        status=_STATUSES.get(summary.status, Status.UNKNOWN),
        stop_reason=_STOP_REASONS.get(summary.stop_reason),
        first_fit_adms=summary.first_fit_adms if summary.HasField("first_fit_adms") else None,
        no_plan_reason=read_phrase(summary.no_plan_reason, summary.phrases),
        warnings=tuple(read_phrase(text, summary.phrases) for text in summary.warnings),
        baseline_adms=summary.baseline_adms if summary.HasField("baseline_adms") else None,
        solve_time=summary.solve_time.ToNanoseconds() / 1e9,
        **{name: getattr(summary, name) for name in SUMMARY_FIELDS},
    )


def _read_migration(migration: pb.Migration) -> Migration:
    adms = {name: read_adms(getattr(migration, name)) for name in ADM_LISTS}
    teardowns = tuple(
        Assignment(one.demand_id, one.circuit, tuple(map(read_leg, one.legs)), one.slots or None)
        for one in migration.teardowns
    )
    return Migration(steps=tuple(map(_read_step, migration.steps)), teardowns=teardowns, **adms)


def _read_step(step: pb.MigrationStep) -> MigrationStep:
    before, after = (tuple(map(read_leg, legs)) for legs in (step.from_legs, step.to_legs))
    step_class = RestoreOnOtherAdms if step.changes_adms and not before else MigrationStep
    return step_class(_STEP_KINDS[step.kind], step.demand_id, step.circuit, before, after)
