"""The life of a Reoptimize stream: order, rejections, bursts and sharing the workers."""

from contextlib import ExitStack

import grpc
import pytest

from ringgroom.v1 import planner_pb2 as pb
from tests.support.server import wait_until
from tests.support.wire import (
    FOR_EVER,
    Stream,
    failure,
    hard,
    scattered,
    solve_request,
    stream_request,
    tiny,
    traffic,
    violations,
)

ANY_MOVES = 10_000


@pytest.fixture
def stream(stub):
    with Stream(stub) as stream:
        yield stream


def test_a_change_moves_nothing_by_default(stream):
    problem = traffic()
    stream.start(problem)
    before = dict(stream.follower.circuits)
    del problem.demands[0], before["d0", 1]
    problem.demands[0].count = 2
    stream.send(change={"removed_ids": ["d0"], "upserted": problem.demands[:1]})
    assert stream.done(problem).moves == 0
    assert stream.follower.circuits.keys() - before.keys() == {("d1", 2)}
    assert all(stream.follower.circuits[key] == before[key] for key in before)
    stream.end()
    assert list(stream.call) == []


@pytest.mark.parametrize(("pinned", "max_moves"), [(False, 0), (True, ANY_MOVES)])
def test_a_change_with_nothing_to_do_gets_a_delta_and_needs_no_search(stream, pinned, max_moves):
    problem = hard()
    for demand in problem.demands:
        demand.pinned = pinned
    start = stream.start(problem)
    stream.send(change={"max_moves": max_moves, "time_limit": {"seconds": FOR_EVER}})
    first, *_, done = stream.summaries(problem)
    assert first.adms == done.adms == start.adms
    assert (done.stop_reason, done.moves) == (pb.STOP_REASON_PROVED, 0)


def test_moves_are_spent_and_counted(server, stream):
    before = server.metric("moves_total"), server.metric("change_latency_seconds_count")
    request = solve_request(traffic(), baseline=scattered(traffic()))
    request.baseline.max_moves = 0
    request.options.work_limit = 0.05
    stream.send(start=request)
    start = stream.done(request.problem)
    stream.send(change={"max_moves": 5})
    done = stream.done(request.problem)
    assert 0 < done.moves <= 5
    assert done.adms < start.adms
    after = server.metric("moves_total"), server.metric("change_latency_seconds_count")
    assert after == (before[0] + done.moves, before[1] + 1)


@pytest.mark.parametrize(
    ("command", "kind", "reason"),
    [
        ({"change": {"upserted": [{"id": "x", "source": "N0", "target": "?"}]}}, "invalid", "'x'"),
        ({"change": {"removed_ids": ["x"]}}, "invalid", "change.removed_ids[0]"),
        ({"change": {"time_limit": {"seconds": -1}}}, "invalid", "change.time_limit"),
        ({"change": {}, "sequence": 1}, "invalid", "use more than 1"),
        ({"start": {}}, "invalid", "must be a change"),
        ({}, "invalid", "must be a change"),
        (
            {"change": {"upserted": [{"id": "big", "source": "N0", "target": "N1", "count": 99}]}},
            "no_fit",
            "big",
        ),
    ],
)
def test_a_rejection_leaves_the_stream_as_it_was(server, stream, command, kind, reason):
    problem = tiny()
    problem.ring.max_wavelengths = 1
    stream.start(problem)
    before = server.metric("rejections_total", reason=kind)
    stream.send(**command)
    assert reason in stream.rejection()
    assert server.metric("rejections_total", reason=kind) == before + 1
    assert stream.done(stream.add_demand(problem)).moves == 0


@pytest.mark.parametrize(
    ("command", "field"), [({"change": {}}, "start"), ({"start": {}}, "start.problem.ring")]
)
def test_a_faulty_start_ends_the_stream(stream, command, field):
    stream.send(**command)
    assert violations(failure(next, stream.call))[0][0].startswith(field)


def test_a_start_with_no_plan_is_rejected_and_ends_the_stream(stream):
    problem = traffic(slots=1)
    problem.ring.max_wavelengths = 1
    stream.send(start=solve_request(problem))
    assert "wavelength" in stream.rejection()
    assert failure(next, stream.call).code() is grpc.StatusCode.FAILED_PRECONDITION


def test_each_change_of_a_burst_cuts_short_the_one_before_and_all_are_answered(stream):
    problems = [hard()]
    stream.send(start=solve_request(problems[0]))
    for _ in range(20):
        problems.append(stream.add_demand(problems[-1], FOR_EVER, ANY_MOVES))
    last = stream.add_demand(problems[-1], 0, ANY_MOVES)
    stream.end()
    assert {stream.done(one).stop_reason for one in problems} == {pb.STOP_REASON_SUPERSEDED}
    assert stream.done(last).stop_reason == pb.STOP_REASON_TIME_LIMIT


def test_changes_pass_long_solves_and_take_turns_with_each_other(server, stub):
    workers = int(server.metric("limit", setting="workers"))
    solves = [stub.StreamSolve(stream_request(hard())) for _ in range(workers + 1)]
    wait_until(lambda: server.metric("queue_length") == 1)
    with Stream(stub) as greedy, Stream(stub) as brief:
        greedy.start(hard())
        brief.start(tiny())
        polishing = greedy.summaries(greedy.add_demand(hard(), FOR_EVER, ANY_MOVES))
        next(polishing)
        assert brief.done(brief.add_demand(tiny())).moves == 0
        assert list(polishing)[-1].stop_reason == pb.STOP_REASON_TIME_LIMIT
    assert server.metric("queue_length") == 1
    for call in solves:
        call.cancel()


def test_200_idle_streams_hold_no_worker_and_all_answer_at_once(server, stub):
    with ExitStack() as stack:
        streams = [stack.enter_context(Stream(stub)) for _ in range(200)]
        for stream in streams:
            stream.send(start=solve_request(tiny()))
        for stream in streams:
            stream.done(tiny())
        assert server.metric("open_streams", method="Reoptimize") == 200
        assert server.metric("busy_workers") == 0
        changed = [stream.add_demand(tiny()) for stream in streams]
        for stream, problem in zip(streams, changed, strict=True):
            assert stream.done(problem).moves == 0
