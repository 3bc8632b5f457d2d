"""A plan that is kept up to date, whichever servers come and go.

A change counts once its `done` arrives, and only then does the checkpoint move. A new stream
starts from the checkpoint and gets every change after it, so none is lost or applied twice. For
the same reason a change can be withdrawn at any time: drop it, and the stream that has seen it.
"""

import copy
from collections import deque
from collections.abc import Callable
from itertools import islice
from typing import Any, Generic, NamedTuple, TypeVar

import grpc

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.client.answer import Answer
from ringgroom_service.client.arguments import as_message
from ringgroom_service.client.attempts import Attempts
from ringgroom_service.client.checkpoint import Checkpoint
from ringgroom_service.client.connection import Connection
from ringgroom_service.client.errors import ClientError, RejectedError

CLOSING_TIME = 2.0  # seconds for the server to end a stream that has no more requests

_SENT_AHEAD = 8  # changes sent before their answers; the rest wait here, not in the server
# How an idle, stopping or proxied stream may end. A session sets no deadline of its own.
_LOST = (grpc.StatusCode.ABORTED, grpc.StatusCode.CANCELLED, grpc.StatusCode.DEADLINE_EXCEEDED)

_Future = TypeVar("_Future")


class _Pending(NamedTuple, Generic[_Future]):
    change: pb.Change
    deadline: float | None
    future: _Future


class SessionState(Generic[_Future]):
    """Everything about a session but its waiting. One thread at a time may use it.

    It hands each future and its outcome to `settle`: `started`, and then one for each change.
    """

    def __init__(
        self,
        start: pb.SolveRequest,
        attempts: Attempts[Any],
        started: _Future,
        settle: Callable[[_Future, pb.SolveResponse | Exception], None],
    ) -> None:
        self.is_closed = False
        self._start, self._attempts, self._settle = start, attempts, settle
        self._started: _Future | None = started
        self._checkpoint: Checkpoint | None = None
        self._pending: deque[_Pending[_Future]] = deque()
        self._connection: Connection | None = None
        self._has_withdrawn = False  # from the last stream, whose end is then no failure

    @property
    def checkpoint(self) -> Checkpoint:
        if self._checkpoint is None:
            raise ValueError("the session has not started; await it, or use `async with`")
        return self._checkpoint

    @property
    def awaits_an_answer(self) -> bool:
        return bool(self._pending) or self._started is not None

    def submit(self, change: object, deadline: float | None, future: _Future) -> None:
        pending = _Pending(copy.deepcopy(as_message("change", change, pb.Change)), deadline, future)
        if self.is_closed:
            raise _closed()
        self._pending.append(pending)
        if len(self._pending) <= _SENT_AHEAD:
            self._send(pending)

    def withdraw(self, future: _Future) -> bool:
        """Forget a change. Returns False if it is too late: it has its outcome."""
        for position, pending in enumerate(self._pending):
            if pending.future is future:
                del self._pending[position]
                if position < _SENT_AHEAD:
                    self._has_withdrawn |= self._connection is not None
                    self.disconnect()
                return True
        return False

    def close(self) -> None:
        self.is_closed = True
        if self.awaits_an_answer:
            self.disconnect()
            self.fail(_closed())
        elif self._connection is not None:
            self._connection.finish()  # so that the server sees the call end well

    def connect(self, put: Callable[[pb.ReoptimizeRequest | None], None], requests: object) -> Any:
        """Open a stream, whose `requests` are what is `put`, up to None. Returns gRPC's call."""
        start = self._start if self._checkpoint is None else self._checkpoint.restart(self._start)
        call = self._attempts.stub.Reoptimize(requests, **self._attempts.call_options)
        self._connection = Connection(start, put, call.cancel)
        self._has_withdrawn = False
        for pending in islice(self._pending, _SENT_AHEAD):
            self._send(pending)
        return call

    def disconnect(self) -> None:
        connection, self._connection = self._connection, None
        if connection is not None:
            connection.cancel()

    def receive(self, reply: pb.ReoptimizeResponse) -> None:
        """Raises `ClientError` if the stream cannot go on."""
        if self._connection is None or (outcome := self._connection.receive(reply)) is None:
            return
        if reply.sequence > 1:
            self._accept_change(outcome)
        elif self._started is not None:
            self._accept_start(self._started, outcome)
        elif isinstance(outcome, RejectedError):
            raise ClientError(grpc.StatusCode.UNAVAILABLE, f"cannot resume: {outcome.reason}")

    def pause_after(self, failure: ClientError | None) -> float:
        """The stream has ended. The seconds until another may be opened. Raises if none may."""
        if self._has_withdrawn or not self.awaits_an_answer:
            self._attempts.renew()
            return 0
        failure = failure or ClientError(
            grpc.StatusCode.UNAVAILABLE, "the server closed the stream"
        )
        if failure.code in _LOST:
            failure.code = grpc.StatusCode.UNAVAILABLE
        return self._attempts.pause_after(failure)

    def fail(self, error: Exception) -> None:
        """Give up on all that awaits an answer. A session that has started goes on."""
        futures = [pending.future for pending in self._pending]
        if self._started is not None:
            futures.append(self._started)
            self.is_closed = True
        self._started = None
        self._pending.clear()
        self._attempts.renew()
        for future in futures:
            self._settle(future, error)

    def _send(self, pending: _Pending[_Future]) -> None:
        if self._connection is not None:
            self._connection.send(pending.change, pending.deadline)

    def _accept_start(self, started: _Future, outcome: Answer | RejectedError) -> None:
        if isinstance(outcome, RejectedError):
            raise outcome
        self._checkpoint, self._started = Checkpoint(self._start.problem, outcome), None
        self._attempts.renew()
        self._settle(started, pb.SolveResponse(summary=outcome.summary))

    def _accept_change(self, outcome: Answer | RejectedError) -> None:
        change, _, future = self._pending[0]
        if isinstance(outcome, Answer):
            checkpoint = self.checkpoint.after(change, outcome)
            self._checkpoint, response = checkpoint, checkpoint.response()
        self._pending.popleft()
        if len(self._pending) >= _SENT_AHEAD:
            self._send(self._pending[_SENT_AHEAD - 1])
        self._attempts.renew()  # not on resuming, so a change that kills servers fails in the end
        self._settle(future, response if isinstance(outcome, Answer) else outcome)


def timed_out() -> ClientError:
    message = "the change had no answer in time; it was withdrawn, and is not applied"
    return ClientError(grpc.StatusCode.DEADLINE_EXCEEDED, message)


def _closed() -> ClientError:
    return ClientError(grpc.StatusCode.CANCELLED, "the session is closed")
