"""The memory of a server with two workers, idle and at work, for sizing a pod. Linux only.

python -m benchmarks.memory [--quick]

Solves run for up to 10 s, and g is the slots of a wavelength. Memory is sampled every 0.1 s, so a
brief peak can be missed. The first two columns are resident memory. The last is the sum of
proportional set sizes, which counts a shared page once, and in part if an outsider shares it.
"""

import argparse
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from functools import partial

import psutil

from ringgroom_service.client import Client
from tests.support import inventories
from tests.support.server import running_server, wait_until
from tests.support.wire import Stream, hard, planner, solve_request, stream_request, traffic

MIB = 1 << 20
SAMPLE_INTERVAL = 0.1


def idle(_server, _stub):
    pass


def two_solves(seconds, shape, _server, stub):
    request = stream_request(traffic(**shape), seconds)
    with ThreadPoolExecutor() as pool:
        list(pool.map(list, [stub.StreamSolve(request) for _ in range(2)]))


def one_change(demands, _server, stub):
    problem = traffic(architecture="CLOCKWISE", nodes=64, demands=demands, slots=1)
    with Stream(stub) as stream:
        stream.start(problem)
        stream.done(stream.add_demand(problem, seconds=1, max_moves=10))


def open_streams(count, _server, stub):
    problem = traffic(nodes=16, demands=1000, slots=48)
    with ExitStack() as stack:
        for _ in range(count):
            stack.enter_context(Stream(stub)).start(problem)


def full_queue(count, server, stub):
    """Requests of 4 MiB wait behind two long solves."""
    calls = [stub.Solve.future(solve_request(hard())) for _ in range(2)]
    wait_until(lambda: server.metric("busy_workers") == 2)
    request = solve_request(traffic(demands=200_000))
    calls += [stub.Solve.future(request) for _ in range(count)]
    wait_until(lambda: server.metric("queue_length") == count)
    for call in reversed(calls):
        call.cancel()


def import_workbook(count, server, _stub):
    rows = [["id", "source", "target"], *([f"c{row}", "Avon", "Cole"] for row in range(count))]
    with Client(server.address) as client:  # the answer is too large for a default channel
        client.import_inventory(inventories.request(inventories.xlsx(circuits=rows)))


def loads(scale):
    def solves(architecture, nodes, demands, slots):
        shape = {"architecture": architecture, "nodes": nodes, "demands": demands, "slots": slots}
        title = f"Two solves: {architecture}, {nodes} nodes, {demands:,} demands, g = {slots}"
        return title, partial(two_solves, 10 * scale, shape)

    small, medium, large, streams, queued = (
        int(scale * full) for full in (1000, 5000, 200_000, 200, 64)
    )
    return [
        ("Idle", idle),
        solves("BLSR4", 16, small, 48),
        solves("CLOCKWISE", 64, medium, 1),
        solves("BLSR4", 64, large, 192),
        (f"A start and a change, to {large:,} lightpaths", partial(one_change, large - 1)),
        (f"{streams} open `Reoptimize` streams of 1,000 demands", partial(open_streams, streams)),
        (f"{queued} queued requests of 4 MiB", partial(full_queue, queued)),
        (f"An import of a workbook of {large:,} rows", partial(import_workbook, large)),
    ]


def sample(server):
    """Resident memory of the server and of its largest worker, then all with shared pages once."""
    memory = {}
    for process in (psutil.Process(server.process.pid), *server.descendants()):
        with suppress(psutil.Error):
            memory[process.pid] = process.memory_full_info()
    workers = [memory[one.pid].rss for one in server.workers() if one.pid in memory]
    return memory[server.process.pid].rss, max(workers), sum(one.pss for one in memory.values())


def peaks(load):
    """On a server of its own, whose cap on workers is out of the way."""
    with (
        running_server("--worker-memory-mib", 8192) as server,
        planner(server.address) as stub,
        ThreadPoolExecutor() as pool,
    ):
        work, samples = pool.submit(load, server, stub), [sample(server)]
        while not wait([work], SAMPLE_INTERVAL).done:
            samples.append(sample(server))
        work.result()
        samples.append(sample(server))
    return [max(column) // MIB for column in zip(*samples, strict=True)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a twentieth of each load")
    scale = 0.05 if parser.parse_args().quick else 1
    print("| Peak MiB | Server | Largest worker | All processes |\n|---|--:|--:|--:|")
    for title, load in loads(scale):
        print(f"| {title} |", " | ".join(f"{peak:,}" for peak in peaks(load)), "|", flush=True)


if __name__ == "__main__":
    main()
