"""A run's results as the serialized replies of a unary call, or of a stream."""

import copy
from collections.abc import Callable, Iterable
from typing import Protocol

from google.protobuf.message import Message

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import DeltaWriter, write_done, write_migration, write_plan
from ringgroom_solver import Plan, Result


class Replies(Protocol):
    interval: float  # the least time between reports
    is_live: bool  # whether the caller sees them, and so wants the first at once

    def progress(self, plan: Plan, summary: pb.Summary) -> tuple[list[bytes], bytes | None]:
        """The replies and the fallback of a `Progress`."""

    def final(self, result: Result, summary: pb.Summary) -> list[bytes]: ...


class UnaryReplies:
    """The caller gets nothing until the end. The server keeps a plan in case the worker fails."""

    interval = 0.25
    is_live = False

    def __init__(self, empty_plan: pb.Plan, *, can_fall_back: bool) -> None:
        self._empty_plan, self._can_fall_back = empty_plan, can_fall_back
        self._plan: Plan | None = None
        self._plan_field = b""

    def progress(self, plan: Plan, summary: pb.Summary) -> tuple[list[bytes], bytes | None]:
        return [], self._serialized(plan) if self._can_fall_back else None

    def final(self, result: Result, summary: pb.Summary) -> list[bytes]:
        migration = None if result.migration is None else write_migration(result.migration)
        others = pb.SolveResponse(summary=summary, migration=migration).SerializeToString()
        return [others + (b"" if result.plan is None else self._serialized(result.plan))]

    def _serialized(self, plan: Plan) -> bytes:
        if plan is not self._plan:
            self._plan = plan
            message = write_plan(plan, self._empty_plan)
            self._plan_field = pb.SolveResponse(plan=message).SerializeToString()
        return self._plan_field


class StreamReplies:
    """Each plan as the delta from the last one sent, in the response that `wrap` makes."""

    interval = 0.02
    is_live = True

    def __init__(
        self, deltas: DeltaWriter, wrap: Callable[[pb.Update], Message], *, can_fall_back: bool
    ) -> None:
        self._deltas, self._wrap = deltas, wrap
        self._fallback = b"" if can_fall_back else None
        self._plan: Plan | None = None

    def progress(self, plan: Plan, summary: pb.Summary) -> tuple[list[bytes], bytes | None]:
        if plan is self._plan:
            return self._serialized([pb.Update(bound=summary)]), self._fallback
        return self._delta(plan, summary), self._fallback

    def final(self, result: Result, summary: pb.Summary) -> list[bytes]:
        delta = []
        if result.plan is not None and result.plan is not self._plan:
            unfinished = copy.copy(summary)
            unfinished.ClearField("stop_reason")
            delta = self._delta(result.plan, unfinished)
        return delta + self._serialized(write_done(summary, result.migration))

    def _delta(self, plan: Plan, summary: pb.Summary) -> list[bytes]:
        self._plan = plan
        return self._serialized(pb.Update(delta=part) for part in self._deltas.write(plan, summary))

    def _serialized(self, updates: Iterable[pb.Update]) -> list[bytes]:
        return [self._wrap(update).SerializeToString() for update in updates]
