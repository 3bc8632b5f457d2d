"""Starting, and every way of stopping."""

import signal

import grpc
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc

from ringgroom.v1 import planner_pb2 as pb
from tests.support.server import has_ended, running_server, wait_until
from tests.support.wire import (
    FOR_EVER,
    Stream,
    failure,
    hard,
    health,
    open_channel,
    planner,
    require_valid,
    solve_request,
    stream_request,
    summaries,
    tiny,
)


def refusal(*flags):
    with running_server(*flags, wait=False) as server:
        assert server.process.wait() == 2
        assert "Traceback" not in server.output()
        return server.output()


def require_all_end(processes):
    assert processes
    wait_until(lambda: all(map(has_ended, processes)))


def test_sigterm_ends_each_call_in_good_order():
    with (
        running_server("--shutdown-grace", 40) as server,
        planner(server.address) as stub,
        open_channel(server.address) as channel,
        Stream(stub) as idle,
        Stream(stub) as changing,
    ):
        watch = health_pb2_grpc.HealthStub(channel).Watch(health_pb2.HealthCheckRequest())
        assert next(watch).status == health_pb2.HealthCheckResponse.SERVING
        idle.start(tiny())
        changing.start(hard())
        unary = stub.Solve.future(solve_request(hard()))
        streamed = summaries(hard(), stub.StreamSolve(stream_request(hard())))
        change = changing.summaries(changing.add_demand(hard(), FOR_EVER, max_moves=999))
        next(streamed), next(change)
        wait_until(lambda: server.metric("busy_workers") == 3)
        queued = stub.Solve.future(solve_request(tiny()))
        wait_until(lambda: server.metric("queue_length") == 1)

        processes = server.descendants()
        for process in (server.process, *processes):  # as systemd does
            process.terminate()
        assert next(watch).status == health_pb2.HealthCheckResponse.NOT_SERVING
        watch.cancel()
        require_valid(hard(), unary.result().plan, unary.result().summary)
        for done in (unary.result().summary, list(streamed)[-1], list(change)[-1]):
            assert done.stop_reason == pb.STOP_REASON_SHUTDOWN
        for error in (queued.exception(), failure(next, idle.call), failure(next, changing.call)):
            assert error.code() is grpc.StatusCode.UNAVAILABLE
            assert "shutting down" in error.details()
        assert server.process.wait() == 0
        require_all_end(processes)


def test_sigterm_gets_the_last_plan_out_even_if_the_worker_is_stuck():
    flags = ("--shutdown-grace", 4, "--health-listen", "127.0.0.1:0")
    with running_server(*flags) as server, planner(server.address) as stub:
        seen = summaries(hard(), stub.StreamSolve(stream_request(hard())))
        next(seen)
        server.busy_worker().suspend()
        server.process.terminate()
        with open_channel(server.health_address) as probes:
            wait_until(lambda: health(probes) == "NOT_SERVING")
            assert health(probes, "liveness") == "SERVING"
        assert failure(stub.Solve, solve_request(tiny())).code() is grpc.StatusCode.UNAVAILABLE
        assert list(seen)[-1].stop_reason == pb.STOP_REASON_SHUTDOWN
        assert server.process.wait() == 0


def test_no_worker_outlives_a_killed_server():
    with running_server() as server, planner(server.address) as stub:
        call = stub.StreamSolve(stream_request(hard()))
        next(call)
        server.busy_worker().suspend()
        processes = server.descendants()
        server.process.kill()
        require_all_end(processes)


@pytest.mark.parametrize(("number", "code"), [(signal.SIGINT, 0), (signal.SIGKILL, -9)])
def test_a_signal_while_kernels_compile_leaves_nothing(tmp_path, number, code):
    with running_server(env={"NUMBA_CACHE_DIR": str(tmp_path)}, wait=False) as server:
        processes = wait_until(server.descendants)
        server.process.send_signal(number)
        assert server.process.wait() == code
        require_all_end(processes)


def test_a_second_server_on_the_same_port_is_refused(server):
    assert f"(RINGGROOM_LISTEN): cannot listen on {server.address}" in refusal(
        "--listen", server.address
    )
    assert "--metrics-listen" in refusal("--metrics-listen", server.metrics_url.split("/")[2])


def test_a_memory_cap_below_a_warm_worker_is_refused():
    assert "before it has a job" in refusal("--worker-memory-mib", 8)
