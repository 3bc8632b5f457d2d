"""Plans on a server."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from typing import NamedTuple

import grpc

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import Request, write_migration
from ringgroom_adapters.protobuf.results import has_plan, read_result, read_summary
from ringgroom_service.cli.answer_file import as_programme
from ringgroom_service.cli.exits import ServerError
from ringgroom_service.cli.server_flags import Server
from ringgroom_service.cli.watching import Watch
from ringgroom_service.client import Client, ClientError, Tls
from ringgroom_solver import Fault, InvalidInputError, Result
from ringgroom_solver.migration import plan_migration

_CTRL_C_POLL = 0.05  # seconds
_REMEDIES = {
    grpc.StatusCode.UNAVAILABLE: "Check that it runs there, and that the TLS flags match it.",
    grpc.StatusCode.UNAUTHENTICATED: "Give a valid token with --token-file.",
    grpc.StatusCode.UNIMPLEMENTED: "Upgrade the server, or leave out --server.",
}
_ENDINGS = {
    pb.STOP_REASON_SHUTDOWN: "the server shut down",
    pb.STOP_REASON_WORKER_LOST: "the server lost its worker",
}


class Received(NamedTuple):
    results: list[Result]  # one, or one for each window
    answer: pb.SolveResponse  # as the server wrote it
    ending: str  # what ended the run, where the model has no reason for it
    failure: Exception | None  # if the call broke after sending a plan


def solve_there(
    server: Server,
    message: pb.SolveRequest,
    request: Request,
    watch: Watch,
    interrupted: threading.Event,
) -> Received:
    """The best answer that arrived."""
    baseline = message.baseline if message.HasField("baseline") else None
    with _connect(server) as client:
        stream = client.stream(message.problem, message.options, baseline)

        def read() -> None:
            for summary in filter(has_plan, stream):
                watch.record(read_summary(summary))

        failure = _follow(server, read, stream.cancel, interrupted)
        answer = stream.response()
    if failure and not has_plan(answer.summary):
        raise failure
    result = request.warned(read_result(request.problem, answer))
    if request.baseline and result.plan and not result.migration:  # cut short before the steps
        migration = plan_migration(request.baseline, result.plan)
        result = replace(result, migration=migration)
        answer.migration.CopyFrom(write_migration(migration))
    return Received([result], answer, _ENDINGS.get(answer.summary.stop_reason, ""), failure)


def consolidate_there(
    server: Server, message: pb.ConsolidateRequest, request: Request, interrupted: threading.Event
) -> Received:
    """The windows that arrived. Each ends in a valid ring, so the first few are a programme."""
    windows: list[pb.SolveResponse] = []
    with _connect(server) as client:
        stream = client.consolidate(
            message.problem,
            message.options,
            message.baseline,
            moves_per_window=message.moves_per_window,
            max_windows=message.max_windows,
        )
        failure = _follow(server, lambda: windows.extend(stream), stream.cancel, interrupted)
    if not windows:
        raise failure or KeyboardInterrupt
    results = [request.warned(read_result(request.problem, window)) for window in windows]
    ending = _ENDINGS.get(windows[-1].summary.stop_reason, "")
    return Received(results, as_programme(windows), ending, failure)


def _connect(server: Server) -> Client:
    tls = Tls(server.ca_file, server.cert_file, server.key_file) if server.uses_tls else None
    return Client(server.address, tls=tls, token=server.token)


def _follow(
    server: Server,
    read: Callable[[], None],
    cancel: Callable[[], None],
    interrupted: threading.Event,
) -> Exception | None:
    """Read in a thread, so that this one is free to cancel while the server is silent."""
    with ThreadPoolExecutor(1) as reader:
        reading = reader.submit(read)
        try:
            while not (reading.done() or interrupted.is_set()):
                wait([reading], _CTRL_C_POLL)
        finally:
            if not reading.done():
                cancel()
        try:
            reading.result()
        except ClientError as error:
            return _explain(server, error)
    return None


def _explain(server: Server, error: ClientError) -> Exception:
    if error.code is grpc.StatusCode.INVALID_ARGUMENT:
        faults = [Fault(*violation) for violation in error.violations]
        return InvalidInputError(faults or [Fault("", str(error))])
    cause = f"the call to {server.address} failed: {str(error).rstrip('.!')}."
    return ServerError(f"{cause} {_REMEDIES.get(error.code, '')}".rstrip())
