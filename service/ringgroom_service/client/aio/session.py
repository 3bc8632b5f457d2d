"""A session whose stream is read by a task of its own."""

import asyncio
import copy
from collections.abc import AsyncIterator, Generator
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Self, TypeAlias

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.client.aio.errors import client_errors
from ringgroom_service.client.arguments import deadline_after, time_until
from ringgroom_service.client.attempts import Attempts
from ringgroom_service.client.errors import ClientError
from ringgroom_service.client.session_state import CLOSING_TIME, SessionState, timed_out

if TYPE_CHECKING:
    from ringgroom.v1.planner_pb2_grpc import PlannerServiceAsyncStub

_Answer: TypeAlias = asyncio.Future[pb.SolveResponse]
_Outbox: TypeAlias = asyncio.Queue[pb.ReoptimizeRequest | None]


class AsyncSession:
    """A `Session` for asyncio. Made by `AsyncClient.session`. The tasks of one loop may share it.

    Await it, or enter it with `async with`, to wait for the first answer.
    """

    def __init__(
        self, start: pb.SolveRequest, attempts: "Attempts[PlannerServiceAsyncStub]"
    ) -> None:
        self._started: _Answer = asyncio.get_running_loop().create_future()
        self._state = SessionState(start, attempts, self._started, _settle)
        self._wake = asyncio.Event()
        self._reader = asyncio.create_task(self._run(), name="ringgroom-session")

    def __await__(self) -> Generator[Any, None, Self]:
        return self.__aenter__().__await__()

    async def __aenter__(self) -> Self:
        try:
            await self._started
        except BaseException:
            await self.close()
            raise
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    def problem(self) -> pb.Problem:
        """A copy of the problem, with every acknowledged change and with its slot rate named."""
        return copy.deepcopy(self._state.checkpoint.problem)

    def response(self) -> pb.SolveResponse:
        """The answer to the last acknowledged change, or else to the start."""
        return self._state.checkpoint.response()

    async def apply(self, change: pb.Change, *, timeout: float | None = None) -> pb.SolveResponse:
        """As `Session.apply`. Cancelling it withdraws the change, unless it has been answered."""
        deadline = deadline_after(timeout)
        future = self._submit(change, deadline)
        try:
            await asyncio.wait([future], timeout=time_until(deadline))
        finally:
            is_withdrawn = self._state.withdraw(future)
        if is_withdrawn:
            raise timed_out()
        return future.result()

    def submit(self, change: pb.Change) -> asyncio.Future[pb.SolveResponse]:
        """`apply` without the wait. Changes are made in order. Cancelling one withdraws it."""
        return self._submit(change, None)

    async def close(self) -> None:
        """End the stream. Changes that have no answer yet fail, and are not applied."""
        if self._state.awaits_an_answer:
            self._reader.cancel()  # which may be in a pause
        self._state.close()
        self._wake.set()
        try:
            await asyncio.wait([self._reader], timeout=CLOSING_TIME)
        finally:
            self._reader.cancel()

    def _submit(self, change: pb.Change, deadline: float | None) -> _Answer:
        future = _Withdrawable(self._state)
        self._state.submit(change, deadline, future)
        self._wake.set()
        return future

    async def _run(self) -> None:
        state = self._state
        while not state.is_closed:
            if not state.awaits_an_answer:
                self._wake.clear()
                await self._wake.wait()
                continue
            try:
                await asyncio.sleep(state.pause_after(await self._serve_one_stream()))
            except Exception as error:  # handed to the callers, who would otherwise wait for ever
                state.fail(error)

    async def _serve_one_stream(self) -> ClientError | None:
        outbox: _Outbox = asyncio.Queue()
        call = self._state.connect(outbox.put_nowait, _until_none(outbox))
        try:
            with client_errors():
                async for reply in call:
                    self._state.receive(reply)
        except ClientError as error:
            return error
        finally:
            self._state.disconnect()
        return None


class _Withdrawable(_Answer):
    """Withdraws as it is cancelled. A callback would come later, perhaps after the answer."""

    def __init__(self, state: SessionState[_Answer]) -> None:
        super().__init__()
        self._session_state = state

    def cancel(self, msg: object = None) -> bool:
        self._session_state.withdraw(self)
        return super().cancel(msg)


def _settle(future: _Answer, outcome: pb.SolveResponse | Exception) -> None:
    with suppress(asyncio.InvalidStateError):  # the wait for the start was cancelled
        if isinstance(outcome, Exception):
            future.set_exception(outcome)
        else:
            future.set_result(outcome)


async def _until_none(outbox: _Outbox) -> AsyncIterator[pb.ReoptimizeRequest]:
    while (request := await outbox.get()) is not None:
        yield request
