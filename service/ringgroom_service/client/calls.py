"""The client's front door."""

import weakref
from collections.abc import Callable, Sequence
from typing import Self, TypeVar

import grpc

from ringgroom.v1 import planner_pb2 as pb
from ringgroom.v1.planner_pb2_grpc import PlannerServiceStub
from ringgroom_service.client.attempts import Attempts
from ringgroom_service.client.errors import from_rpc_error
from ringgroom_service.client.replicas import Replicas, Tls
from ringgroom_service.client.session import Session
from ringgroom_service.client.stream import SolveStream

_Request = TypeVar("_Request")
_Response = TypeVar("_Response")


class Client:
    """Calls one server, or several replicas in turn. Threads may share it.

    Every call raises `ClientError` if it fails. Its `timeout` is in seconds and covers every try.
    The server shortens a solve to fit it, so that the best plan arrives in time.

    Args:
        address: `HOST:PORT`, or several, in a list or separated by commas. A DNS name stands for
            all of its addresses.
        tls: `None` means plaintext.
        token: A bearer token, sent with every call.
        retry_time: How many seconds in all a call may wait for a busy server, or a session for a
            lost one.
    """

    def __init__(
        self,
        address: str | Sequence[str],
        *,
        tls: Tls | None = None,
        token: str | None = None,
        retry_time: float = 30.0,
    ) -> None:
        self._replicas = Replicas(address, tls, token)
        self._retry_time = retry_time
        self._sessions: weakref.WeakSet[Session] = weakref.WeakSet()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """End every call and session."""
        for session in list(self._sessions):
            session.close()
        self._replicas.close()

    def solve(
        self,
        problem: pb.Problem,
        options: pb.Options | None = None,
        baseline: pb.Baseline | None = None,
        *,
        on_progress: Callable[[pb.Summary], None] | None = None,
        timeout: float | None = None,
    ) -> pb.SolveResponse:
        """The best plan, of any size. `on_progress` gets each summary that `stream` would give."""
        if on_progress is None:
            request = pb.SolveRequest(problem=problem, options=options, baseline=baseline)
            return self._call(lambda stub: stub.Solve, request, timeout)
        with self.stream(problem, options, baseline, timeout=timeout) as stream:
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
    ) -> SolveStream:
        """Start a solve, to follow its progress or to stop it early."""
        request = pb.StreamSolveRequest(problem=problem, options=options, baseline=baseline)
        return SolveStream(request, Attempts(self._replicas, self._retry_time, timeout))

    def session(
        self,
        problem: pb.Problem,
        options: pb.Options | None = None,
        baseline: pb.Baseline | None = None,
    ) -> Session:
        """Plan the problem, and keep the plan up to date from then on.

        Returns once the first answer is there. Raises `RejectedError` if there is no plan.
        """
        start = pb.SolveRequest(problem=problem, options=options, baseline=baseline)
        session = Session(start, Attempts(self._replicas, self._retry_time))
        self._sessions.add(session)
        return session

    def check_plan(
        self, problem: pb.Problem, plan: pb.Plan, *, timeout: float | None = None
    ) -> pb.CheckPlanResponse:
        """Whether the plan obeys every rule of the problem."""
        request = pb.CheckPlanRequest(problem=problem, plan=plan)
        return self._call(lambda stub: stub.CheckPlan, request, timeout)

    def import_inventory(
        self, request: pb.ImportInventoryRequest, *, timeout: float | None = None
    ) -> pb.ImportInventoryResponse:
        """Build a problem from the bytes of inventory exports."""
        return self._call(lambda stub: stub.ImportInventory, request, timeout)

    def _call(
        self,
        method: "Callable[[PlannerServiceStub], grpc.UnaryUnaryMultiCallable[_Request, _Response]]",
        request: _Request,
        timeout: float | None,
    ) -> _Response:
        attempts = Attempts(self._replicas, self._retry_time, timeout)
        while True:
            try:
                return method(attempts.stub)(request, attempts.timeout, attempts.metadata)
            except grpc.RpcError as error:
                failure = from_rpc_error(error)
            attempts.recover(failure)
