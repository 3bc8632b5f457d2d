"""One request of a Reoptimize stream. Any worker can answer it: the session comes with the job."""

import pickle
from dataclasses import dataclass, replace

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import (
    DeltaWriter,
    Request,
    apply_change,
    read_request,
)
from ringgroom_adapters.protobuf.fields import gather, read_time_limit
from ringgroom_adapters.protobuf.problems import Kept, read_sized_problem
from ringgroom_adapters.protobuf.requests import usual_adm_limit
from ringgroom_service.server.messages import Finished, Rejected
from ringgroom_service.server.worker.link import Task
from ringgroom_service.server.worker.replies import StreamReplies
from ringgroom_service.server.worker.runs import run
from ringgroom_solver import Baseline, Fault, InvalidInputError, Options, Plan, Problem, Wavelength
from ringgroom_solver.core import Legs

# New circuits are placed in milliseconds, but several are seldom proved to be placed best.
_HITLESS_TIME_LIMIT = 1.0
# The last problem answered here: the next change most often comes to the same worker.
_last_problem: dict[tuple[bytes, str], Problem] = {}


@dataclass(frozen=True, kw_only=True)
class _Session:
    """A stream's state after its last accepted request, in forms that are quick to pickle."""

    sequence: int
    problem: bytes
    options: Options
    kept: Kept
    legs: Legs
    labels: list[Wavelength]
    deltas: DeltaWriter

    @property
    def problem_key(self) -> tuple[bytes, str]:
        return self.problem, repr(self.kept)


def reoptimize(task: Task, message: pb.ReoptimizeRequest) -> Finished:
    """A faulty start raises `InvalidInputError`. A faulty change is rejected."""
    if task.job.session is None:
        problem, request = message.start.problem, _read_start(message)
        _heed_timeout(task, message)
        return _answer(task, message.sequence, problem, request, request.options, DeltaWriter())
    session: _Session = pickle.loads(task.job.session)
    try:
        problem, request = _read_change(message, session)
        _heed_timeout(task, message)
    except InvalidInputError as error:
        return Finished(replies=_rejection(message.sequence, str(error)), rejected=Rejected.INVALID)
    return _answer(task, message.sequence, problem, request, session.options, session.deltas)


def _heed_timeout(task: Task, message: pb.ReoptimizeRequest) -> None:
    if message.HasField("timeout"):
        deadline = task.job.arrived + message.timeout.seconds + message.timeout.nanos / 1e9
        task.job = replace(task.job, deadline=min(deadline, task.job.deadline))


def _read_start(message: pb.ReoptimizeRequest) -> Request:
    if not message.HasField("start"):
        raise InvalidInputError([Fault("start", "the first message of a stream must be a start")])
    faults: list[Fault] = []
    with gather(faults, "start"):
        return read_request(message.start)
    raise InvalidInputError(faults)


def _read_change(message: pb.ReoptimizeRequest, session: _Session) -> tuple[pb.Problem, Request]:
    if not message.HasField("change"):
        raise InvalidInputError([Fault("change", "each message after the start must be a change")])
    if message.sequence <= session.sequence:
        advice = f"is {message.sequence}; use more than {session.sequence}, the last one accepted"
        raise InvalidInputError([Fault("sequence", advice)])
    change = message.change
    earlier = pb.Problem.FromString(session.problem)
    changed, problem, sizing = apply_change(earlier, change, session.kept)
    before = _last_problem.get(session.problem_key) or read_sized_problem(earlier, session.kept)[0]
    baseline = Baseline.from_plan(
        problem,
        Plan(before, session.legs, session.labels),
        change.max_moves,
        usual_adm_limit=usual_adm_limit(changed, problem),
    )
    options = _options_for(change, session.options)
    return changed, Request.of(changed, problem, options, baseline, sizing)


def _options_for(change: pb.Change, options: Options) -> Options:
    options = replace(options, algorithm="")  # no published method keeps to a baseline
    if change.HasField("time_limit"):
        return replace(options, time_limit=read_time_limit(change.time_limit))
    if options.time_limit is None and options.work_limit is None and not change.max_moves:
        return replace(options, time_limit=_HITLESS_TIME_LIMIT)
    return options


def _answer(
    task: Task,
    sequence: int,
    problem: pb.Problem,
    request: Request,
    stream_options: Options,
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
    session = _Session(
        sequence=sequence,
        problem=problem.SerializeToString(),
        options=stream_options,
        kept=Kept.by(plan, request.sizing),
        legs=plan.legs,
        labels=plan.wavelength_labels(),
        deltas=deltas,
    )
    _last_problem.clear()
    _last_problem[session.problem_key] = request.problem
    return replace(finished, session=pickle.dumps(session, pickle.HIGHEST_PROTOCOL))


def _rejection(sequence: int, reason: str) -> list[bytes]:
    response = pb.ReoptimizeResponse(sequence=sequence, rejection=pb.Rejection(reason=reason))
    return [response.SerializeToString()]
