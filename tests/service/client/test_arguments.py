"""Metadata, interceptors and timeouts, and arguments that are refused before they do harm."""

import asyncio
import math

import grpc
import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.client import AsyncClient, Client, ClientError, Tls
from tests.support.messages import brief, demand, problem
from tests.support.server import wait_until

RING = problem(demand("x"))
TABLE = pb.ImportInventoryRequest(
    files=[{"name": "ring.csv", "content": b"id,source,target\nx,A,C\n"}], settings=problem()
)
CALLS = {
    "Solve": lambda client, **more: client.solve(RING, **more),
    "StreamSolve": lambda client, **more: client.solve(RING, on_progress=str, **more),
    "CheckPlan": lambda client, **more: client.check_plan(RING, pb.Plan(), **more),
    "ImportInventory": lambda client, **more: client.import_inventory(TABLE, **more),
}


def logged(server, request_id):
    entries = server.log("call ended")
    return [(one["method"], one["code"]) for one in entries if one["request_id"] == request_id]


@pytest.mark.parametrize("method", CALLS)
@pytest.mark.parametrize("timeout", [math.inf, 1e12])
def test_a_call_takes_its_own_request_id_and_an_endless_timeout(server, client, method, timeout):
    before = logged(server, "mine")
    CALLS[method](client, metadata={"X-Request-Id": "mine"}, timeout=timeout)
    assert logged(server, "mine") == [*before, (method, "OK")]


@pytest.mark.parametrize("closed_by", ["session", "client"])
def test_a_clean_close_is_logged_and_counted_as_ok(server, client, closed_by):
    before = logged(server, "ours"), server.metric("calls_total", method="Reoptimize", code="OK")
    session = client.session(RING, metadata=[("x-request-id", "ours")])
    session.apply(pb.Change(), timeout=math.inf)
    (session if closed_by == "session" else client).close()
    assert wait_until(lambda: logged(server, "ours")[len(before[0]) :]) == [("Reoptimize", "OK")]
    assert server.metric("calls_total", method="Reoptimize", code="OK") == before[1] + 1


def test_a_faulty_argument_leaves_a_session_as_it_was(client):
    with client.session(RING, brief()) as session:
        for attempt in (session.apply, session.submit):
            with pytest.raises(TypeError, match="change must be a Change message, not Demand"):
                attempt(demand("y"))
        with pytest.raises(TypeError, match="timeout must be a number of seconds, not str"):
            session.apply(pb.Change(removed_ids=["x"]), timeout="5")
        session.apply({"upserted": [demand("z")]})
        assert [one.id for one in session.problem().demands] == ["x", "z"]


@pytest.mark.parametrize(
    ("call", "kind", "message"),
    [
        (lambda it: it.solve(demand("x")), TypeError, "problem must be a Problem"),
        (lambda it: it.stream(RING, pb.Baseline()), TypeError, "options must be"),
        (lambda it: it.session(RING, None, pb.Plan()), TypeError, "baseline must be a Baseline"),
        (lambda it: it.check_plan(RING, pb.SolveResponse()), TypeError, "plan must be a Plan"),
        (lambda it: it.import_inventory(RING), TypeError, "request must be"),
        (lambda it: it.solve(RING, on_progress=True), TypeError, "on_progress must be"),
        (lambda it: it.solve(RING, timeout=math.nan), ValueError, "timeout must be"),
        (lambda it: it.solve(RING, metadata=("a", "b")), TypeError, "metadata must be"),
        (lambda it: it.solve(RING, metadata={"a b": "c"}), ValueError, "'a b'"),
        (lambda it: it.session(RING, metadata={"key": "secret\n"}), ValueError, "key must be"),
        (lambda it: it.consolidate(RING, moves_per_window=1.5), TypeError, "moves_per_window"),
        (lambda it: it.consolidate(RING, moves_per_window=-1), ValueError, "moves_per_window"),
    ],
)
def test_a_faulty_argument_is_named(client, call, kind, message):
    with pytest.raises(kind, match=message) as caught:
        call(client)
    assert "secret" not in str(caught.value)


@pytest.mark.parametrize(
    "make",
    [
        lambda connect: connect([]),
        lambda connect: connect("127.0.0.1:1,"),
        lambda connect: connect("127.0.0.1:1", token="with a line end\n"),
        lambda connect: connect("127.0.0.1:1", retry_time=math.nan),
        lambda connect: connect("127.0.0.1:1", interceptors=[print]),
        lambda _: Tls(cert_file="client.pem"),
    ],
)
def test_unusable_settings_are_refused_at_once(connect, make):
    with pytest.raises((ValueError, TypeError), match=r"address|token|key file|retry|intercep"):
        make(connect)


def test_a_timeout_that_has_passed_is_a_deadline_exceeded(client):
    with pytest.raises(ClientError) as caught:
        client.solve(RING, timeout=-1)
    assert caught.value.code is grpc.StatusCode.DEADLINE_EXCEEDED


def naming(base, method, wrap=lambda function: function):
    """An interceptor of one kind of call, which gives each a request id."""

    def intercept(_, proceed, details, request):
        return proceed(details._replace(metadata=(("x-request-id", base.__module__),)), request)

    return type("Naming", (base,), {method: wrap(intercept)})()


def interceptors(module, **more):
    return [
        naming(module.UnaryUnaryClientInterceptor, "intercept_unary_unary", **more),
        naming(module.UnaryStreamClientInterceptor, "intercept_unary_stream", **more),
        naming(module.StreamStreamClientInterceptor, "intercept_stream_stream", **more),
    ]


EVERY_KIND = [("Solve", "OK"), ("StreamSolve", "OK"), ("Reoptimize", "OK")]


def test_blocking_interceptors_see_every_kind_of_call(server):
    with Client(server.address, interceptors=interceptors(grpc)) as client:
        client.solve(RING)
        client.solve(RING, on_progress=str)
        client.session(RING).apply(pb.Change())
    wait_until(lambda: logged(server, "grpc") == EVERY_KIND)


def test_asyncio_interceptors_see_every_kind_of_call(server):
    def as_coroutine(function):
        async def intercept(*arguments):
            return await function(*arguments)

        return intercept

    async def main():
        async with client:
            await client.solve(RING)
            await client.solve(RING, on_progress=str)
            await (await client.session(RING)).apply(pb.Change())

    client = AsyncClient(server.address, interceptors=interceptors(grpc.aio, wrap=as_coroutine))
    asyncio.run(main())  # a loop that did not exist when the client was made
    wait_until(lambda: logged(server, grpc.aio.ClientInterceptor.__module__) == EVERY_KIND)
