"""Solves on a server."""

import threading
from concurrent.futures import ThreadPoolExecutor, wait

import grpc

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf.results import has_plan, read_summary
from ringgroom_service.cli.exits import ServerError
from ringgroom_service.cli.server_flags import Server
from ringgroom_service.cli.watching import Watch
from ringgroom_service.client import Client, ClientError, SolveStream, Tls
from ringgroom_solver import Fault, InvalidInputError

_CTRL_C_POLL = 0.05  # seconds
_REMEDIES = {
    grpc.StatusCode.UNAVAILABLE: "Check that it runs there, and that the TLS flags match it.",
    grpc.StatusCode.UNAUTHENTICATED: "Give a valid token with --token-file.",
}


def solve_there(
    server: Server, request: pb.SolveRequest, watch: Watch, interrupted: threading.Event
) -> tuple[pb.SolveResponse, Exception | None]:
    """The best answer that arrived, and the failure if the call broke after sending a plan."""
    tls = Tls(server.ca_file, server.cert_file, server.key_file) if server.uses_tls else None
    baseline = request.baseline if request.HasField("baseline") else None
    failure = None
    with Client(server.address, tls=tls, token=server.token) as client:
        stream = client.stream(request.problem, request.options, baseline)
        try:
            _follow(stream, watch, interrupted)
        except ClientError as error:
            failure = _explain(server, error)
        answer = stream.response()
    if failure and not has_plan(answer.summary):
        raise failure
    return answer, failure


def _follow(stream: SolveStream, watch: Watch, interrupted: threading.Event) -> None:
    """Read in a thread, so that this one is free to cancel while the server is silent."""

    def read() -> None:
        for summary in stream:
            if has_plan(summary):
                watch.record(read_summary(summary))

    with ThreadPoolExecutor(1) as reader:
        reading = reader.submit(read)
        try:
            while not (reading.done() or interrupted.is_set()):
                wait([reading], _CTRL_C_POLL)
        finally:
            if not reading.done():
                stream.cancel()
        reading.result()


def _explain(server: Server, error: ClientError) -> Exception:
    if error.code is grpc.StatusCode.INVALID_ARGUMENT:
        faults = [Fault(*violation) for violation in error.violations]
        return InvalidInputError(faults or [Fault("", str(error))])
    cause = f"the call to {server.address} failed: {str(error).rstrip('.')}."
    return ServerError(f"{cause} {_REMEDIES.get(error.code, '')}".rstrip())
