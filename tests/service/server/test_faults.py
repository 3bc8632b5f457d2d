"""Workers that die or hang, and callers that vanish or never read."""

import os
import signal
import subprocess
import sys

import grpc
import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.server.worker.replies import UnaryReplies
from tests.support.server import running_server, wait_until
from tests.support.wire import (
    Stream,
    failure,
    hard,
    require_valid,
    solve_request,
    stream_request,
    summaries,
    tiny,
    traffic,
)

CALLER = """
import sys, time, grpc
call = grpc.insecure_channel(sys.argv[1]).unary_stream("/ringgroom.v1.PlannerService/StreamSolve")
replies = call(sys.stdin.buffer.read())
time.sleep(280)
"""


RAISES, SPINS, LINGERS, HOARDS, DAWDLES, DIES = range(101, 107)
HEADROOM_MIB = 300
# Python runs this as each of the server's processes starts. It gives each of those seeds a vice.
BUGS = f"""
import pathlib, threading, time
import psutil, ringgroom_solver
real_solve, hoard = ringgroom_solver.solve, []

def growth_mib():
    return (psutil.Process().memory_info().rss - psutil.Process().parent().memory_info().rss) >> 20

def solve(problem, options=None, **others):
    seed = options and options.seed
    if seed == {RAISES}:
        raise KeyError(problem.demands[0].id)
    if seed == {LINGERS}:
        threading.Thread(target=time.sleep, args=[280]).start()
    while seed == {HOARDS} and growth_mib() < 0.6 * {HEADROOM_MIB}:
        hoard.append(b"x" * (8 << 20))
    while seed == {DAWDLES} and pathlib.Path(__file__).with_name("dawdle").exists():
        time.sleep(0.001)
    result = real_solve(problem, options, **others)
    if seed == {DIES}:
        time.sleep({UnaryReplies.interval})
        others["cancelled"]()  # which reports the newest plan, now that a report is due
        psutil.Process().kill()
    while seed == {SPINS}:
        pass
    return result

ringgroom_solver.solve = solve
"""


@pytest.fixture(scope="module")
def bugs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bugs")
    (folder / "sitecustomize.py").write_text(BUGS)
    return folder


@pytest.fixture(scope="module")
def server(server, bugs):
    flags = "--hang-timeout", 3, "--worker-memory-mib", server.warm_mib() + HEADROOM_MIB
    path = os.pathsep.join(filter(None, (str(bugs), os.environ.get("PYTHONPATH"))))
    with running_server(*flags, env={"PYTHONPATH": path}) as faulty:
        yield faulty


@pytest.mark.parametrize(
    ("harm", "cause", "ending"),
    [(signal.SIGUSR1, "crash", "SIGUSR1"), (signal.SIGSTOP, "hang", "SIGKILL")],
)
def test_a_stream_ends_with_its_best_plan_and_others_do_not_notice(
    server, stub, harm, cause, ending
):
    before = server.metric("worker_restarts_total", cause=cause)
    with Stream(stub) as bystander:
        bystander.start(tiny())
        seen = summaries(hard(), stub.StreamSolve(stream_request(hard())))
        next(seen)
        (worker := server.busy_worker()).send_signal(harm)
        assert bystander.done(bystander.add_demand(tiny())).adms > 0
        done = list(seen)[-1]
    assert (done.status, done.stop_reason) == (pb.STATUS_FEASIBLE, pb.STOP_REASON_WORKER_LOST)
    assert server.metric("worker_restarts_total", cause=cause) == before + 1
    lost = server.log("worker lost")[-1]
    assert lost["request_id"]
    assert (lost["pid"], lost["signal"]) == (worker.pid, ending)


def test_a_worker_that_spins_past_its_time_limit_is_replaced(stub):
    request = stream_request(tiny(), 0)
    request.options.seed = SPINS
    done = list(summaries(tiny(), stub.StreamSolve(request)))[-1]
    assert done.stop_reason == pb.STOP_REASON_WORKER_LOST


def test_a_bug_is_logged_without_the_request_that_met_it(server, stub):
    request = solve_request(traffic(prefix="confidential"))
    request.options.seed = RAISES
    assert failure(stub.Solve, request).code() is grpc.StatusCode.INTERNAL
    assert server.log("bug")[-1]["trace"].endswith("KeyError")
    assert "confidential" not in server.output()


@pytest.mark.parametrize("seed", [LINGERS, HOARDS])
def test_what_a_job_leaves_behind_is_not_left_to_the_next(server, stub, seed):
    before, request = server.metric("worker_restarts_total", cause="recycle"), solve_request(tiny())
    request.options.seed = seed
    assert stub.Solve(request).summary.stop_reason == pb.STOP_REASON_PROVED
    wait_until(lambda: server.metric("worker_restarts_total", cause="recycle") == before + 1)


def test_a_change_that_finds_no_plan_gives_way_and_is_answered_later(server, stub, bugs):
    start = solve_request(tiny(), 0)
    start.options.seed = DAWDLES
    with Stream(stub) as slow, Stream(stub) as brief:
        slow.send(start=start)
        slow.done(tiny())
        brief.start(tiny())
        solves = [stub.StreamSolve(stream_request(hard())) for _ in range(2)]
        for call in solves:
            next(call)
        (bugs / "dawdle").touch()
        changed = slow.add_demand(tiny())
        wait_until(lambda: server.metric("busy_workers") == 3)
        assert brief.done(brief.add_demand(tiny())).moves == 0
        assert server.metric("busy_workers") == 2
        (bugs / "dawdle").unlink()
        for call in solves:
            call.cancel()
        assert slow.done(changed).moves == 0


def test_a_unary_solve_ends_with_its_best_plan(stub):
    response = stub.Solve(pb.SolveRequest(problem=tiny(), options={"seed": DIES}))
    require_valid(tiny(), response.plan, response.summary)
    assert response.summary.stop_reason == pb.STOP_REASON_WORKER_LOST


def test_a_worker_that_overruns_does_not_cost_the_deadline(stub):
    call = stub.StreamSolve(pb.StreamSolveRequest(problem=tiny(), options={"seed": SPINS}), 2.5)
    assert list(summaries(tiny(), call))[-1].stop_reason == pb.STOP_REASON_TIME_LIMIT


def test_a_worker_that_ignores_a_cancel_is_replaced(server, stub):
    before = server.metric("worker_restarts_total", cause="cancel")
    call = stub.Solve.future(solve_request(hard()))
    server.busy_worker().suspend()
    call.cancel()
    wait_until(lambda: server.metric("worker_restarts_total", cause="cancel") == before + 1)


def test_a_reoptimize_stream_gets_an_error_on_which_to_resume(server, stub):
    with Stream(stub) as stream:
        stream.send(start=solve_request(hard()))
        server.busy_worker().kill()
        error = failure(list, stream.call)
    assert error.code() is grpc.StatusCode.UNAVAILABLE
    assert "crashed" in error.details()


def test_a_session_outlives_every_worker_and_their_fork_server(server, stub):
    with Stream(stub) as stream:
        stream.start(traffic())
        before, processes = server.metric("worker_restarts_total"), server.descendants()
        for process in processes:
            process.kill()
        wait_until(lambda: server.metric("worker_restarts_total") >= before + 3)
        assert stream.done(stream.add_demand(traffic())).moves == 0
    server.wait_until_idle()
    assert len(server.descendants()) == len(processes)


def test_a_caller_that_vanishes_frees_its_worker(server):
    with subprocess.Popen(
        [sys.executable, "-c", CALLER, server.address], stdin=subprocess.PIPE
    ) as caller:
        caller.stdin.write(stream_request(hard()).SerializeToString())
        caller.stdin.close()
        wait_until(lambda: server.metric("busy_workers") == 1)
        caller.kill()
    server.wait_until_idle()
