"""Traces, as a collector gets them."""

import socket
import sys

import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.client import Client, ClientError
from ringgroom_service.server.tracing import Tracing, start_tracing
from tests.support.collector import attributes, collecting
from tests.support.messages import brief
from tests.support.server import running_server
from tests.support.wire import tiny, traffic

TRACE, PARENT = "ab" * 16, "cd" * 8
SERVICE = "ringgroom.v1.PlannerService"


@pytest.mark.parametrize(("protocol", "name"), [("", ""), ("grpc", "planner")])
def test_calls_join_the_callers_trace_and_carry_no_demand_data(protocol, name):
    ring = traffic(prefix="confidential")
    with collecting(protocol) as (collector, variables):
        variables["OTEL_SERVICE_NAME"] = name
        with running_server(env=variables) as server, Client(server.address) as client:
            client.solve(ring, brief(), metadata={"traceparent": f"00-{TRACE}-{PARENT}-01"})
            client.solve(tiny(), metadata={"traceparent": f"00-{'ef' * 16}-{PARENT}-00"})
            client.session(ring, brief()).apply(pb.Change(removed_ids=["confidential0"]))
            ring.demands[0].source = "confidential"
            with pytest.raises(ClientError, match="confidential"):
                client.check_plan(ring, pb.Plan())
            logged = server.log("call ended")[0]

    traces = {}
    for span in collector.spans():
        traces.setdefault(span.trace_id.hex(), []).append(span)
    assert sorted([one.name for one in spans] for spans in traces.values()) == [
        ["queue", "check", f"{SERVICE}/CheckPlan"],
        ["queue", "solve", "queue", "solve", f"{SERVICE}/Reoptimize"],
        ["queue", "solve", f"{SERVICE}/Solve"],
    ]
    queue, solve, call = traces[logged["trace_id"]]
    assert (call.trace_id.hex(), call.parent_span_id.hex()) == (TRACE, PARENT)
    assert queue.parent_span_id == solve.parent_span_id == call.span_id
    assert queue.start_time_unix_nano < solve.start_time_unix_nano < solve.end_time_unix_nano
    assert solve.end_time_unix_nano == pytest.approx(call.end_time_unix_nano, abs=60e9)
    assert attributes(call)["ringgroom.request_id"] == logged["request_id"]
    assert attributes(solve)["ringgroom.status"] == logged["status"]
    assert attributes(collector.batches[0].resource)["service.name"] == (name or "ringgroom")
    assert "confidential" not in str(collector.batches)


def test_a_collector_that_never_answers_delays_neither_calls_nor_the_exit():
    with socket.create_server(("127.0.0.1", 0)) as silent:
        variables = {
            "OTEL_EXPORTER_OTLP_ENDPOINT": f"http://127.0.0.1:{silent.getsockname()[1]}",
            "OTEL_EXPORTER_OTLP_TIMEOUT": "9999",
            "OTEL_BSP_SCHEDULE_DELAY": "1",
            "no_proxy": "127.0.0.1",
        }
        with running_server("--shutdown-grace", 2, env=variables) as server:
            with Client(server.address) as client:
                assert [client.solve(tiny()).summary.adms for _ in range(3)] == [2] * 3
            server.process.terminate()
            assert server.process.wait(20) == 0


@pytest.mark.parametrize(
    ("variables", "reason"),
    [
        ({}, None),
        ({"OTEL_TRACES_EXPORTER": "otlp", "OTEL_SDK_DISABLED": "TRUE"}, None),
        ({"OTEL_TRACES_EXPORTER": "none", "OTEL_EXPORTER_OTLP_ENDPOINT": "unused"}, None),
        ({"OTEL_TRACES_EXPORTER": "zipkin"}, "otlp or none"),
        ({"OTEL_TRACES_EXPORTER": "otlp", "OTEL_EXPORTER_OTLP_PROTOCOL": "x"}, "protobuf or grpc"),
        ({"OTEL_TRACES_EXPORTER": "otlp"}, "ringgroom[otel]"),
    ],
)
def test_it_stays_off_and_says_why_if_it_was_wanted(monkeypatch, caplog, variables, reason):
    monkeypatch.setattr("os.environ", variables)
    if reason == "ringgroom[otel]":
        monkeypatch.setitem(sys.modules, "ringgroom_service.server.tracing.otlp", None)
    assert type(start_tracing()) is Tracing
    assert [reason in one.fields["reason"] for one in caplog.records] == [True] * bool(reason)
