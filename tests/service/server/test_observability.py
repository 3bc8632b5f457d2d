"""What an operator sees: metrics, logs, and the page that lists them."""

import json
import re
from pathlib import Path

import psutil
import pytest

from ringgroom_service.server.settings import Settings, flag_name
from tests.support.server import wait_until
from tests.support.wire import Stream, failure, solve_request, tiny, traffic

MANUAL = Path(__file__).parents[3] / "docs" / "operations.md"


def test_a_solve_is_counted(server, stub):
    names = ("solve_duration_seconds_count", "first_plan_seconds_count", "final_gap_ratio_count")
    names += ("solves_total", "adms_saved_total", "final_gap_ratio_sum")
    before = [server.metric(name) for name in names]
    request = solve_request(traffic(demands=60))
    request.options.work_limit = 0.2
    summary = stub.Solve(request).summary
    assert summary.adms_saved > 0
    risen = [server.metric(name) - old for name, old in zip(names, before, strict=True)]
    assert risen == pytest.approx([1, 1, 1, 1, summary.adms_saved, summary.gap])


def test_a_request_id_is_taken_or_made_and_comes_back(server, stub):
    for offered, is_kept in [("order-17", True), ('not "plain"', False)]:
        _, call = stub.Solve.with_call(solve_request(tiny()), metadata=[("x-request-id", offered)])
        request_id = dict(call.trailing_metadata())["x-request-id"]
        assert (request_id == offered) == is_kept
        [entry] = [one for one in server.log("call ended") if one["request_id"] == request_id]
        assert (entry["method"], entry["code"], entry["status"]) == ("Solve", "OK", "optimal")


def test_logs_are_json_and_neither_they_nor_metrics_quote_a_request(server, stub):
    problem = traffic(prefix="confidential")
    with Stream(stub) as stream:
        stream.start(problem)
        stream.send(change={"removed_ids": ["confidential-too"]})
        assert "confidential" in stream.rejection()
    problem.demands[0].source = "confidential"
    assert "confidential" in failure(stub.Solve, solve_request(problem)).details()
    wait_until(lambda: server.metric("open_streams") == 0)
    assert "confidential" not in server.output() + server.metrics_text()
    for line in server.output().splitlines():
        assert json.loads(line).keys() >= {"time", "level", "message"}


def test_the_server_loads_no_solver_library_and_workers_load_no_grpc(server, stub):
    stub.Solve(solve_request(tiny()))

    def libraries(process):
        return " ".join(mapping.path for mapping in process.memory_maps())

    assert not re.search("llvmlite|highspy", libraries(psutil.Process(server.process.pid)))
    for worker in server.workers():
        assert "llvmlite" in libraries(worker)
        assert "cygrpc" not in libraries(worker)


def test_the_manual_lists_every_metric_and_setting(server):
    manual = MANUAL.read_text()
    published = set(re.findall(r"^# TYPE (ringgroom_\w+)", server.metrics_text(), re.MULTILINE))
    assert set(re.findall(r"^\| `(ringgroom_\w+)`", manual, re.MULTILINE)) == published
    flags = set(re.findall(r"^\| `(--[\w-]+)", manual, re.MULTILINE))
    assert flags == set(map(flag_name, Settings.model_fields))
