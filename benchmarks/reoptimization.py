"""Re-optimization through a real server: many open streams, and what a move budget buys.

python -m benchmarks.reoptimization [--quick]
"""

import argparse
import random
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import timedelta
from typing import NamedTuple

import psutil

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.client import Client
from tests.support.server import running_server

NODES = [f"N{number}" for number in range(10)]
RINGS = {"BLSR, 2 fibres": pb.ARCHITECTURE_BLSR2, "UPSR": pb.ARCHITECTURE_UPSR}
BUDGETS = (0, 5, 20, None)
CIRCUITS = 150
CHANGE_TIME = timedelta(milliseconds=20)


class Size(NamedTuple):
    streams: int
    changes_a_stream: int
    ageing_changes: int
    seconds: float


FULL, QUICK = Size(200, 5, 500, 5), Size(20, 2, 50, 0.5)


class Traffic:
    """An OC-48 ring of DS3s and OC-3s, in which each change ceases one circuit and orders one."""

    def __init__(self, architecture, seed):
        self.rng, self.orders, self.live = random.Random(seed), 0, []
        self.problem = pb.Problem(
            ring=pb.Ring(nodes=NODES, architecture=architecture),
            granularity=pb.Granularity(line_rate="OC-48", slot_rate="STS-1"),
            demands=[self.order() for _ in range(CIRCUITS)],
        )

    def order(self):
        self.orders += 1
        self.live.append(f"c{self.orders}")
        source, target = self.rng.sample(NODES, 2)
        rate = self.rng.choice(["DS3", "DS3", "OC-3"])
        return pb.Demand(id=self.live[-1], source=source, target=target, rate=rate)

    def change(self):
        ceased = self.live.pop(self.rng.randrange(len(self.live)))
        return pb.Change(removed_ids=[ceased], upserted=[self.order()], time_limit=CHANGE_TIME)


def require_valid(client, problem, answer):
    verdict = client.check_plan(problem, answer.plan)
    if not verdict.valid:
        raise SystemExit(f"invalid plan: {verdict.violations[0]}")


def open_streams(server, client, size):
    def server_mib():
        return psutil.Process(server.process.pid).memory_info().rss / 2**20

    def drive(stream):
        session, traffic = stream
        change, started = traffic.change(), time.perf_counter()
        session.apply(change)
        return (time.perf_counter() - started) * 1000

    with ExitStack() as stack:
        before, streams = server_mib(), []
        for seed in range(size.streams):
            traffic = Traffic(pb.ARCHITECTURE_BLSR2, seed)
            session = client.session(traffic.problem, pb.Options(time_limit=CHANGE_TIME))
            streams.append((stack.enter_context(session), traffic))
        print("| Open streams | Changes at once | Median ms | 99th percentile | Changes a second |")
        print("|--:|--:|--:|--:|--:|")
        for at_once in (1, 8, size.streams):
            started, waits = time.perf_counter(), []
            with ThreadPoolExecutor(at_once) as pool:
                for _ in range(size.changes_a_stream):
                    waits += pool.map(drive, streams)
            rate = len(waits) / (time.perf_counter() - started)
            slowest = statistics.quantiles(waits, n=100, method="inclusive")[-1]
            print(
                f"| {server.metric('open_streams'):.0f} | {at_once} "
                f"| {statistics.median(waits):.0f} | {slowest:.0f} | {rate:.0f} |"
            )
        for session, _ in streams:
            require_valid(client, session.problem(), session.response())
        ended = server.metric("calls_total", method="Reoptimize")
        busy = server.metric("busy_workers")
        print(
            f"\nWith the streams idle, {busy:.0f} workers are busy "
            f"and the server has grown by {server_mib() - before:.0f} MiB. "
            f"{ended:.0f} streams were ended and had to resume."
        )


def move_budgets(client, size):
    """Every budget starts from the same aged plan. Planning afresh is the reference."""
    print("| Ring | Move budget | Moves | ADMs | ADMs saved | Against afresh | Spares | Outages |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    options = pb.Options(time_limit=timedelta(seconds=size.seconds))
    for name, architecture in RINGS.items():
        traffic = Traffic(architecture, seed=0)
        with client.session(traffic.problem, options) as session:
            for _ in range(size.ageing_changes):
                session.apply(traffic.change())
            problem, aged = session.problem(), session.response()
        afresh = client.solve(problem, options).summary.adms
        for budget in BUDGETS:
            answer = client.solve(problem, options, pb.Baseline(plan=aged.plan, max_moves=budget))
            require_valid(client, problem, answer)
            adms, kinds = answer.summary.adms, [step.kind for step in answer.migration.steps]
            print(
                f"| {name} | {'any' if budget is None else budget} | {answer.summary.moves} "
                f"| {adms} | {aged.summary.adms - adms} | {adms / afresh - 1:+.0%} "
                f"| {kinds.count(pb.STEP_KIND_ROLL_TO_SPARE)} "
                f"| {kinds.count(pb.STEP_KIND_OUTAGE)} |"
            )
        print(f"| {name} | afresh | | {afresh} | {aged.summary.adms - afresh} | | | |")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    size = QUICK if parser.parse_args().quick else FULL
    flags = "--workers", 2, "--idle-timeout", 3600
    with running_server(*flags) as server, Client(server.address) as client:
        open_streams(server, client, size)
        print()
        move_budgets(client, size)


if __name__ == "__main__":
    main()
