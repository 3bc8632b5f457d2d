"""Overload, and each cap."""

import queue
from contextlib import ExitStack

import grpc
import psutil
import pytest
from google.rpc.error_details_pb2 import RetryInfo

from ringgroom.v1 import planner_pb2 as pb
from ringgroom.v1.planner_pb2_grpc import PlannerServiceStub
from tests.support.server import running_server, wait_until
from tests.support.wire import (
    Stream,
    detail,
    failure,
    hard,
    health,
    open_channel,
    planner,
    solve_request,
    stream_request,
    summaries,
    tiny,
    traffic,
    violations,
)


@pytest.fixture(scope="module")
def server(server):
    """Its workers have little memory beyond what a warm one needs."""
    memory = server.warm_mib() + 40
    limits = ("--max-queue", 1, "--max-streams", 3, "--max-message-mib", 8)
    with running_server("--workers", 1, "--worker-memory-mib", memory, *limits) as limited:
        yield limited


@pytest.fixture(scope="module")
def impatient():
    flags = "--idle-timeout", 2, "--max-time-limit", 0.3, "--max-connection-age", 0.2
    with running_server(*flags) as server:
        yield server


def require_retry_advice(error):
    assert error.code() is grpc.StatusCode.RESOURCE_EXHAUSTED
    delay = detail(error, RetryInfo).retry_delay.ToMilliseconds()
    assert delay == int(dict(error.trailing_metadata())["grpc-retry-pushback-ms"]) > 0


def test_a_full_queue_refuses_with_advice_and_the_rest_go_on(server, stub):
    running = stub.StreamSolve(stream_request(hard()))
    next(running)
    abandoned = stub.Solve.future(solve_request(tiny()))
    wait_until(lambda: server.metric("queue_length") == 1)
    require_retry_advice(failure(stub.Solve, solve_request(tiny())))
    assert stub.CheckPlan(pb.CheckPlanRequest(problem=traffic(demands=0))).valid
    with open_channel(server.address) as channel:
        assert health(channel) == "SERVING"
        unsent = queue.SimpleQueue()
        solve = channel.stream_unary("/ringgroom.v1.PlannerService/Solve")
        require_retry_advice(failure(solve, iter(unsent.get, None), timeout=30))
        unsent.put(None)

    abandoned.cancel()
    wait_until(lambda: server.metric("queue_length") == 0)
    waiting = stub.Solve.future(solve_request(tiny()))
    wait_until(lambda: server.metric("queue_length") == 1)
    running.cancel()
    assert waiting.result().summary.status == pb.STATUS_OPTIMAL


def test_open_streams_are_capped(stub):
    with ExitStack() as stack:
        for _ in range(3):
            stack.enter_context(Stream(stub)).start(tiny())
        require_retry_advice(failure(list, stub.StreamSolve(stream_request(tiny()))))
        assert stub.Solve(solve_request(tiny())).summary.adms == 2


def test_a_message_past_the_cap_is_refused(server, stub):
    problem = tiny()
    problem.demands[0].id = "x" * (9 << 20)
    error = failure(stub.Solve, solve_request(problem))
    assert error.code() is grpc.StatusCode.RESOURCE_EXHAUSTED
    assert str(8 << 20) in error.details()


def too_many_circuits():
    problem = tiny()
    problem.demands[0].count = 2**32 - 1
    return problem


@pytest.mark.parametrize(
    ("problem", "field"),
    [
        (lambda: traffic(nodes=50_000), "problem.ring.nodes"),
        (lambda: traffic(slots=2**32 - 1), "problem.granularity.slots_per_wavelength"),
        (lambda: traffic(demands=200_001), "problem.demands"),
        (too_many_circuits, "problem.demands"),
    ],
)
def test_each_size_limit_is_refused_within_the_memory_cap(stub, problem, field):
    [(named, _)] = violations(failure(stub.Solve, solve_request(problem())))
    assert named == field


def test_a_worker_past_its_memory_cap_is_replaced(server, stub):
    error = failure(list, stub.StreamSolve(stream_request(hard(demands=200_000))))
    assert error.code() is grpc.StatusCode.RESOURCE_EXHAUSTED
    assert "--worker-memory-mib" in error.details()
    assert server.metric("worker_restarts_total", cause="memory") == 1
    assert stub.Solve(solve_request(tiny())).summary.adms == 2


def test_the_time_limit_is_capped_even_under_a_work_limit(impatient):
    with planner(impatient.address) as stub:
        for options in ({"time_limit": {"seconds": 9999}}, {"work_limit": 9999}):
            summary = stub.Solve(pb.SolveRequest(problem=hard(), options=options)).summary
            assert summary.stop_reason == pb.STOP_REASON_TIME_LIMIT


def test_an_idle_stream_is_closed(impatient):
    with planner(impatient.address) as stub, Stream(stub) as stream:
        stream.start(tiny())
        error = failure(next, stream.call)
    assert error.code() is grpc.StatusCode.ABORTED
    assert "idle for 2 s" in error.details()


def test_an_old_connection_takes_no_new_calls_and_keeps_its_open_ones(impatient):
    port, seen = int(impatient.address.rpartition(":")[2]), set()

    def has_reconnected_twice():
        stream.send(change={})
        assert stream.done(tiny()).adms == stub.Solve(solve_request(tiny())).summary.adms
        sockets = psutil.Process(impatient.process.pid).net_connections()
        seen.update(one.raddr for one in sockets if one.laddr.port == port and one.raddr)
        return len(seen) > 2

    with planner(impatient.address) as stub, Stream(stub) as stream:
        stream.start(tiny())
        wait_until(has_reconnected_twice, timeout=30)


def unread_stream(channel):
    """Its replies are far more than the channel's window."""
    problem = hard(demands=10_000, prefix="x" * 240)
    return problem, PlannerServiceStub(channel).StreamSolve(stream_request(problem, 0.3))


SMALL_WINDOW = [("grpc.http2.bdp_probe", 0)]


def test_a_caller_that_does_not_read_holds_no_worker_and_loses_nothing(server):
    before = server.metric("queue_wait_seconds_count")
    with grpc.insecure_channel(server.address, SMALL_WINDOW) as channel:
        problem, call = unread_stream(channel)
        wait_until(lambda: server.metric("queue_wait_seconds_count") > before)
        wait_until(lambda: server.metric("busy_workers") == 0)
        assert server.metric("open_streams") == 1
        assert list(summaries(problem, call))[-1].stop_reason == pb.STOP_REASON_TIME_LIMIT


def test_a_caller_that_never_reads_is_dropped(impatient):
    with grpc.insecure_channel(impatient.address, SMALL_WINDOW) as channel:
        _, call = unread_stream(channel)
        wait_until(lambda: impatient.metric("calls_total", method="StreamSolve", code="ABORTED"))
        impatient.wait_until_idle()
        assert failure(list, call).code() is grpc.StatusCode.ABORTED
