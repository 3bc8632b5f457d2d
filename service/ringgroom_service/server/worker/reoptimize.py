"""One request of a Reoptimize stream. Any worker can answer it: the session comes with the job."""

import pickle
from dataclasses import replace

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import DeltaWriter, Request, read_request
from ringgroom_adapters.protobuf.fields import gather
from ringgroom_service.server.messages import Finished, Rejected
from ringgroom_service.server.worker.link import Task
from ringgroom_service.server.worker.replies import StreamReplies
from ringgroom_service.server.worker.runs import run
from ringgroom_service.server.worker.sessions import Session, Terms
from ringgroom_solver import Fault, InvalidInputError

_ANY_MOVES = (
    "The start's baseline has no max_moves, so its answer may move any circuit that is not pinned, "
    "unlike a change's. Set max_moves to 0 to take the plan over as it is."
)


def reoptimize(task: Task, message: pb.ReoptimizeRequest) -> Finished:
    """A faulty start raises `InvalidInputError`. A faulty change is rejected."""
    if message.HasField("timeout"):
        deadline = task.job.arrived + message.timeout.seconds + message.timeout.nanos / 1e9
        task.job = replace(task.job, deadline=min(deadline, task.job.deadline))
    if task.job.session is None:
        problem, request = message.start.problem, _read_start(message)
        return _answer(task, message.sequence, Terms.of(request), problem, request, DeltaWriter())
    session: Session = pickle.loads(task.job.session)
    try:
        problem, request = _read_change(message, session)
    except InvalidInputError as error:
        return Finished(replies=_rejection(message.sequence, str(error)), rejected=Rejected.INVALID)
    return _answer(task, message.sequence, session.terms, problem, request, session.deltas)


def _read_start(message: pb.ReoptimizeRequest) -> Request:
    if not message.HasField("start"):
        raise InvalidInputError([Fault("start", "the first message of a stream must be a start")])
    faults: list[Fault] = []
    with gather(faults, "start"):
        request = read_request(message.start)
        if request.baseline is not None and request.baseline.max_moves is None:
            return request._replace(warnings=(_ANY_MOVES, *request.warnings))
        return request
    raise InvalidInputError(faults)


def _read_change(message: pb.ReoptimizeRequest, session: Session) -> tuple[pb.Problem, Request]:
    if not message.HasField("change"):
        raise InvalidInputError([Fault("change", "each message after the start must be a change")])
    if message.sequence <= session.sequence:
        advice = f"is {message.sequence}; use more than {session.sequence}, the last one accepted"
        raise InvalidInputError([Fault("sequence", advice)])
    return session.read_change(message.change)


def _answer(
    task: Task,
    sequence: int,
    terms: Terms,
    problem: pb.Problem,
    request: Request,
    deltas: DeltaWriter,
) -> Finished:
    replies = StreamReplies(
        deltas,
        lambda update: pb.ReoptimizeResponse(sequence=sequence, update=update),
        can_fall_back=False,
    )
    finished, plan = run(task, request, replies)
    if plan is None:
        assert finished.summary is not None
        reason = finished.summary.no_plan_reason or "no plan was found within the time limit"
        return replace(finished, replies=_rejection(sequence, reason), rejected=Rejected.NO_FIT)
    session = Session.after(sequence, terms, problem, request, plan, deltas)
    return replace(finished, session=pickle.dumps(session, pickle.HIGHEST_PROTOCOL))


def _rejection(sequence: int, reason: str) -> list[bytes]:
    response = pb.ReoptimizeResponse(sequence=sequence, rejection=pb.Rejection(reason=reason))
    return [response.SerializeToString()]
