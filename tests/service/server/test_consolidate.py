"""Consolidate: its windows, and the deadlines, cancelling, limits and metrics that it shares."""

import grpc
import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.client import Client
from tests.support.clients import async_client
from tests.support.server import running_server, wait_until
from tests.support.wire import (
    FOR_EVER,
    failure,
    hard,
    planner,
    scattered,
    traffic,
    violations,
    windows,
)

RING = traffic(nodes=5, demands=12, slots=4)


def request_for(problem=RING, moves_per_window=3, options=None, **fields):
    return pb.ConsolidateRequest(
        problem=problem,
        options=options or {"work_limit": 0.3},
        baseline=scattered(problem),
        moves_per_window=moves_per_window,
        **fields,
    )


def endless():
    return request_for(hard(), 40, {"time_limit": {"seconds": FOR_EVER}})


def test_each_window_follows_from_the_one_before_and_the_programme_counts_once(server, stub):
    names = ("solves_total", "first_plan_seconds_count", "moves_total")
    names += ("adms_freed_total", "adms_installed_total")
    before, request = [server.metric(name) for name in names], request_for()
    programme = windows(request, stub.Consolidate(request))
    assert len(programme) > 1
    assert programme[-1].summary.adms < programme[0].summary.adms < 24
    assert {one.summary.baseline_adms for one in programme} == {24}
    assert [server.metric(name) - old for name, old in zip(names, before, strict=True)] == [
        1,
        1,
        sum(one.summary.moves for one in programme),
        sum(len(one.migration.adms_freed) for one in programme),
        sum(len(one.migration.adms_to_install) for one in programme),
    ]


@pytest.mark.parametrize("connect", [Client, async_client])
def test_a_client_gives_each_window_whole(server, stub, connect):
    request = request_for(max_windows=2)
    for number in range(1, 13):
        request.baseline.plan.wavelengths.add(number=number, name=f"R{number}")
    expected = windows(request, stub.Consolidate(request))
    with connect(server.address) as client:
        arguments = RING, request.options, request.baseline
        limits = {"moves_per_window": 3, "max_windows": 2, "timeout": FOR_EVER}
        got = list(client.consolidate(*arguments, **limits, metadata={"x-request-id": "windows"}))
    assert len(got) == 2
    for window, on_the_wire in zip(got, expected, strict=True):
        assert window.migration == on_the_wire.migration
        assert client_order(window.plan) == client_order(on_the_wire.plan)
        assert window.plan.ring == RING.ring
        in_use = sorted({one.legs[0].wavelength for one in window.plan.assignments})
        assert [one.name for one in window.plan.wavelengths] == [f"R{n}" for n in in_use]
    entry = server.log("call ended")[-1]
    assert (entry["request_id"], entry["method"], entry["code"]) == ("windows", "Consolidate", "OK")


def client_order(plan):
    return sorted(plan.assignments, key=lambda one: one.demand_id)


def test_a_programme_that_cannot_be_made_is_an_answer(stub):
    request = request_for()
    request.baseline.max_moves = 0
    request.baseline.retire.add(wavelength=1)
    [reply] = stub.Consolidate(request)
    assert (reply.window, reply.update.done.status) == (1, pb.STATUS_INFEASIBLE)
    assert reply.update.done.no_plan_reason


def test_what_is_required_is_named(stub):
    error = failure(list, stub.Consolidate(pb.ConsolidateRequest(problem=RING)))
    assert [field for field, _ in violations(error)] == ["baseline", "moves_per_window"]


def test_a_deadline_shortens_the_time_limit(stub):
    programme = windows(endless(), stub.Consolidate(endless(), timeout=5))
    assert {one.summary.stop_reason for one in programme} <= {
        pb.STOP_REASON_TIME_LIMIT,
        pb.STOP_REASON_PROVED,
    }


def test_it_is_an_open_stream_until_a_cancel_frees_its_worker(server):
    with Client(server.address) as client:
        request = endless()
        call = client.consolidate(hard(), request.options, request.baseline, moves_per_window=40)
        wait_until(lambda: server.metric("busy_workers"))
        assert server.metric("open_streams", method="Consolidate") == 1
        call.cancel()
        assert list(call) == []
        server.wait_until_idle()


def test_it_queues_and_fails_and_shuts_down_as_a_solve_does():
    flags = "--workers", 1, "--max-queue", 0, "--shutdown-grace", 40
    with running_server(*flags) as server, planner(server.address) as stub:
        call = stub.Consolidate(endless())
        worker = server.busy_worker()
        assert failure(list, stub.Consolidate(request_for())).code().name == "RESOURCE_EXHAUSTED"
        worker.kill()
        assert failure(list, call).code() is grpc.StatusCode.UNAVAILABLE

        server.wait_until_idle()
        call = stub.Consolidate(endless())
        server.busy_worker()
        server.process.terminate()
        programme = windows(endless(), call)
    assert {one.summary.stop_reason for one in programme} == {pb.STOP_REASON_SHUTDOWN}
