"""What a run reports, on the way and at the end."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum
from typing import NamedTuple

from ringgroom_solver.model.assignments import AnyLeg, Assignment, adms_of
from ringgroom_solver.model.equipment import Adm
from ringgroom_solver.model.kinds import Kind
from ringgroom_solver.model.messages import Message, some_of
from ringgroom_solver.model.plan import Plan


class Status(Enum):
    """What is known. OPTIMAL means that the plan meets the bound exactly."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


class StopReason(Enum):
    """What ended the run."""

    PROVED = "proved"
    TIME_LIMIT = "time_limit"
    GAP_LIMIT = "gap_limit"
    WORK_LIMIT = "work_limit"
    METHOD_FINISHED = "method_finished"
    CANCELLED = "cancelled"


@dataclass(frozen=True, kw_only=True)
class Summary:
    """The state of a run. The fields mean what those of the API's `Summary` do."""

    status: Status
    adms: int
    wavelengths: int
    lower_bound: int
    gap: float
    stop_reason: StopReason | None  # None while the run goes on
    plan_method: str
    bound_method: str
    first_fit_adms: int | None
    no_plan_reason: str
    moves: int
    solve_time: float
    warnings: tuple[str, ...] = ()
    baseline_adms: int | None = None
    cost: int = 0

    @property
    def adms_saved(self) -> int:
        """ADMs saved against first fit, or 0 if either plan is missing."""
        if self.first_fit_adms is None or self.status in (Status.INFEASIBLE, Status.UNKNOWN):
            return 0
        return self.first_fit_adms - self.adms


class StepKind(Enum):
    """What a migration step does. The API's `StepKind` explains each."""

    ROLL = "roll"
    ROLL_TO_SPARE = "roll_to_spare"
    OUTAGE = "outage"
    RESTORE = "restore"
    ADD = "add"


class MigrationStep(NamedTuple):
    """One circuit's change of place. The slots of `to_legs` are free by then."""

    kind: StepKind
    demand_id: str
    circuit: int
    from_legs: tuple[AnyLeg, ...]
    to_legs: tuple[AnyLeg, ...]

    @property
    def changes_adms(self) -> bool:
        """Whether an end goes to another ADM, so that its client port must move too."""
        return changes_adms(self.from_legs, self.to_legs)


class RestoreOnOtherAdms(MigrationStep):
    """A step that restores a circuit has no `from_legs` to show that its ADMs change."""

    __slots__ = ()

    @property
    def changes_adms(self) -> bool:
        return True


def changes_adms(before: Sequence[AnyLeg], after: Sequence[AnyLeg]) -> bool:
    """A split circuit's ADMs on the way are patched to each other, so they count as well."""
    return bool(before and after) and adms_of(before) != adms_of(after)


@dataclass(frozen=True, kw_only=True)
class Migration:
    """How to get from a baseline to a plan, of which the `teardowns` come first."""

    steps: tuple[MigrationStep, ...]
    adms_to_install: tuple[Adm, ...]
    adms_freed: tuple[Adm, ...]
    temporary_adms: tuple[Adm, ...]
    teardowns: tuple[Assignment, ...] = ()


@dataclass(frozen=True)
class Result:
    """The best plan and bound so far. Only the last of a run with a baseline has a migration."""

    summary: Summary
    plan: Plan | None
    migration: Migration | None = None


def with_migration(result: Result, migration: Migration) -> Result:
    """The last result of a run, which warns of any outage."""
    result = replace(result, migration=migration)
    outages = (one for one in migration.steps if one.kind is StepKind.OUTAGE)
    down = [f"{one.demand_id}#{one.circuit}" for one in outages]
    return with_warning(result, Kind.OUTAGES(circuits=some_of(down))) if down else result


def with_warning(result: Result, warning: Message) -> Result:
    warnings = (*result.summary.warnings, warning)
    return replace(result, summary=replace(result.summary, warnings=warnings))
