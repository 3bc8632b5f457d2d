"""What the replies of a streamed call mean to its caller."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, Generic, TypeVar

import grpc

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.client.answer import AnswerBuilder
from ringgroom_service.client.attempts import Attempts
from ringgroom_service.client.errors import ClientError

Item = TypeVar("Item")


class Reader(ABC, Generic[Item]):
    """Follows one call through its tries, and turns its updates into items for the caller."""

    _METHOD: ClassVar[str]

    def __init__(
        self, request: pb.StreamSolveRequest | pb.ConsolidateRequest, attempts: Attempts[Any]
    ) -> None:
        self.is_cancelled = False
        self._request, self._attempts = request, attempts
        self._builder = AnswerBuilder()
        self._is_done = False

    def open(self) -> Any:
        """Start a try. Returns gRPC's call, which is blocking or not as the stubs are."""
        self._builder, self._is_done = AnswerBuilder(), False
        method = getattr(self._attempts.stub, self._METHOD)
        return method(self._request, **self._attempts.call_options)

    def add(self, update: pb.Update) -> Item | None:
        self._is_done = update.HasField("done")
        return None if (summary := self._builder.add(update)) is None else self._item(summary)

    def pause_after(self, failure: ClientError | None) -> float | None:
        """A try has ended. The seconds until the next, or None if none is needed. May raise."""
        if self.is_cancelled or self._is_complete(failure):
            return None
        failure = failure or ClientError(grpc.StatusCode.UNAVAILABLE, "the stream ended early")
        if self._has_shown_a_plan():
            raise failure  # a new run would not follow from what the caller has seen
        return self._attempts.pause_after(failure)

    @abstractmethod
    def _item(self, summary: pb.Summary) -> Item | None: ...

    @abstractmethod
    def _is_complete(self, failure: ClientError | None) -> bool: ...

    @abstractmethod
    def _has_shown_a_plan(self) -> bool: ...


class SolveReader(Reader[pb.Summary]):
    _METHOD = "StreamSolve"

    def response(self) -> pb.SolveResponse:
        response = self._builder.answer.response(self._request.problem)
        if self.is_cancelled and not response.summary.stop_reason:
            response.summary.stop_reason = pb.STOP_REASON_CANCELLED
        return response

    def _item(self, summary: pb.Summary) -> pb.Summary:
        return summary

    def _is_complete(self, failure: ClientError | None) -> bool:
        return self._is_done

    def _has_shown_a_plan(self) -> bool:
        return self._builder.answer.circuits is not None


class WindowReader(Reader[pb.SolveResponse]):
    """Any window may be the last, so only the call's status says that none is missing."""

    _METHOD = "Consolidate"
    _windows = 0

    def _item(self, summary: pb.Summary) -> pb.SolveResponse | None:
        if not self._is_done:
            return None
        self._windows += 1
        return self._builder.answer.response(self._request.problem)

    def _is_complete(self, failure: ClientError | None) -> bool:
        return failure is None

    def _has_shown_a_plan(self) -> bool:
        return self._windows > 0
