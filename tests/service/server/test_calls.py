"""Each RPC's answers and errors, as a caller with default settings gets them."""

import io

import grpc
import openpyxl
import pytest
from google.protobuf.descriptor_pool import DescriptorPool
from grpc_reflection.v1alpha import reflection_pb2
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)

from ringgroom.v1 import planner_pb2 as pb
from tests.support.messages import brief
from tests.support.server import wait_until
from tests.support.wire import (
    failure,
    hard,
    health,
    open_channel,
    require_valid,
    solve_request,
    stream_request,
    summaries,
    tiny,
    traffic,
    violations,
)

SERVICE = "ringgroom.v1.PlannerService"


def test_solve_gives_a_valid_plan(stub):
    problem = traffic()
    response = stub.Solve(pb.SolveRequest(problem=problem, options=brief()))
    require_valid(problem, response.plan, response.summary)
    assert not response.HasField("migration")


def test_no_demands_is_an_empty_optimal_plan(stub):
    problem = traffic(demands=0)
    response = stub.Solve(solve_request(problem))
    assert response.summary.status == pb.STATUS_OPTIMAL
    assert response.HasField("plan")
    first, *_, done = summaries(problem, stub.StreamSolve(stream_request(problem)))
    assert (first.adms, done.status) == (0, pb.STATUS_OPTIMAL)


@pytest.mark.parametrize(
    ("granularity", "rate", "slots"),
    [
        ({"line_rate": "OC-48"}, "DS3", (48, "STS-1")),
        ({"line_rate": "OC-48"}, "DS1", (1344, "VT1.5")),
        ({"slots_per_wavelength": 7}, None, (7, "")),
    ],
)
def test_every_summary_says_what_a_slot_is(stub, granularity, rate, slots):
    demand = pb.Demand(id="one", source="N0", target="N1", rate=rate)
    problem = pb.Problem(ring=tiny().ring, granularity=granularity, demands=[demand])
    seen = [stub.Solve(solve_request(problem)).summary]
    seen += summaries(problem, stub.StreamSolve(stream_request(problem)))
    assert {(one.slots_per_wavelength, one.slot_rate) for one in seen} == {slots}


def test_a_stream_improves_until_it_is_cancelled(stub):
    call = stub.StreamSolve(stream_request(hard()))
    seen = summaries(hard(), call)
    first = next(seen)
    assert any(summary.adms < first.adms for summary in seen)
    call.cancel()


def test_an_infeasible_problem_is_an_answer(stub):
    problem = traffic(slots=1)
    problem.ring.max_wavelengths = 1
    [done] = summaries(problem, stub.StreamSolve(stream_request(problem)))
    assert done.status == pb.STATUS_INFEASIBLE
    assert done.no_plan_reason
    assert not stub.Solve(solve_request(problem)).HasField("plan")


def test_a_plan_past_the_default_message_limit_streams_in_parts(stub):
    problem = traffic(demands=20_000, slots=1, architecture="CLOCKWISE", prefix="x" * 220)
    replies = list(stub.StreamSolve(stream_request(problem, 0)))
    assert sum(reply.ByteSize() for reply in replies) > 4 << 20
    assert list(summaries(problem, replies))[-1].adms > 0


def test_a_deadline_shortens_the_time_limit(stub):
    response = stub.Solve(solve_request(hard()), timeout=2.5)
    require_valid(hard(), response.plan, response.summary)
    assert response.summary.stop_reason == pb.STOP_REASON_TIME_LIMIT


def test_a_baseline_gets_a_migration(stub):
    problem = traffic()
    baseline = pb.Baseline(plan=stub.Solve(solve_request(problem, 0)).plan, max_moves=0)
    problem.demands.add(id="new", source="N0", target="N1")
    unary = stub.Solve(solve_request(problem, 0.1, baseline=baseline))
    *_, last = stub.StreamSolve(stream_request(problem, 0.1, baseline=baseline))
    for migration in (unary.migration, last.update.migration):
        assert [(s.kind, s.demand_id) for s in migration.steps] == [(pb.STEP_KIND_ADD, "new")]


def test_every_faulty_field_is_named(stub):
    problem = traffic(demands=3)
    problem.demands[0].source = "n1x"
    problem.demands[2].id = "d1"
    request = stream_request(problem)
    request.options.gap_limit = 7
    found = dict(violations(failure(list, stub.StreamSolve(request))))
    fields = {"problem.demands[0].source", "problem.demands[2].id", "options.gap_limit"}
    assert found.keys() == fields
    assert "'N1'" in found["problem.demands[0].source"]


@pytest.mark.parametrize("name", ["nowhere", "東" * 200])
def test_many_faults_fit_a_default_client_and_the_rest_are_counted(stub, name):
    problem = traffic(demands=300)
    for demand in problem.demands:
        demand.source = name
    for _ in range(10):  # past its soft limit, a client drops metadata at random
        *listed, (_, rest) = violations(failure(stub.Solve, solve_request(problem)))
        assert listed[0][0] == "problem.demands[0].source"
        assert rest.startswith(f"{300 - len(listed)} more faults")


def test_bytes_that_are_no_request_are_refused(server):
    with open_channel(server.address) as channel:
        garbled = failure(channel.unary_unary(f"/{SERVICE}/Solve"), b"\xff\xff")
        missing = failure(channel.stream_unary(f"/{SERVICE}/Solve"), iter([]))
    assert "SolveRequest" in violations(garbled)[0][1]
    assert "no request" in violations(missing)[0][1]


def test_check_plan(stub):
    problem = traffic()
    plan = stub.Solve(solve_request(problem, 0)).plan
    assert stub.CheckPlan(pb.CheckPlanRequest(problem=problem, plan=plan)).valid
    del plan.assignments[0]
    assert "d0#1" in stub.CheckPlan(pb.CheckPlanRequest(problem=problem, plan=plan)).violations[0]


def test_import_inventory_reads_a_workbook_and_refuses_a_damaged_one(stub):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["id", "source", "target"])
    book.active.append(["c1", "N0", "N1"])
    book.save(saved)
    request = pb.ImportInventoryRequest(settings=traffic(demands=0))
    request.files.add(name="circuits.xlsx", content=saved.getvalue())
    assert [demand.id for demand in stub.ImportInventory(request).problem.demands] == ["c1"]
    request.files[0].content = saved.getvalue()[:200]
    assert "damaged" in violations(failure(stub.ImportInventory, request))[0][1]


def test_health_and_both_versions_of_reflection(server):
    with open_channel(server.address) as channel:
        assert {health(channel, name) for name in ("", SERVICE, "liveness")} == {"SERVING"}
        pool = DescriptorPool(ProtoReflectionDescriptorDatabase(channel))
        assert "Reoptimize" in pool.FindServiceByName(SERVICE).methods_by_name
        [reply] = channel.stream_stream(
            "/grpc.reflection.v1.ServerReflection/ServerReflectionInfo",
            reflection_pb2.ServerReflectionRequest.SerializeToString,
            reflection_pb2.ServerReflectionResponse.FromString,
        )(iter([reflection_pb2.ServerReflectionRequest(list_services="")]))
    assert SERVICE in [service.name for service in reply.list_services_response.service]


def test_every_method_of_the_api_is_served(server):
    with open_channel(server.address) as channel:
        for method in pb.DESCRIPTOR.services_by_name["PlannerService"].methods:
            call = channel.unary_stream(f"/{SERVICE}/{method.name}")(b"")
            assert failure(list, call).code() is grpc.StatusCode.INVALID_ARGUMENT


def test_a_cancelled_call_frees_its_worker(server, stub):
    before = server.metric("calls_total", method="Solve", code="CANCELLED")
    call = stub.Solve.future(solve_request(hard()))
    wait_until(lambda: server.metric("busy_workers") == 1)
    call.cancel()
    server.wait_until_idle()
    assert server.metric("calls_total", method="Solve", code="CANCELLED") == before + 1
    assert stub.Solve(solve_request(tiny())).summary.status == pb.STATUS_OPTIMAL
