"""What a Reoptimize stream remembers, and the request that a change makes of it."""

from dataclasses import dataclass, replace
from typing import Self

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import DeltaWriter, Request, apply_change
from ringgroom_adapters.protobuf.fields import gather, length_faults, read_time_limit
from ringgroom_adapters.protobuf.plans import read_adms
from ringgroom_adapters.protobuf.problems import Kept, read_sized_problem
from ringgroom_adapters.protobuf.requests import usual_adm_limit
from ringgroom_solver import (
    Adm,
    Baseline,
    Fault,
    InvalidInputError,
    Options,
    Plan,
    Problem,
    Wavelength,
)
from ringgroom_solver.core import MAX_LISTED_ADMS, Legs
from ringgroom_solver.model import raise_faults
from ringgroom_solver.model.equipment_validation import adm_faults

# New circuits are placed in milliseconds, but several are seldom proved to be placed best.
_TIME_LIMIT_WITHOUT_MOVES = 1.0
# The last problem answered here: the next change most often comes to the same worker.
_last_problem: dict[tuple[bytes, str], Problem] = {}


@dataclass(frozen=True)
class Terms:
    """What a stream's start lays down for all its changes."""

    options: Options
    max_new_adms: int | None = None
    retire: tuple[Adm, ...] = ()

    @classmethod
    def of(cls, start: Request) -> Self:
        if start.baseline is None:
            return cls(start.options)
        return cls(start.options, start.baseline.max_new_adms, start.baseline.retire)

    def options_for(self, change: pb.Change) -> Options:
        options = replace(self.options, algorithm="")  # no published method keeps to a baseline
        if change.HasField("time_limit"):
            return replace(options, time_limit=read_time_limit(change.time_limit))
        if options.time_limit is None and options.work_limit is None and not change.max_moves:
            return replace(options, time_limit=_TIME_LIMIT_WITHOUT_MOVES)
        return options


@dataclass(frozen=True, kw_only=True)
class Session:
    """A stream's state after its last accepted request, in forms that are quick to pickle."""

    sequence: int
    terms: Terms
    problem: bytes
    kept: Kept
    legs: Legs
    labels: tuple[Wavelength, ...]  # of emptied wavelengths too, which keep their names
    deltas: DeltaWriter

    @classmethod
    def after(
        cls,
        sequence: int,
        terms: Terms,
        message: pb.Problem,
        request: Request,
        plan: Plan,
        deltas: DeltaWriter,
    ) -> Self:
        earlier = request.baseline.wavelengths if request.baseline else ()
        labels = {label.number: label for label in (*earlier, *plan.labels)}
        session = cls(
            sequence=sequence,
            terms=terms,
            problem=message.SerializeToString(),
            kept=Kept.by(plan, request.sizing),
            legs=plan.legs,
            labels=tuple(labels.values()),
            deltas=deltas,
        )
        _last_problem.clear()
        _last_problem[session._problem_key] = request.problem
        return session

    def read_change(self, change: pb.Change) -> tuple[pb.Problem, Request]:
        """The changed problem, and the request to plan it. Raises `InvalidInputError`."""
        earlier = pb.Problem.FromString(self.problem)
        changed, problem, sizing = apply_change(earlier, change, self.kept)
        before = _last_problem.get(self._problem_key) or read_sized_problem(earlier, self.kept)[0]
        has_own_cap = change.HasField("max_new_adms")
        baseline = Baseline.from_plan(
            problem,
            Plan(before, self.legs, self.labels),
            change.max_moves,
            max_new_adms=change.max_new_adms if has_own_cap else self.terms.max_new_adms,
            retire=self.terms.retire,
            usual_adm_limit=usual_adm_limit(changed, problem),
        )
        if change.idle_adms or len(self.labels) > len(baseline.wavelengths):
            baseline = self._with_unused_equipment(baseline, change)
        options = self.terms.options_for(change)
        return changed, Request.of(changed, problem, options, baseline, sizing)

    @property
    def _problem_key(self) -> tuple[bytes, str]:
        return self.problem, repr(self.kept)

    def _with_unused_equipment(self, baseline: Baseline, change: pb.Change) -> Baseline:
        """A plan knows nothing of idle ADMs, or of the wavelengths that it does not use."""
        faults: list[Fault] = []
        with gather(faults, "change"):
            raise_faults(length_faults(change, MAX_LISTED_ADMS, "idle_adms"))
            idle = read_adms(change.idle_adms)
            raise_faults(adm_faults(idle, "idle_adms", baseline.problem.ring, may_be_whole=False))
            installed = baseline.installed_adms.union(idle)
            return replace(baseline, installed_adms=installed, wavelengths=self.labels)
        raise InvalidInputError(faults)
