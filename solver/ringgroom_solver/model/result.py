"""What a run reports, on the way and at the end."""

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from ringgroom_solver.model.assignments import Adm, Leg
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
    from_legs: tuple[Leg, ...]
    to_legs: tuple[Leg, ...]


@dataclass(frozen=True, kw_only=True)
class Migration:
    """How to get from a baseline to a plan, once the dropped circuits are torn down."""

    steps: tuple[MigrationStep, ...]
    adms_to_install: tuple[Adm, ...]
    adms_freed: tuple[Adm, ...]
    temporary_adms: tuple[Adm, ...]


@dataclass(frozen=True)
class Result:
    """The best plan and bound so far. Only the last of a run with a baseline has a migration."""

    summary: Summary
    plan: Plan | None
    migration: Migration | None = None
