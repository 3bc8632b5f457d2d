"""Who called, and how much of the server one caller may hold."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import grpc
import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.client import Client, ClientError
from tests.support.server import running_server, wait_until
from tests.support.wire import FOR_EVER, failure, hard, planner, solve_request, tiny

TOKENS = """\
# name: billing
secret-1
secret 2

#Name:  Field Ops
# until June
secret-3
# name: billing
secret-4
# name: once secret-5
secret-5
"""
ENDLESS = pb.Options(time_limit={"seconds": FOR_EVER})


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    tokens = tmp_path_factory.mktemp("callers") / "tokens"
    tokens.write_text(TOKENS)
    limits = "--caller-share", 0.5, "--max-queue", 4, "--max-streams", 8
    with running_server("--token-file", tokens, *limits) as started:
        yield started


@contextmanager
def calling(server, *tokens):
    with ExitStack() as stack:
        yield [stack.enter_context(Client(server.address, token=it, retry_time=0)) for it in tokens]
    server.wait_until_idle()


def refusal(call, *arguments):
    with pytest.raises(ClientError) as caught:
        call(*arguments)
    assert (caught.value.code, caught.value.retry_after) == (grpc.StatusCode.RESOURCE_EXHAUSTED, 1)
    return str(caught.value)


@pytest.mark.parametrize(
    ("token", "name"),
    [
        ("secret-1", "billing"),
        ("secret 2", "token on line 3"),
        ("secret-3", "Field Ops"),
        ("secret-5", "token on line 11"),
    ],
)
def test_the_log_names_the_token_and_never_shows_it(server, token, name):
    with calling(server, "secret-4") as [client]:
        client.solve(tiny(), metadata={"authorization": f"Bearer {token}"})
    entry = server.log("call ended")[-1]
    assert (entry["caller"], entry["peer"]) == (name, "127.0.0.1")
    assert "secret" not in server.output()


def test_a_caller_at_its_share_of_workers_and_queue_leaves_the_rest_to_others(server):
    with calling(server, "secret-1", "secret-4", "secret-3") as [greedy, its_other_token, modest]:
        solves = [greedy.stream(hard(), ENDLESS)]
        next(iter(solves[0]))
        solves += [greedy.stream(hard(), ENDLESS) for _ in range(2)]
        wait_until(lambda: server.metric("queue_length") == 2)
        assert server.metric("busy_workers") == 1
        assert "this caller has its share" in refusal(its_other_token.solve, tiny())
        assert modest.solve(tiny()).summary.status == pb.STATUS_OPTIMAL
    [entry] = [one for one in server.log("call ended") if "queue" in one.get("reason", "")]
    assert (entry["caller"], entry["level"]) == ("billing", "warning")


def test_a_caller_at_its_share_of_streams_leaves_the_rest_to_others(server):
    with calling(server, "secret-1", "secret-3") as [greedy, modest]:
        sessions = [greedy.session(tiny()) for _ in range(4)]
        assert "its share of 4 open streams" in refusal(greedy.session, tiny())
        modest.session(tiny())
        sessions[0].close()
        wait_until(lambda: server.metric("open_streams") == 4)
        greedy.session(tiny())


def test_a_flood_of_refusals_is_slowed_and_still_gets_its_advice(server):
    with calling(server, "secret-1") as [greedy], ThreadPoolExecutor(50) as threads:
        for _ in range(4):
            greedy.session(tiny())

        def seconds_to_refuse(_):
            began = time.monotonic()
            refusal(list, greedy.stream(tiny()))
            return time.monotonic() - began

        assert sum(seconds >= 0.4 for seconds in threads.map(seconds_to_refuse, range(50))) >= 10


def test_changes_leave_a_worker_to_others_too(server):
    with calling(server, "secret-1", "secret-3") as [greedy, modest]:
        sessions = [greedy.session(hard(), pb.Options(time_limit={})) for _ in range(3)]
        endless = pb.Change(max_moves=999, time_limit=ENDLESS.time_limit)
        futures = [session.submit(endless) for session in sessions]
        wait_until(lambda: any(one.done() for one in futures))  # cut short for the third
        assert modest.solve(tiny()).summary.status == pb.STATUS_OPTIMAL


def test_strangers_are_logged_at_a_bounded_rate_and_all_are_counted(server):
    """The last test of this server, whose end flushes the count."""
    with planner(server.address) as stub:
        for _ in range(200):
            failure(
                stub.Solve, solve_request(tiny()), metadata=[("authorization", "Bearer secret")]
            )
    assert server.metric("calls_total", code="UNAUTHENTICATED") == 200
    server.process.terminate()
    server.process.wait()
    logged = [one for one in server.log("call ended") if one["code"] == "UNAUTHENTICATED"]
    assert {one["caller"] for one in logged} == {"127.0.0.1"}
    assert 20 <= len(logged) < 100
    counts = server.log("refusals not logged")
    assert (
        len(logged) + sum(one["count"] for one in counts if one["code"] == "UNAUTHENTICATED") == 200
    )
    assert "secret" not in server.output()
