"""A plan that is kept up to date, whichever servers come and go.

A change counts once its `done` arrives, and only then does the checkpoint move. A new stream
starts from the checkpoint and gets every change after it, so none is lost or applied twice.
"""

import copy
import threading
from collections import deque
from concurrent.futures import Future
from typing import NamedTuple, Self

import grpc

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.client.answer import Answer
from ringgroom_service.client.attempts import Attempts
from ringgroom_service.client.checkpoint import Checkpoint
from ringgroom_service.client.connection import Connection
from ringgroom_service.client.errors import ClientError, RejectedError

_WINDOW = 8  # changes sent ahead of their answers; the rest wait here, not in the server's backlog


class _Pending(NamedTuple):
    change: pb.Change
    future: Future[pb.SolveResponse]


class Session:
    """Made by `Client.session`, and a context manager. Threads may share it.

    A thread of its own reads the stream. If that ends while no change is waiting, the next change
    opens another.
    """

    def __init__(self, start: pb.SolveRequest, attempts: Attempts) -> None:
        self._start = start
        self._attempts = attempts
        self._started: Future[None] = Future()
        self._checkpoint: Checkpoint | None = None
        self._wake = threading.Condition()  # guards the fields below
        self._pending: deque[_Pending] = deque()
        self._connection: Connection | None = None
        self._is_closed = False
        threading.Thread(target=self._run, name="ringgroom-session", daemon=True).start()
        try:
            self._started.result()
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def problem(self) -> pb.Problem:
        """A copy of the problem, with every acknowledged change and with its slot rate named."""
        assert self._checkpoint is not None
        return copy.deepcopy(self._checkpoint.problem)

    def response(self) -> pb.SolveResponse:
        """The answer to the last acknowledged change, or else to the start."""
        assert self._checkpoint is not None
        return self._checkpoint.response()

    def apply(self, change: pb.Change) -> pb.SolveResponse:
        """Make a change and wait for its answer.

        Raises `RejectedError` if it is invalid or cannot fit, and `ClientError` if no server could
        take it. Either way it was not applied, and the session goes on.
        """
        return self.submit(change).result()

    def submit(self, change: pb.Change) -> Future[pb.SolveResponse]:
        """`apply` without the wait. Changes are made in order, and cannot be cancelled."""
        pending = _Pending(copy.deepcopy(change), Future())
        pending.future.set_running_or_notify_cancel()
        with self._wake:
            if self._is_closed:
                raise _closed()
            self._pending.append(pending)
            if self._connection is not None and len(self._pending) <= _WINDOW:
                self._connection.send(pending.change)
            self._wake.notify()
        return pending.future

    def close(self) -> None:
        """End the stream. Changes that have no answer yet fail, and are not applied."""
        with self._wake:
            self._is_closed = True
            self._attempts.abandon()
            if self._connection is not None:
                self._connection.close()
            self._wake.notify()

    def _run(self) -> None:
        while True:
            try:
                self._serve_until_idle()
            except Exception as error:  # handed to the callers, who would otherwise wait for ever
                self._fail_pending(_closed() if self._is_closed else error)
            with self._wake:
                self._wake.wait_for(lambda: self._pending or self._is_closed)
                if not self._pending:
                    return
            self._attempts.renew()

    def _serve_until_idle(self) -> None:
        while True:
            try:
                self._serve_one_stream()
            except ClientError as error:
                with self._wake:
                    if self._checkpoint is not None and not self._pending:
                        return
                self._attempts.recover(error)

    def _serve_one_stream(self) -> None:
        connection = self._connect()
        try:
            outcomes = connection.outcomes()
            self._accept_start(next(outcomes))
            for outcome in outcomes:
                self._settle(connection, outcome)
        finally:
            with self._wake:
                self._connection = None
            connection.close()

    def _connect(self) -> Connection:
        checkpoint = self._checkpoint
        start = self._start if checkpoint is None else checkpoint.restart(self._start.options)
        with self._wake:
            if self._is_closed:
                raise _closed()
            self._connection = Connection(self._attempts, start)
            for pending in list(self._pending)[:_WINDOW]:
                self._connection.send(pending.change)
            return self._connection

    def _accept_start(self, outcome: Answer | RejectedError) -> None:
        if self._checkpoint is None:
            if isinstance(outcome, RejectedError):
                raise outcome
            self._checkpoint = Checkpoint(self._start.problem, outcome)
            self._attempts.renew()
            self._started.set_result(None)
        elif isinstance(outcome, RejectedError):
            raise ClientError(grpc.StatusCode.UNAVAILABLE, f"cannot resume: {outcome.reason}")

    def _settle(self, connection: Connection, outcome: Answer | RejectedError) -> None:
        assert self._checkpoint is not None
        change, future = self._pending[0]
        if isinstance(outcome, Answer):
            checkpoint = self._checkpoint.after(change, outcome)
            self._checkpoint, response = checkpoint, checkpoint.response()
        with self._wake:
            self._pending.popleft()
            if len(self._pending) >= _WINDOW:
                connection.send(self._pending[_WINDOW - 1].change)
        self._attempts.renew()  # not on resuming, so a change that kills servers fails in the end
        if isinstance(outcome, Answer):
            future.set_result(response)
        else:
            future.set_exception(outcome)

    def _fail_pending(self, error: Exception) -> None:
        with self._wake:
            failed, self._pending = self._pending, deque()
        for pending in failed:
            pending.future.set_exception(error)
        if not self._started.done():
            self._started.set_exception(error)


def _closed() -> ClientError:
    return ClientError(grpc.StatusCode.CANCELLED, "the session is closed")
