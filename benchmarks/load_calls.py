"""The mixed calls of the load benchmark. Each checks every plan that it is sent."""

import random
import threading

import grpc

from ringgroom.v1 import planner_pb2 as pb
from tests.support.wire import (
    Stream,
    require_valid,
    scattered,
    solve_request,
    stream_request,
    summaries,
    traffic,
    windows,
)

PATIENCE = 60  # seconds, after which a call counts as hung
CANCELLED_SHARE = 0.1
_SECONDS = 0.04


def make_call(stub, seed):
    """The kind of call and how it ended."""
    rng = random.Random(seed)
    kind = _cancelled if seed % round(1 / CANCELLED_SHARE) == 0 else rng.choice(_KINDS)
    try:
        outcome = kind(stub, rng)
    except grpc.RpcError as error:
        outcome = error.code().name
    except AssertionError:
        outcome = "INVALID_PLAN"
    return kind.__name__.strip("_").replace("_", " "), outcome


def _groomed(rng):
    architecture = rng.choice(["UPSR", "BLSR4", "CLOCKWISE"])
    return traffic(rng.random(), demands=rng.randint(20, 120), architecture=architecture)


def _outcome(summary):
    return "WORKER_LOST" if summary.stop_reason == pb.STOP_REASON_WORKER_LOST else "OK"


def _lightpath_solve(stub, rng):
    problem = traffic(rng.random(), demands=60, slots=1, architecture="CLOCKWISE")
    response = stub.Solve(solve_request(problem, 1), timeout=PATIENCE)
    require_valid(problem, response.plan, response.summary)
    return _outcome(response.summary)


def _streamed_solve(stub, rng):
    problem = _groomed(rng)
    call = stub.StreamSolve(stream_request(problem, _SECONDS), timeout=PATIENCE)
    return _outcome(list(summaries(problem, call))[-1])


def _reoptimize(stub, rng):
    problem = _groomed(rng)
    with Stream(stub, timeout=PATIENCE) as stream:
        stream.start(problem)
        for max_moves in (0, 5):
            problem = stream.add_demand(problem, _SECONDS / 2, max_moves)
            assert stream.done(problem).moves <= max_moves
    return "OK"


def _consolidate(stub, rng):
    problem = traffic(rng.random(), demands=rng.randint(10, 40))
    request = solve_request(problem, _SECONDS, pb.ConsolidateRequest, baseline=scattered(problem))
    request.moves_per_window, request.max_windows = rng.randint(2, 10), 3
    windows(request, stub.Consolidate(request, timeout=PATIENCE))
    return "OK"


def _check_plan(stub, rng):
    answer = stub.CheckPlan(pb.CheckPlanRequest(problem=_groomed(rng)), timeout=PATIENCE)
    assert not answer.valid
    return "OK"


def _faulty_solve(stub, rng):
    problem = _groomed(rng)
    problem.demands[0].source = "nowhere"
    call = stub.Solve.future(solve_request(problem), timeout=PATIENCE)
    assert call.code() is not grpc.StatusCode.OK
    return "OK" if call.code() is grpc.StatusCode.INVALID_ARGUMENT else call.code().name


def _cancelled(stub, rng):
    """Half are cancelled at their first plan, and half at a moment that may find them queued."""
    problem = _groomed(rng)
    call = stub.StreamSolve(stream_request(problem, 10), timeout=PATIENCE)
    timer = threading.Timer(rng.choice([rng.random(), PATIENCE + 1]), call.cancel)
    timer.start()
    try:
        next(summaries(problem, call))
    finally:
        timer.cancel()
        call.cancel()
    return "CANCELLED"


_KINDS = [
    *[_lightpath_solve, _streamed_solve] * 3,
    _reoptimize,
    _consolidate,
    _check_plan,
    _faulty_solve,
]
