"""One caller's small solves, alone and then beside another caller that floods the server."""

import asyncio
import multiprocessing
import statistics
import tempfile
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import grpc
import numpy as np

from benchmarks.targets import Figure
from ringgroom.v1.planner_pb2_grpc import PlannerServiceStub
from ringgroom_service.client import Client, ClientError
from tests.support.server import running_server, wait_until
from tests.support.wire import hard, solve_request, tiny

FLOODERS = 128  # calls at once: twice what the whole queue holds
SOLVE_SECONDS = 2
PAUSE = 0.03  # between the small solves, so that they span several of the flood's


def flood(address, over):
    """Each call is sent again the moment that it ends, whatever the server advises."""
    request, codes = solve_request(hard(), SOLVE_SECONDS), Counter()

    async def keep_calling(stub):
        while True:
            call = stub.Solve(request, metadata=[("authorization", "Bearer flooder")])
            codes[(await call.code()).name] += 1

    async def main():
        async with grpc.aio.insecure_channel(address) as channel:
            stub = PlannerServiceStub(channel)
            tasks = [asyncio.create_task(keep_calling(stub)) for _ in range(FLOODERS)]
            await asyncio.to_thread(over.wait)
            for task in tasks:
                task.cancel()

    asyncio.run(main())
    return codes


def small_solves(client, count):
    """The milliseconds of each, or infinity if it failed."""
    times = []
    for _ in range(count):
        time.sleep(PAUSE)
        started = time.perf_counter()
        try:
            client.solve(tiny())
            times.append(1e3 * (time.perf_counter() - started))
        except ClientError:
            times.append(np.inf)
    return times


def beside_a_flood(count):
    spawn = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder:
        tokens = Path(folder, "tokens")
        tokens.write_text("flooder\nmodest\n")
        with (
            running_server("--token-file", tokens, "--caller-share", 0.5) as server,
            Client(server.address, token="modest", retry_time=0) as client,
            spawn.Manager() as shared,
            ProcessPoolExecutor(1, spawn) as pool,
        ):
            quiet, over = small_solves(client, count), shared.Event()
            flooding = pool.submit(flood, server.address, over)
            try:
                wait_until(lambda: server.metric("calls_total", code="RESOURCE_EXHAUSTED"))
                beside = small_solves(client, count)
            finally:
                over.set()
            refused = flooding.result()["RESOURCE_EXHAUSTED"]
    alone, crowded = statistics.median(quiet), statistics.median(beside)
    return [
        Figure(f"Refusals of a caller that keeps {FLOODERS} solves open", refused),
        Figure(f"Failures of another's {count} small solves", beside.count(np.inf), at_most=0),
        Figure("Their median, with no flood", alone, "ms"),
        Figure("Their median, beside the flood", crowded, "ms", 5 * alone),
        Figure("Their worst, beside the flood", max(beside), "ms"),
    ]
