"""100,000 lightpaths streamed to a client with default limits, beside the same solve in process.

python -m benchmarks.streaming [--quick]
"""

import argparse
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from benchmarks.peak import peak_mib
from benchmarks.targets import Figure, print_figures
from ringgroom_adapters.protobuf import read_problem
from ringgroom_solver import solve, warm_up
from tests.support.server import running_server
from tests.support.wire import planner, stream_request, summaries, traffic

MIB = 1 << 20


def peak_memory(pids, over):
    """Each process's high-water mark in MiB. It is read often, as a large job ends its worker."""
    peaks = dict.fromkeys(pids, 0)
    while True:
        is_last = over.wait(0.02)
        for pid in pids:
            with suppress(OSError):
                peaks[pid] = max(peaks[pid], peak_mib(pid))
        if is_last:
            return peaks


def streamed(problem):
    request, over = stream_request(problem, 10), threading.Event()
    with running_server() as server, planner(server.address) as stub, ThreadPoolExecutor() as pool:
        workers = [worker.pid for worker in server.workers()]
        watch = pool.submit(peak_memory, [server.process.pid, *workers], over)
        try:
            started = time.perf_counter()
            timed = [(time.perf_counter() - started, one) for one in stub.StreamSolve(request)]
        finally:
            over.set()
        peaks = watch.result()
    client_peak = peak_mib()
    replies = [reply for _, reply in timed]
    done = list(summaries(problem, replies))[-1]
    first = next(at for at, reply in timed if reply.update.delta.HasField("summary"))
    sizes = [reply.ByteSize() / MIB for reply in replies]
    return [
        Figure("First whole plan", first, "s"),
        Figure("Last message", timed[-1][0], "s", 5),
        Figure("ADMs above the bound", done.adms - done.lower_bound, at_most=0),
        Figure("Streamed in all", sum(sizes), "MiB"),
        Figure("Largest message", max(sizes), "MiB", 4),
        Figure("Peak memory, server", peaks[server.process.pid], "MiB", 1024),
        Figure("Peak memory, worker", max(peaks[pid] for pid in workers), "MiB", 1024),
        Figure("Peak memory, client", client_peak, "MiB", 1024),
    ]


def in_process(problem):
    warm_up()
    started = time.perf_counter()
    solve(read_problem(problem))
    return Figure("Read and solved in process, nothing sent", time.perf_counter() - started, "s")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    lightpaths = 5_000 if parser.parse_args().quick else 100_000
    problem = traffic(nodes=16, demands=lightpaths, slots=1, architecture="CLOCKWISE")
    print(f"{lightpaths:,} lightpaths on 16 nodes, each a demand of its own\n")
    return print_figures([*streamed(problem), in_process(problem)])


if __name__ == "__main__":
    sys.exit(main())
