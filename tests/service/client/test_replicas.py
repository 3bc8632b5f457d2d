"""Two real servers behind one client, killed and restarted under it."""

import asyncio
import operator
import subprocess
from contextlib import ExitStack

import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.client import AsyncClient, Client
from tests.support.messages import brief, demand, problem, traffic
from tests.support.replay import replay
from tests.support.server import running_server, wait_until


class Pair:
    def __init__(self, stack):
        self.stack = stack
        self.servers = [self.launch("127.0.0.1:0") for _ in range(2)]
        for server in self.servers:
            server.wait_until_ready()

    def launch(self, address):
        flags = "--workers", 1, "--listen", address
        return self.stack.enter_context(running_server(*flags, wait=False))

    def replace(self, index):
        self.servers[index].process.wait()
        self.servers[index] = self.launch(self.servers[index].address)
        self.servers[index].wait_until_ready()

    def client(self):
        return Client([server.address for server in self.servers], retry_time=120)

    def counts(self, metric, **labels):
        return [server.metric(metric, **labels) for server in self.servers]


@pytest.fixture(scope="module")
def pair():
    with ExitStack() as stack:
        yield Pair(stack)


class Relay:
    """Changes that each remove what the last one added, so a lost or repeated one is rejected."""

    def __init__(self, session):
        self.session, self.futures = session, []
        self.first_problem, self.first_plan = session.problem(), session.response().plan

    def submit(self, count=1, **fields):
        for number in range(len(self.futures), len(self.futures) + count):
            change = pb.Change(removed_ids=[f"baton{number}"], **fields)
            change.upserted.append(demand(f"baton{number + 1}", ["AD", "BE", "FC"][number % 3]))
            self.futures.append(self.session.submit(change))

    def check(self, client):
        """Each answer follows from the one before, across every change of server."""
        ring, plan = self.first_problem, self.first_plan
        for number, future in enumerate(self.futures, 1):
            answer = future.result()
            ring.demands[-1].CopyFrom(demand(f"baton{number}", ["FC", "AD", "BE"][number % 3]))
            slots = ring.granularity.slots_per_wavelength
            assert (
                len(replay(ring, slots, plan, answer.plan, answer.migration))
                == answer.summary.moves
            )
            plan = answer.plan
        assert self.session.problem() == ring
        assert client.check_plan(ring, plan).valid


def test_replicas_share_the_calls(pair):
    with pair.client() as client:
        for _ in range(10):
            client.solve(problem(demand("x")))
    wait_until(lambda: pair.counts("calls_total", method="Solve", code="OK") == [5, 5])


def test_the_addresses_behind_one_name_share_the_calls(pair):
    """One target that resolves to both, as the DNS name of a headless Service does."""
    before = pair.counts("calls_total", method="CheckPlan")

    def both_have_answered():
        client.check_plan(problem(), pb.Plan())
        return all(map(operator.gt, pair.counts("calls_total", method="CheckPlan"), before))

    with Client(["ipv4:" + ",".join(server.address for server in pair.servers)]) as client:
        wait_until(both_have_answered)


def test_a_rolling_restart_loses_no_change(pair):
    ring = problem(*traffic(30), demand("baton0"))
    with pair.client() as client:
        relays = [Relay(client.session(ring, brief())) for _ in range(2)]
        assert pair.counts("open_streams") == [1, 1]
        for index in range(2):
            for relay in relays:
                relay.submit(12, max_moves=2)
            relays[0].futures[-11].result()
            pair.servers[index].process.terminate()
            for relay in relays:
                relay.submit(4)
            assert client.solve(problem(demand("x"))).summary.adms == 2
            pair.replace(index)
        for relay in relays:
            relay.submit()
            relay.check(client)


def test_200_asyncio_sessions_lose_no_change_while_the_replicas_restart_in_turn(pair):
    """One is stopped and one is killed, each while it has changes to answer."""

    async def keep_changing(session, restarts):
        relay = Relay(session)
        while not restarts.done():
            relay.submit(2)
            await relay.futures[-1]
            await asyncio.wait([restarts], timeout=1)
        relay.submit()
        await asyncio.gather(*relay.futures)
        return relay

    def restart_in_turn():
        for index, end in enumerate((subprocess.Popen.terminate, subprocess.Popen.kill)):
            server = pair.servers[index]
            before = server.metric("changes_total")
            wait_until(lambda it=server, old=before: it.metric("changes_total") > old + 20)
            end(server.process)
            pair.replace(index)

    async def main():
        ring = problem(*traffic(3), demand("baton0"))
        async with AsyncClient([one.address for one in pair.servers], retry_time=120) as client:
            sessions = await asyncio.gather(*(client.session(ring, brief()) for _ in range(200)))
            assert sum(pair.counts("open_streams")) == 200
            restarts = asyncio.create_task(asyncio.to_thread(restart_in_turn))
            relays = await asyncio.gather(*(keep_changing(one, restarts) for one in sessions))
            await restarts
            return relays

    wait_until(lambda: pair.counts("open_streams") == [0, 0])
    with pair.client() as client:
        for relay in asyncio.run(main()):
            relay.check(client)


def test_a_server_killed_in_mid_change_is_replaced_by_the_other(pair):
    ring = problem(*traffic(300), demand("baton0"), slots=12)
    with pair.client() as client:
        wait_until(lambda: pair.counts("open_streams") == [0, 0])
        relay = Relay(client.session(ring, pb.Options(time_limit={})))
        relay.submit(3)
        relay.futures[-1].result()
        victim = pair.servers[pair.counts("open_streams").index(1)]

        relay.submit(max_moves=100, time_limit={"seconds": 200})
        wait_until(lambda: victim.metric("busy_workers"))
        assert not relay.futures[-1].done()
        victim.process.kill()
        victim.process.wait()

        relay.submit(3)
        relay.check(client)
