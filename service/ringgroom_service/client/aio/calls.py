"""The asyncio client's front door."""

import asyncio
import inspect
import weakref
from collections.abc import Awaitable, Callable, Iterable, Sequence
from functools import partial
from typing import Any, Self, TypeAlias, TypeVar, cast

import grpc

from ringgroom.v1 import planner_pb2 as pb
from ringgroom.v1 import planner_pb2_grpc
from ringgroom_service.client import arguments
from ringgroom_service.client.aio.errors import client_errors
from ringgroom_service.client.aio.session import AsyncSession
from ringgroom_service.client.aio.streams import AsyncSolveStream, AsyncWindowStream
from ringgroom_service.client.arguments import Metadata
from ringgroom_service.client.attempts import Attempts
from ringgroom_service.client.errors import ClientError
from ringgroom_service.client.readers import SolveReader, WindowReader
from ringgroom_service.client.replicas import CHANNEL_OPTIONS, Replicas, Tls

_Request = TypeVar("_Request")
_Response = TypeVar("_Response")
_Stub: TypeAlias = "planner_pb2_grpc.PlannerServiceAsyncStub"


class AsyncClient:
    """`Client` for asyncio, with the same arguments, methods and retries.

    The tasks of one event loop may share it. Its interceptors are those of `grpc.aio`. Cancelling
    a task cancels the call that it awaits.
    """

    def __init__(
        self,
        address: str | Sequence[str],
        *,
        tls: Tls | None = None,
        token: str | None = None,
        retry_time: float = 30.0,
        interceptors: Iterable[grpc.aio.ClientInterceptor] = (),
    ) -> None:
        chain = arguments.as_interceptors(interceptors, grpc.aio.ClientInterceptor, "grpc.aio")
        self._replicas = Replicas(address, tls, token, partial(_connect, chain))
        retry_time = arguments.as_seconds("retry_time", retry_time)
        self._attempts = partial(Attempts, self._replicas, retry_time)
        self._sessions: weakref.WeakSet[AsyncSession] = weakref.WeakSet()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def close(self) -> None:
        """End every call and session."""
        await asyncio.gather(*(session.close() for session in self._sessions))
        for channel in self._replicas.retire():
            await channel.close()

    async def solve(
        self,
        problem: pb.Problem,
        options: pb.Options | None = None,
        baseline: pb.Baseline | None = None,
        *,
        on_progress: Callable[[pb.Summary], Awaitable[None] | None] | None = None,
        timeout: float | None = None,
        metadata: Metadata | None = None,
    ) -> pb.SolveResponse:
        """The best plan, of any size. `on_progress` gets each summary that `stream` would give."""
        if on_progress is None:
            request = arguments.planning_request(pb.SolveRequest, problem, options, baseline)
            return await _call(lambda stub: stub.Solve, request, self._attempts(timeout, metadata))
        arguments.require_callable("on_progress", on_progress)
        stream = self.stream(problem, options, baseline, timeout=timeout, metadata=metadata)
        async with stream:
            async for summary in stream:
                if inspect.isawaitable(result := on_progress(summary)):
                    await result
            return stream.response()

    def stream(
        self,
        problem: pb.Problem,
        options: pb.Options | None = None,
        baseline: pb.Baseline | None = None,
        *,
        timeout: float | None = None,
        metadata: Metadata | None = None,
    ) -> AsyncSolveStream:
        """Start a solve, to follow its progress or to stop it early."""
        request = arguments.planning_request(pb.StreamSolveRequest, problem, options, baseline)
        return AsyncSolveStream(SolveReader(request, self._attempts(timeout, metadata)))

    def consolidate(
        self,
        problem: pb.Problem,
        options: pb.Options | None = None,
        baseline: pb.Baseline | None = None,
        *,
        moves_per_window: int,
        max_windows: int = 0,
        timeout: float | None = None,
        metadata: Metadata | None = None,
    ) -> AsyncWindowStream:
        """Start to plan maintenance windows that free ADMs of `baseline`, which is required."""
        request = arguments.consolidate_request(
            problem, options, baseline, moves_per_window, max_windows
        )
        return AsyncWindowStream(WindowReader(request, self._attempts(timeout, metadata)))

    def session(
        self,
        problem: pb.Problem,
        options: pb.Options | None = None,
        baseline: pb.Baseline | None = None,
        *,
        metadata: Metadata | None = None,
    ) -> AsyncSession:
        """Plan the problem, and keep the plan up to date from then on.

        Await it, or use `async with`. That raises `RejectedError` if there is no plan.
        """
        start = arguments.planning_request(pb.SolveRequest, problem, options, baseline)
        session = AsyncSession(start, self._attempts(None, metadata))
        self._sessions.add(session)
        return session

    async def check_plan(
        self,
        problem: pb.Problem,
        plan: pb.Plan,
        *,
        timeout: float | None = None,
        metadata: Metadata | None = None,
    ) -> pb.CheckPlanResponse:
        """Whether the plan obeys every rule of the problem."""
        request = arguments.check_plan_request(problem, plan)
        return await _call(lambda stub: stub.CheckPlan, request, self._attempts(timeout, metadata))

    async def import_inventory(
        self,
        request: pb.ImportInventoryRequest,
        *,
        timeout: float | None = None,
        metadata: Metadata | None = None,
    ) -> pb.ImportInventoryResponse:
        """Build a problem from the bytes of inventory exports."""
        request = arguments.as_message("request", request, pb.ImportInventoryRequest)
        return await _call(
            lambda stub: stub.ImportInventory, request, self._attempts(timeout, metadata)
        )


def _connect(
    interceptors: list[Any], address: str, credentials: grpc.ChannelCredentials | None
) -> tuple[grpc.aio.Channel, _Stub]:
    if credentials is None:
        channel = grpc.aio.insecure_channel(address, CHANNEL_OPTIONS, None, interceptors)
    else:
        channel = grpc.aio.secure_channel(address, credentials, CHANNEL_OPTIONS, None, interceptors)
    return channel, cast(_Stub, planner_pb2_grpc.PlannerServiceStub(channel))


async def _call(
    method: "Callable[[_Stub], grpc.aio.UnaryUnaryMultiCallable[_Request, _Response]]",
    request: _Request,
    attempts: Attempts[_Stub],
) -> _Response:
    while True:
        try:
            with client_errors():
                return await method(attempts.stub)(request, **attempts.call_options)
        except ClientError as error:
            failure = error
        await asyncio.sleep(attempts.pause_after(failure))
