"""Both clients against a real server."""

import subprocess
import sys
from concurrent.futures import wait

import grpc
import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.client import ClientError, RejectedError
from tests.support.messages import brief, demand, problem, traffic
from tests.support.replay import by_circuit
from tests.support.server import running_server, wait_until


def test_the_client_loads_none_of_the_solvers_libraries(server):
    script = """
import sys
from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.client import Client

problem = pb.Problem(ring={"nodes": "AB", "architecture": 2}, granularity={"line_rate": "OC-3"})
with Client(sys.argv[1]) as client, client.session(problem) as session:
    session.apply(pb.Change(upserted=[{"id": "x", "source": "A", "target": "B", "rate": "DS3"}]))
    client.solve(session.problem(), on_progress=str)
print(*sys.modules)
"""
    loaded = subprocess.check_output([sys.executable, "-c", script, server.address], text=True)
    assert "grpc" in loaded.split()
    assert {"numpy", "numba", "highspy", "networkx", "ringgroom_solver"}.isdisjoint(loaded.split())


def test_a_plan_rebuilt_from_deltas_is_the_one_that_solve_returns(client):
    ring, summaries = problem(*traffic(60)), []
    streamed = client.solve(ring, brief(), on_progress=summaries.append)
    assert streamed.plan == client.solve(ring, brief()).plan
    assert streamed.summary == summaries[-1]
    assert streamed.summary.stop_reason
    assert client.check_plan(ring, streamed.plan).adms == streamed.summary.adms


def test_a_cancelled_stream_keeps_its_best_plan(client):
    ring = problem(*traffic(600), slots=12)
    stream = client.stream(ring, pb.Options(time_limit={"seconds": 200}))
    assert stream.response() == pb.SolveResponse(summary={"status": pb.STATUS_UNKNOWN})
    for _ in stream:
        stream.cancel()
    assert stream.response().summary.stop_reason == pb.STOP_REASON_CANCELLED
    assert client.check_plan(ring, stream.response().plan).valid


@pytest.mark.parametrize(
    ("call", "prefix"),
    [
        (lambda client, ring: client.solve(ring), ""),
        (lambda client, ring: list(client.stream(ring)), ""),
        (lambda client, ring: client.check_plan(ring, pb.Plan()), ""),
        (lambda client, ring: client.session(ring), "start."),
    ],
)
def test_a_refusal_lists_the_faulty_fields(server, client, call, prefix):
    with pytest.raises(ClientError) as caught:
        call(client, problem(demand("x", "AZ"), demand("x")))
    assert caught.value.code is grpc.StatusCode.INVALID_ARGUMENT
    assert [field for field, _ in caught.value.violations] == [
        f"{prefix}problem.demands[0].target",
        f"{prefix}problem.demands[1].id",
    ]
    assert caught.value.request_id in [entry["request_id"] for entry in server.log("call ended")]


def test_an_inventory_is_imported(client):
    table = pb.ImportInventoryRequest(
        files=[{"name": "ring.csv", "content": b"id,source,target,rate\nx,A,C,OC-3\n"}],
        settings=problem(line_rate="OC-48"),
    )
    assert [one.id for one in client.import_inventory(table).problem.demands] == ["x"]


def test_a_session_with_no_plan_does_not_start(client):
    with pytest.raises(RejectedError, match="wavelength"):
        client.session(problem(demand("x", count=99), max_wavelengths=1), brief())


def test_pipelined_changes_are_answered_in_order_around_a_rejection(client):
    with client.session(problem(), brief()) as session:
        changes = [pb.Change(upserted=[one]) for one in traffic(20)]
        changes[10].upserted[0].source = "Z"
        futures = [session.submit(change) for change in changes]
        assert "'d10'" in futures.pop(10).exception().reason
        assert [len(one.result().plan.assignments) for one in futures] == list(range(1, 20))
        assert session.response() == futures[-1].result()
        assert client.check_plan(session.problem(), session.response().plan).valid


def test_closing_a_session_settles_every_change(client):
    with client.session(problem(), brief()) as session:
        futures = [session.submit(pb.Change(upserted=[one])) for one in traffic(50)]
    wait(futures)
    failures = [one.exception().code for one in futures if one.exception()]
    assert set(failures) <= {grpc.StatusCode.CANCELLED}
    assert len(session.problem().demands) == 50 - len(failures)
    with pytest.raises(ClientError, match="closed"):
        session.submit(pb.Change())


def test_a_session_outlives_idle_streams_with_its_slots_and_its_plan(connect):
    """The DS1 sets the slot rate, and is gone by the time that the session resumes."""
    ring = problem(
        demand("small", "BE", rate="DS1"), demand("large", rate="DS3"), line_rate="OC-48"
    )
    with (
        running_server("--idle-timeout", 1, "--workers", 1) as server,
        connect(server.address) as client,
        client.session(ring, brief()) as session,
    ):
        before = by_circuit(session.apply(pb.Change(removed_ids=["small"])).plan)
        wait_until(lambda: server.metric("open_streams") == 0)
        after = session.apply(pb.Change(upserted=[demand("more", "DF", rate="DS3")]))
        assert by_circuit(after.plan)["large", 1] == before["large", 1]
        assert [step.demand_id for step in after.migration.steps] == ["more"]
        assert client.check_plan(session.problem(), after.plan).valid
        assert [server.metric(f"adms_{name}_total") for name in ("freed", "installed")] == [2, 2]
        assert session.problem().granularity.slot_rate == after.summary.slot_rate == "VT1.5"
    assert not ring.granularity.slot_rate


@pytest.mark.parametrize(
    ("limit", "blocked"), [("max_wavelengths", "AC"), ("max_adms_per_wavelength", "AB")]
)
def test_a_change_can_take_the_advice_to_raise_a_limit(client, limit, blocked):
    ring = problem(demand("x", count=2), max_wavelengths=1, max_adms_per_wavelength=2)
    change = pb.Change(upserted=[demand("y", blocked, count=8 if blocked == "AC" else 1)])
    with client.session(ring, brief()) as session:
        with pytest.raises(RejectedError, match="wavelength"):
            session.apply(change)
        before = by_circuit(session.response().plan)
        setattr(change, limit, 3)
        answer = session.apply(change)
        assert before.items() <= by_circuit(answer.plan).items()
        assert getattr(session.problem().ring, limit) == getattr(answer.plan.ring, limit) == 3
        assert client.check_plan(session.problem(), answer.plan).valid
        with pytest.raises(RejectedError, match=f"change.{limit}: is 2, but the ring's is 3"):
            session.apply(pb.Change(**{limit: 2}))
        session.apply(pb.Change(**{limit: 0}))
        assert getattr(session.problem().ring, limit) == 0
