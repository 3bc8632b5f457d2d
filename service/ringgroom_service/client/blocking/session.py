"""A session whose stream is read by a thread of its own."""

import copy
import queue
import threading
from collections.abc import Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from typing import Self, TypeAlias

import grpc

from ringgroom.v1 import planner_pb2 as pb
from ringgroom.v1.planner_pb2_grpc import PlannerServiceStub
from ringgroom_service.client.arguments import deadline_after, time_until
from ringgroom_service.client.attempts import Attempts
from ringgroom_service.client.errors import ClientError, from_rpc_error
from ringgroom_service.client.session_state import CLOSING_TIME, SessionState, timed_out

_Answer: TypeAlias = Future[pb.SolveResponse]


class Session:
    """Made by `Client.session`, and a context manager. Threads may share it.

    If its stream ends while no change is waiting, the next change opens another.
    """

    def __init__(self, start: pb.SolveRequest, attempts: Attempts[PlannerServiceStub]) -> None:
        started: _Answer = Future()
        self._wake = threading.Condition()  # guards the state and the settled futures
        self._settled: list[tuple[_Answer, pb.SolveResponse | Exception]] = []
        self._state = SessionState(start, attempts, started, lambda *it: self._settled.append(it))
        self._reader = threading.Thread(target=self._run, name="ringgroom-session", daemon=True)
        self._reader.start()
        try:
            started.result()
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def problem(self) -> pb.Problem:
        """A copy of the problem, with every acknowledged change and with its slot rate named."""
        return copy.deepcopy(self._state.checkpoint.problem)

    def response(self) -> pb.SolveResponse:
        """The answer to the last acknowledged change, or else to the start."""
        return self._state.checkpoint.response()

    def apply(self, change: pb.Change, *, timeout: float | None = None) -> pb.SolveResponse:
        """Make a change and wait for its answer.

        The server shortens its search to fit `timeout`. If no answer comes in time even so, the
        change is withdrawn, with the code DEADLINE_EXCEEDED.

        Raises `RejectedError` if it is invalid or cannot fit, and `ClientError` if no server
        answered it. Either way it was not applied, and the session goes on.
        """
        deadline = deadline_after(timeout)
        future = self._submit(change, deadline)
        if not wait([future], time_until(deadline)).done:
            with self._changing() as state:
                if state.withdraw(future):
                    raise timed_out()
        return future.result()

    def submit(self, change: pb.Change) -> Future[pb.SolveResponse]:
        """`apply` without the wait. Changes are made in order, and cannot be cancelled."""
        return self._submit(change, None)

    def close(self) -> None:
        """End the stream. Changes that have no answer yet fail, and are not applied."""
        close_all([self])

    def _submit(self, change: pb.Change, deadline: float | None) -> _Answer:
        future: _Answer = Future()
        future.set_running_or_notify_cancel()
        with self._changing() as state:
            state.submit(change, deadline, future)
        return future

    @contextmanager
    def _changing(self) -> Iterator[SessionState[_Answer]]:
        """Futures are completed once the lock is free, since their callbacks are the caller's."""
        with self._wake:
            yield self._state
            self._wake.notify()
            settled, self._settled = self._settled, []
        for future, outcome in settled:
            if isinstance(outcome, Exception):
                future.set_exception(outcome)
            else:
                future.set_result(outcome)

    def _run(self) -> None:
        state, pause = self._state, 0.0
        while not state.is_closed:
            with self._wake:
                self._wake.wait_for(lambda: state.is_closed, pause)
                self._wake.wait_for(lambda: state.is_closed or state.awaits_an_answer)
            try:
                failure = self._serve_one_stream()
                with self._wake:
                    pause = state.pause_after(failure)
            except Exception as error:  # handed to the callers, who would otherwise wait for ever
                with self._changing():
                    state.fail(error)
                pause = 0

    def _serve_one_stream(self) -> ClientError | None:
        outbox: queue.SimpleQueue[pb.ReoptimizeRequest | None] = queue.SimpleQueue()
        with self._wake:
            if not self._state.awaits_an_answer:
                return None
            call = self._state.connect(outbox.put, iter(outbox.get, None))
        try:
            for reply in call:
                with self._changing() as state:
                    state.receive(reply)
        except grpc.RpcError as error:
            return from_rpc_error(error)
        except ClientError as error:
            return error
        finally:
            with self._wake:
                self._state.disconnect()
        return None


def close_all(sessions: list[Session]) -> None:
    """They end side by side, and a server that does not answer holds none of them for long."""
    for session in sessions:
        with session._changing() as state:
            state.close()
    deadline = deadline_after(CLOSING_TIME)
    for session in sessions:
        if session._reader is not threading.current_thread():  # as it is in a future's callback
            session._reader.join(time_until(deadline))
            with session._changing() as state:
                state.disconnect()
