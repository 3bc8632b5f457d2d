"""The blocking client's front door."""

import time
import weakref
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, Self, TypeAlias, TypeVar

import grpc

from ringgroom.v1 import planner_pb2 as pb
from ringgroom.v1.planner_pb2_grpc import PlannerServiceStub
from ringgroom_service.client import arguments
from ringgroom_service.client.arguments import Metadata
from ringgroom_service.client.attempts import Attempts
from ringgroom_service.client.blocking.session import Session, close_all
from ringgroom_service.client.blocking.streams import SolveStream, WindowStream
from ringgroom_service.client.errors import from_rpc_error
from ringgroom_service.client.readers import SolveReader, WindowReader
from ringgroom_service.client.replicas import CHANNEL_OPTIONS, Replicas, Tls

_Request = TypeVar("_Request")
_Response = TypeVar("_Response")
_Interceptor: TypeAlias = (
    grpc.UnaryUnaryClientInterceptor
    | grpc.UnaryStreamClientInterceptor
    | grpc.StreamStreamClientInterceptor
)


class Client:
    """Calls one server, or several replicas in turn. Threads may share it.

    Every call raises `ClientError` if it fails. Its `timeout` is in seconds and covers every try.
    The server shortens a solve to fit it, so that the best plan arrives in time. Its `metadata`, a
    mapping or pairs, goes with every try.

    Args:
        address: `HOST:PORT`, or several, in a list or separated by commas. A DNS name stands for
            all of its addresses.
        tls: `None` means plaintext.
        token: A bearer token, sent with every call.
        retry_time: How many seconds in all a call may wait for a busy server, or a session for a
            lost one.
        interceptors: gRPC's client interceptors. They see each try.
    """

    def __init__(
        self,
        address: str | Sequence[str],
        *,
        tls: Tls | None = None,
        token: str | None = None,
        retry_time: float = 30.0,
        interceptors: Iterable[_Interceptor] = (),
    ) -> None:
        chain = arguments.as_interceptors(interceptors, _Interceptor, "grpc")
        self._replicas = Replicas(address, tls, token, partial(_connect, chain))
        retry_time = arguments.as_seconds("retry_time", retry_time)
        self._attempts = partial(Attempts, self._replicas, retry_time)
        self._sessions: weakref.WeakSet[Session] = weakref.WeakSet()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """End every call and session."""
        close_all(list(self._sessions))
        for channel in self._replicas.retire():
            channel.close()

    def solve(
        self,
        problem: pb.Problem,
        options: pb.Options | None = None,
        baseline: pb.Baseline | None = None,
        *,
        on_progress: Callable[[pb.Summary], None] | None = None,
        timeout: float | None = None,
        metadata: Metadata | None = None,
    ) -> pb.SolveResponse:
        """The best plan, of any size. `on_progress` gets each summary that `stream` would give."""
        if on_progress is None:
            request = arguments.planning_request(pb.SolveRequest, problem, options, baseline)
            return _call(lambda stub: stub.Solve, request, self._attempts(timeout, metadata))
        arguments.require_callable("on_progress", on_progress)
        with self.stream(problem, options, baseline, timeout=timeout, metadata=metadata) as stream:
            for summary in stream:
                on_progress(summary)
            return stream.response()

    def stream(
        self,
        problem: pb.Problem,
        options: pb.Options | None = None,
        baseline: pb.Baseline | None = None,
        *,
        timeout: float | None = None,
        metadata: Metadata | None = None,
    ) -> SolveStream:
        """Start a solve, to follow its progress or to stop it early."""
        request = arguments.planning_request(pb.StreamSolveRequest, problem, options, baseline)
        return SolveStream(SolveReader(request, self._attempts(timeout, metadata)))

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
    ) -> WindowStream:
        """Start to plan maintenance windows that free ADMs of `baseline`, which is required."""
        request = arguments.consolidate_request(
            problem, options, baseline, moves_per_window, max_windows
        )
        return WindowStream(WindowReader(request, self._attempts(timeout, metadata)))

    def session(
        self,
        problem: pb.Problem,
        options: pb.Options | None = None,
        baseline: pb.Baseline | None = None,
        *,
        metadata: Metadata | None = None,
    ) -> Session:
        """Plan the problem, and keep the plan up to date from then on.

        Returns once the first answer is there. Raises `RejectedError` if there is no plan.
        """
        start = arguments.planning_request(pb.SolveRequest, problem, options, baseline)
        session = Session(start, self._attempts(None, metadata))
        self._sessions.add(session)
        return session

    def check_plan(
        self,
        problem: pb.Problem,
        plan: pb.Plan,
        *,
        timeout: float | None = None,
        metadata: Metadata | None = None,
    ) -> pb.CheckPlanResponse:
        """Whether the plan obeys every rule of the problem."""
        request = arguments.check_plan_request(problem, plan)
        return _call(lambda stub: stub.CheckPlan, request, self._attempts(timeout, metadata))

    def import_inventory(
        self,
        request: pb.ImportInventoryRequest,
        *,
        timeout: float | None = None,
        metadata: Metadata | None = None,
    ) -> pb.ImportInventoryResponse:
        """Build a problem from the bytes of inventory exports."""
        request = arguments.as_message("request", request, pb.ImportInventoryRequest)
        return _call(lambda stub: stub.ImportInventory, request, self._attempts(timeout, metadata))


def _connect(
    interceptors: list[Any], address: str, credentials: grpc.ChannelCredentials | None
) -> tuple[grpc.Channel, PlannerServiceStub]:
    if credentials is None:
        channel = grpc.insecure_channel(address, CHANNEL_OPTIONS)
    else:
        channel = grpc.secure_channel(address, credentials, CHANNEL_OPTIONS)
    return channel, PlannerServiceStub(grpc.intercept_channel(channel, *interceptors))


def _call(
    method: "Callable[[PlannerServiceStub], grpc.UnaryUnaryMultiCallable[_Request, _Response]]",
    request: _Request,
    attempts: Attempts[PlannerServiceStub],
) -> _Response:
    while True:
        try:
            return method(attempts.stub)(request, **attempts.call_options)
        except grpc.RpcError as error:
            failure = from_rpc_error(error)
        time.sleep(attempts.pause_after(failure))
