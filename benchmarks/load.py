"""The server under load and faults, beside a flood, and when quiet. All on loopback.

python -m benchmarks.load [--quick] [--calls N]
"""

import argparse
import multiprocessing
import random
import statistics
import sys
import threading
import time
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import psutil

from benchmarks.load_calls import make_call
from benchmarks.load_flood import beside_a_flood
from benchmarks.targets import Figure, print_figures
from ringgroom_adapters.protobuf import read_problem
from ringgroom_solver import solve, warm_up
from tests.support.server import has_ended, running_server
from tests.support.wire import (
    hard,
    health,
    open_channel,
    planner,
    solve_request,
    stream_request,
    tiny,
    traffic,
)

CLIENTS = 32
ROUNDS = 4  # memory is read between them, with the server at rest
KILL_INTERVAL = 0.5
EXPECTED = ("OK", "CANCELLED", "WORKER_LOST", "UNAVAILABLE")


def probe_health(address, over):
    """Runs in a process of its own, so that the clients' threads do not delay it."""
    waits = []
    with open_channel(address) as channel:
        health(channel)
        while not over.wait(0.02):
            started = time.perf_counter()
            status = health(channel)
            waits.append(time.perf_counter() - started if status == "SERVING" else np.inf)
    return waits


def kill_workers(server, over):
    """Returns every process seen, and how many were killed."""
    seen, kills, rng = set(server.descendants()), 0, random.Random(1)
    while not over.wait(KILL_INTERVAL):
        seen.update(workers := server.workers())
        with suppress(psutil.Error, IndexError):
            rng.choice(workers).kill()
            kills += 1
    return seen, kills


def run_round(server, seeds):
    def client(share):
        with planner(server.address) as stub:
            return [make_call(stub, seed) for seed in share]

    over = threading.Event()
    with ThreadPoolExecutor(CLIENTS + 1) as pool:
        killer = pool.submit(kill_workers, server, over)
        try:
            shares = list(pool.map(client, (seeds[one::CLIENTS] for one in range(CLIENTS))))
        finally:
            over.set()
    return Counter(outcome for share in shares for outcome in share), *killer.result()


def memory_at_rest(server):
    """MiB of the server and of all its processes, with shared pages counted once."""
    server.wait_until_idle()
    processes = [psutil.Process(server.process.pid), *server.descendants()]
    shares = [process.memory_full_info().pss / 2**20 for process in processes]
    return shares[0], sum(shares)


def under_load(calls):
    spawn = multiprocessing.get_context("spawn")
    outcomes, seen, kills, memory = Counter(), set(), 0, []
    with (
        running_server() as server,
        spawn.Manager() as shared,
        ProcessPoolExecutor(1, spawn) as pool,
    ):
        at_start, over = len(server.descendants()), shared.Event()
        probe = pool.submit(probe_health, server.address, over)
        started = time.perf_counter()
        try:
            for first in range(0, calls, size := calls // ROUNDS):
                ended, processes, killed = run_round(server, range(first, first + size))
                outcomes, seen, kills = outcomes + ended, seen | processes, kills + killed
                memory.append(memory_at_rest(server))
        finally:
            over.set()
        seconds, waits = time.perf_counter() - started, probe.result()
        surplus = len(server.descendants()) - at_start
        seen.update(server.descendants())
    time.sleep(0.5)
    totals = print_outcomes(outcomes)
    invalid, hung = totals.pop("INVALID_PLAN", 0), totals.pop("DEADLINE_EXCEEDED", 0)
    (server_before, all_before), (server_after, all_after) = memory[0], memory[-1]
    return [
        Figure(f"{calls:,} calls from {CLIENTS} clients on two workers", seconds, "s"),
        Figure("Workers killed", kills),
        Figure("Invalid plans", invalid, at_most=0),
        Figure("Hung calls", hung, at_most=0),
        Figure("Calls that failed beyond those killed", failures(totals, kills), at_most=0),
        Figure("Leaked processes", surplus + sum(not has_ended(one) for one in seen), at_most=0),
        Figure("Memory of all processes at the end", all_after, "MiB"),
        Figure("Growth after the first quarter, server", server_after - server_before, "MiB", 10),
        Figure("Growth after the first quarter, all", all_after - all_before, "MiB", 50),
        Figure("Health check, 99th percentile", 1e3 * np.percentile(waits, 99), "ms", 100),
    ]


def failures(totals, kills):
    """A killed worker may cost the one call that it had."""
    unexpected = sum(count for outcome, count in totals.items() if outcome not in EXPECTED)
    return unexpected + max(0, totals["UNAVAILABLE"] + totals["WORKER_LOST"] - kills)


def print_outcomes(outcomes):
    by_kind, totals = defaultdict(list), Counter()
    for (kind, outcome), count in sorted(outcomes.items()):
        by_kind[kind].append(f"{count:,} {outcome}")
        totals[outcome] += count
    print("| Call | Outcomes |\n|---|---|")
    print(*(f"| {kind} | {', '.join(listed)} |" for kind, listed in by_kind.items()), sep="\n")
    print()
    return totals


def milliseconds(action):
    started = time.perf_counter()
    action()
    return 1e3 * (time.perf_counter() - started)


def time_to_free(stub, problem, delay):
    """With one worker, the next solve is answered only once the cancelled one has let go."""
    call = stub.StreamSolve(stream_request(problem))
    time.sleep(delay)
    return milliseconds(lambda: (call.cancel(), stub.Solve(solve_request(tiny()))))


def when_quiet(repeats):
    request, problem = solve_request(tiny()), read_problem(tiny())
    to_cancel = [hard(), hard(demands=20_000), traffic(nodes=32, demands=1000, slots=1)]
    started = time.perf_counter()
    with running_server("--workers", 1) as server, planner(server.address) as stub:
        ready = time.perf_counter() - started
        pairs = [
            (milliseconds(lambda: stub.Solve(request)), milliseconds(lambda: solve(problem)))
            for _ in range(10 * repeats)
        ]
        with open_channel(server.address) as channel:
            bare = statistics.median(milliseconds(lambda: health(channel)) for _ in pairs)
        delays = np.linspace(0.05, 1, repeats // 3)
        frees = [time_to_free(stub, one, delay) for one in to_cancel for delay in delays]
    remote, local = map(statistics.median, zip(*pairs, strict=True))
    return [
        Figure("Tiny solve in process, median", local, "ms"),
        Figure("Tiny solve over gRPC, median", remote, "ms"),
        Figure("Cost of gRPC", remote - local, "ms", 5),
        Figure("A bare health check, median", bare, "ms"),
        Figure("From a cancel to the next answer, median", statistics.median(frees), "ms"),
        Figure("From a cancel to the next answer, worst", max(frees), "ms", 250),
        Figure("From start to ready, warm kernel cache", ready, "s", 10),
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--calls", type=int, help="under load; 20,000 unless it is quick")
    arguments = parser.parse_args()
    calls, repeats = (200, 6) if arguments.quick else (20_000, 30)
    warm_up()
    figures = under_load(arguments.calls or calls)
    return print_figures([*figures, *beside_a_flood(10 * repeats), *when_quiet(repeats)])


if __name__ == "__main__":
    sys.exit(main())
