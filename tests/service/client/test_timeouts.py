"""What becomes of a change or a call that its caller stops waiting for."""

import asyncio
import math

import grpc
import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.client import AsyncClient, ClientError
from tests.support.messages import brief, demand, problem
from tests.support.server import wait_until
from tests.support.wire import FOR_EVER, hard


def adding(name):
    return pb.Change(upserted=[demand(name)])


def ids(session):
    return [one.id for one in session.problem().demands]


def test_a_timeout_shortens_the_search_of_a_change(client):
    endless = pb.Change(max_moves=999, time_limit={"seconds": FOR_EVER})
    with client.session(hard(), pb.Options(time_limit={})) as session:
        assert session.apply(endless, timeout=2.5).summary.stop_reason == pb.STOP_REASON_TIME_LIMIT


def test_a_change_that_times_out_is_withdrawn_and_those_around_it_are_made(server, connect):
    with connect(server.address, retry_time=0) as client:
        session = client.session(problem(), brief())
        with server.stalled():
            earlier = session.submit(adding("earlier"))
            with pytest.raises(ClientError, match="not applied") as caught:
                session.apply(adding("late"), timeout=0.05)
        assert caught.value.code is grpc.StatusCode.DEADLINE_EXCEEDED
        answer = session.apply(adding("later"))
        assert [step.demand_id for step in earlier.result().migration.steps] == ["earlier"]
        assert [step.demand_id for step in answer.migration.steps] == ["later"]
        assert ids(session) == ["earlier", "later"]
    server.wait_until_idle()


def test_cancelling_withdraws_a_change(server):
    async def main():
        async with AsyncClient(server.address) as client, client.session(problem()) as session:
            applying = asyncio.create_task(session.apply(adding("a")))
            await asyncio.sleep(0)
            submitted, kept = session.submit(adding("b")), session.submit(adding("c"))
            applying.cancel()
            submitted.cancel()
            await kept
            assert applying.cancelled()
            assert ids(session) == ["c"]

    asyncio.run(main())


@pytest.mark.parametrize(
    "call",
    [
        lambda client, *request: client.solve(*request),
        lambda client, *request: client.solve(*request, on_progress=lambda _: asyncio.sleep(0)),
        lambda client, *request: client.session(*request),
    ],
)
@pytest.mark.parametrize("ended_by", ["task", "client"])
def test_a_cancelled_task_or_a_closed_client_frees_the_worker(server, call, ended_by):
    async def main():
        async with AsyncClient(server.address, retry_time=math.inf) as client:
            task = asyncio.ensure_future(
                call(client, hard(), {"time_limit": {"seconds": FOR_EVER}})
            )
            await asyncio.to_thread(wait_until, lambda: server.metric("busy_workers"))
            task.cancel() if ended_by == "task" else await client.close()
            with pytest.raises(asyncio.CancelledError if ended_by == "task" else ClientError):
                await task
            await asyncio.to_thread(server.wait_until_idle)

    asyncio.run(main())
