"""Rebuilds an answer from a stream's updates."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from ringgroom.v1 import planner_pb2 as pb

# Serialized, since a live message would keep the whole delta that it came in from being freed.
_Circuits = Mapping[tuple[str, int], bytes]
_Wavelengths = Mapping[int, bytes]


class Answer(NamedTuple):
    """A whole plan and its summary. It never changes, so any thread may read it at any time."""

    summary: pb.Summary
    circuits: _Circuits | None = None
    wavelengths: _Wavelengths = MappingProxyType({})
    migration: pb.Migration | None = None

    def response(self, problem: pb.Problem) -> pb.SolveResponse:
        """As `Solve` would give it, with the circuits in the order of the demands."""
        response = pb.SolveResponse(summary=self.summary, migration=self.migration)
        if self.circuits is not None:
            plan = response.plan
            plan.ring.CopyFrom(problem.ring)
            plan.granularity.CopyFrom(problem.granularity)
            plan.granularity.slot_rate = self.summary.slot_rate
            rank = {demand.id: index for index, demand in enumerate(problem.demands)}
            for key in sorted(self.circuits, key=lambda key: (rank[key[0]], key[1])):
                plan.assignments.add().MergeFromString(self.circuits[key])
            if self.wavelengths:
                in_use = {leg.wavelength for one in plan.assignments for leg in one.legs}
                for number in sorted(in_use & self.wavelengths.keys()):
                    plan.wavelengths.add().MergeFromString(self.wavelengths[number])
        return response


class AnswerBuilder:
    """Applies updates in order. The parts of a delta count only once the last has come."""

    def __init__(self) -> None:
        self.answer = Answer(pb.Summary(status=pb.STATUS_UNKNOWN))
        self._draft: dict[tuple[str, int], bytes] | None = None
        self._wavelengths: dict[int, bytes] = {}
        self._migration: pb.Migration | None = None

    def add(self, update: pb.Update) -> pb.Summary | None:
        """Returns the update's summary, if it has one. `answer` is then up to date."""
        if update.HasField("migration"):
            self._migration = self._migration or pb.Migration()
            self._migration.MergeFrom(update.migration)
        match update.WhichOneof("event"):
            case "delta":
                return self._add_delta(update.delta)
            case "bound":
                self.answer = self.answer._replace(summary=update.bound, migration=None)
            case "done":
                self.answer = self.answer._replace(summary=update.done, migration=self._migration)
                self._migration = None
            case _:
                return None
        return self.answer.summary

    def _add_delta(self, delta: pb.PlanDelta) -> pb.Summary | None:
        if self._draft is None:
            self._draft = dict(self.answer.circuits or {})
        for one in delta.removed:
            self._draft.pop((one.demand_id, one.circuit), None)
        for one in delta.assigned:
            self._draft[one.demand_id, one.circuit] = one.SerializeToString()
        self._wavelengths |= {one.number: one.SerializeToString() for one in delta.wavelengths}
        if not delta.HasField("summary"):
            return None
        summary = pb.Summary()
        summary.CopyFrom(delta.summary)
        self.answer, self._draft = Answer(summary, self._draft, dict(self._wavelengths)), None
        return summary
