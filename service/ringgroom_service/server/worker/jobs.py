"""A worker's loop, and how it answers each method."""

import socket
from collections.abc import Callable
from typing import TypeVar

from google.protobuf.message import DecodeError, Message

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory import import_inventory
from ringgroom_adapters.protobuf import DeltaWriter, check_plan, read_request
from ringgroom_service.server.logs import describe_bug
from ringgroom_service.server.messages import Crashed, Finished, Invalid, Method, Report
from ringgroom_service.server.worker.link import Link, Task
from ringgroom_service.server.worker.programmes import plan_programme
from ringgroom_service.server.worker.reoptimize import reoptimize
from ringgroom_service.server.worker.replies import StreamReplies, UnaryReplies
from ringgroom_service.server.worker.runs import run
from ringgroom_solver import Fault, InvalidInputError

_Message = TypeVar("_Message", bound=Message)


def serve_jobs(connection: socket.socket) -> None:
    link = Link(connection)
    while True:
        link.send(_answer(link.next_task()))


def _answer(task: Task) -> Report:
    try:
        return _ANSWERS[task.job.method](task)
    except InvalidInputError as error:
        # Plain text, since unpickling a Message would load the solver into the server's process.
        return Invalid([(fault.field, str(fault.message)) for fault in error.faults])
    except Exception as error:
        return Crashed(describe_bug(error))


def _solve(task: Task) -> Finished:
    request = read_request(_parse(task, pb.SolveRequest))
    replies = UnaryReplies(request.empty_plan, can_fall_back=request.baseline is None)
    return run(task, request, replies).finished


def _stream_solve(task: Task) -> Finished:
    request = read_request(_parse(task, pb.StreamSolveRequest))
    replies = StreamReplies(
        DeltaWriter(),
        lambda update: pb.StreamSolveResponse(update=update),
        can_fall_back=request.baseline is None,
    )
    return run(task, request, replies).finished


def _reoptimize(task: Task) -> Finished:
    return reoptimize(task, _parse(task, pb.ReoptimizeRequest))


def _consolidate(task: Task) -> Finished:
    return plan_programme(task, _parse(task, pb.ConsolidateRequest))


def _check_plan(task: Task) -> Finished:
    return Finished(replies=[check_plan(_parse(task, pb.CheckPlanRequest)).SerializeToString()])


def _import_inventory(task: Task) -> Finished:
    response = import_inventory(_parse(task, pb.ImportInventoryRequest))
    return Finished(replies=[response.SerializeToString()])


def _parse(task: Task, kind: type[_Message]) -> _Message:
    try:
        return kind.FromString(task.job.request)
    except DecodeError:
        fault = Fault("", f"the request is not a well-formed {kind.DESCRIPTOR.full_name}")
        raise InvalidInputError([fault]) from None


_ANSWERS: dict[Method, Callable[[Task], Finished]] = {
    Method.SOLVE: _solve,
    Method.STREAM_SOLVE: _stream_solve,
    Method.REOPTIMIZE: _reoptimize,
    Method.CONSOLIDATE: _consolidate,
    Method.CHECK_PLAN: _check_plan,
    Method.IMPORT_INVENTORY: _import_inventory,
}
