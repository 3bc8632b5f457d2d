"""Failures at exact points, which only a scripted server can give."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from itertools import islice

import grpc
import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom.v1 import planner_pb2_grpc
from ringgroom_service.client import ClientError
from ringgroom_service.server.errors import OverloadedError
from tests.support.messages import demand, problem

RING = problem(demand("a"), demand("b"))
FOUND = pb.Summary(status=pb.STATUS_FEASIBLE)
DONE = pb.Update(done={"status": pb.STATUS_FEASIBLE, "stop_reason": pb.STOP_REASON_TIME_LIMIT})


class Scripted(planner_pb2_grpc.PlannerServiceServicer):
    """Hands each call to the next of its scripts, and the last script to all later calls."""

    def __init__(self, scripts):
        self.scripts, self.calls = scripts, 0

    def play(self, request, context):
        self.calls += 1
        return self.scripts[min(self.calls, len(self.scripts)) - 1](request, context)

    Solve = StreamSolve = Reoptimize = CheckPlan = ImportInventory = Consolidate = play


@pytest.fixture
def scripted(connect):
    return partial(_scripted, connect)


@contextmanager
def _scripted(connect, *scripts, retry_time=30):
    servicer, server = Scripted(scripts), grpc.server(ThreadPoolExecutor(4))
    planner_pb2_grpc.add_PlannerServiceServicer_to_server(servicer, server)
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    try:
        with connect(f"127.0.0.1:{port}", retry_time=retry_time) as client:
            yield client, servicer
    finally:
        server.stop(None)


def busy(_, context):
    error = OverloadedError("busy")
    context.set_trailing_metadata(error.metadata)
    context.abort(error.code, error.message)


def failing(code):
    return lambda _, context: context.abort(code, "failed")


def delta(*names, summary=FOUND, wavelength=1):
    assigned = [
        pb.Assignment(demand_id=one, circuit=1, legs=[{"wavelength": wavelength}]) for one in names
    ]
    return pb.Update(delta=pb.PlanDelta(assigned=assigned, summary=summary))


def wavelengths(plan):
    return {one.demand_id: one.legs[0].wavelength for one in plan.assignments}


def test_a_call_follows_the_servers_advice(scripted):
    with scripted(busy, lambda *_: pb.SolveResponse(summary=FOUND)) as (client, _):
        assert client.solve(RING).summary == FOUND


@pytest.mark.parametrize(("retry_time", "timeout"), [(0.5, None), (30, 0.99)])
def test_advice_beyond_the_time_allowed_goes_to_the_caller(scripted, retry_time, timeout):
    with (
        scripted(busy, retry_time=retry_time) as (client, server),
        pytest.raises(ClientError) as caught,
    ):
        client.solve(RING, timeout=timeout)
    assert (caught.value.code, caught.value.retry_after) == (grpc.StatusCode.RESOURCE_EXHAUSTED, 1)
    assert server.calls == 1


@pytest.mark.parametrize(
    "call",
    [
        lambda client: client.solve(RING, timeout=100),
        lambda client: client.solve(RING, on_progress=str, timeout=100),
        lambda client: client.check_plan(RING, pb.Plan(), timeout=100),
        lambda client: client.import_inventory(pb.ImportInventoryRequest(), timeout=100),
    ],
)
def test_each_try_tells_the_server_its_deadline(scripted, call):
    remaining = []

    def note(_, context):
        remaining.append(context.time_remaining())
        context.abort(grpc.StatusCode.UNAVAILABLE, "failed")

    with scripted(note) as (client, _), pytest.raises(ClientError):
        call(client)
    assert remaining == [pytest.approx(100, abs=30)] * 3


@pytest.mark.parametrize(
    ("code", "calls"), [(grpc.StatusCode.UNAVAILABLE, 3), (grpc.StatusCode.RESOURCE_EXHAUSTED, 1)]
)
def test_without_advice_only_an_unavailable_server_is_tried_again(scripted, code, calls):
    with scripted(failing(code)) as (client, server), pytest.raises(ClientError) as caught:
        client.solve(RING)
    assert (caught.value.code, server.calls) == (code, calls)


def dying(*updates):
    def script(_, context):
        yield from (pb.StreamSolveResponse(update=update) for update in updates)
        context.abort(grpc.StatusCode.UNAVAILABLE, "lost")

    return script


def test_a_stream_lost_before_a_whole_plan_starts_afresh(scripted):
    with scripted(dying(delta("a", summary=None)), dying(delta("b"), DONE)) as (client, _):
        assert wavelengths(client.solve(RING, on_progress=str).plan) == {"b": 1}


def test_a_stream_lost_after_a_plan_fails_and_keeps_that_plan(scripted):
    with scripted(dying(delta("a", "b"), delta("a", summary=None, wavelength=2))) as (client, _):
        stream = client.stream(RING)
        with pytest.raises(ClientError, match="lost"):
            list(stream)
    assert wavelengths(stream.response().plan) == {"a": 1, "b": 1}


def test_a_final_plan_is_no_answer_until_its_migration_and_done_have_come(scripted):
    script = dying(delta("a", "b", summary=DONE.done), pb.Update(migration={"steps": [{}]}))
    with scripted(script) as (client, _), pytest.raises(ClientError, match="lost"):
        client.solve(RING, on_progress=str)


def replying(received, *answers):
    """Answers each request with its updates, and then ends the stream."""

    def script(requests, _):
        for updates, request in zip(answers, islice(requests, len(answers)), strict=False):
            received.append(request)
            for update in updates:
                yield pb.ReoptimizeResponse(sequence=request.sequence, update=update)

    return script


def test_a_session_resumes_from_what_was_acknowledged_and_resends_the_rest(scripted):
    first, second = pb.Change(upserted=[demand("c")]), pb.Change(upserted=[demand("d")])
    unfinished = [delta("a", "d", wavelength=9), pb.Update(migration={"steps": [{}]})]
    resumed = []
    scripts = (
        replying([], [delta("a", "b"), DONE], [delta("c"), DONE], unfinished),
        busy,
        replying(resumed, [delta("a", "b", "c"), DONE], [delta("d", wavelength=2), DONE]),
    )
    options = pb.Options(seed=5, algorithm="two-phase")
    with scripted(*scripts) as (client, _), client.session(RING, options) as session:
        acknowledged = session.apply(first)
        answer = session.apply(second)
    assert resumed[0].start == pb.SolveRequest(
        problem=problem(*map(demand, "abc")),
        options=pb.Options(seed=5),
        baseline=pb.Baseline(plan=acknowledged.plan, max_moves=0),
    )
    assert resumed[1].change == second
    assert wavelengths(answer.plan) == {"a": 1, "b": 1, "c": 1, "d": 2}
    assert not answer.migration.steps


def test_a_change_that_ends_every_stream_fails_in_the_end_and_the_session_goes_on(scripted):
    start = [delta("a", "b"), DONE]
    with (
        scripted(replying([], start, []), retry_time=0.5) as (client, server),
        client.session(RING) as session,
    ):
        with pytest.raises(ClientError) as caught:
            session.apply(pb.Change(removed_ids=["a"]))
        assert caught.value.code is grpc.StatusCode.UNAVAILABLE
        assert session.problem() == RING
        server.scripts = [replying([], start, [delta("c"), DONE])]
        answer = session.apply(pb.Change(upserted=[demand("c")]))
    assert wavelengths(answer.plan).keys() == set("abc")


def windows(*updates, then=None):
    def script(_, context):
        yield from (pb.ConsolidateResponse(update=update) for update in updates)
        if then:
            context.abort(then, "lost")

    return script


def test_a_programme_lost_before_its_first_window_starts_afresh(scripted):
    lost = windows(delta("a", "b", wavelength=9), then=grpc.StatusCode.UNAVAILABLE)
    whole = windows(delta("a", "b"), DONE, delta("b", wavelength=2), DONE)
    with scripted(lost, whole) as (client, _):
        plans = [wavelengths(one.plan) for one in client.consolidate(RING, moves_per_window=1)]
    assert plans == [{"a": 1, "b": 1}, {"a": 1, "b": 2}]


def test_a_programme_lost_between_windows_is_not_taken_for_a_whole_one(scripted):
    with scripted(windows(delta("a", "b"), DONE, then=grpc.StatusCode.UNAVAILABLE)) as (client, _):
        programme = iter(client.consolidate(RING, moves_per_window=1))
        assert wavelengths(next(programme).plan) == {"a": 1, "b": 1}
        with pytest.raises(ClientError, match="lost"):
            next(programme)
