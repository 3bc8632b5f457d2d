"""Keeps the workers alive, and matches waiting jobs with idle ones."""

import asyncio
import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.server import metrics
from ringgroom_service.server.cores import usable_cores
from ringgroom_service.server.errors import OverloadedError, OverShareError, shutting_down
from ringgroom_service.server.logs import log
from ringgroom_service.server.messages import Job, Method, Stop
from ringgroom_service.server.pool.fork_server import ForkServer, StartError
from ringgroom_service.server.pool.handles import DisplacedError, JobHandle
from ringgroom_service.server.pool.priorities import (
    Priority,
    cores_for_next,
    next_to_run,
    priority_of,
)
from ringgroom_service.server.pool.workers import Cause, Worker
from ringgroom_service.server.settings import MIB, Settings, unusable

_TURN = 0.25  # how long a change may polish, divided by the number of changes that wait
_PATIENCE = 1.0  # how long a change may look for its first plan while others wait
_RETRY_INTERVAL = 1.0


class Pool:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._cores = usable_cores()
        self._fork_server = ForkServer()
        self._workers: list[Worker] = []
        self._keepers: list[asyncio.Task[None]] = []
        self._waiting: list[JobHandle] = []
        self._is_winding_down = False
        metrics.WORKERS.set_function(lambda: len(self._workers))
        metrics.BUSY_WORKERS.set_function(lambda: len(self._running()))
        metrics.QUEUE_LENGTH.set_function(lambda: len(self._queued()))
        metrics.WORKER_MEMORY.set_function(
            lambda: max([worker.memory for worker in self._workers], default=0)
        )
        for cause in Cause:
            metrics.WORKER_RESTARTS.labels(cause)

    async def start(self) -> None:
        """Returns once every worker is warm. Raises `StartError` or `InvalidInputError`."""
        for _ in range(self._settings.workers + 1):  # one is reserved: see `priorities`
            self._keepers.append(asyncio.create_task(self._keep(await self._add_worker())))
        if (warm := self._fork_server.warm_memory // MIB) >= self._settings.worker_memory_mib:
            message = f"a worker needs {warm} MiB before it has a job; allow more than that"
            raise unusable("worker_memory_mib", message)

    def require_room_for_solve(self, caller: str) -> None:
        """Raise `CallError` if it is sure to be refused, so that its request need not be read."""
        if self._settings.max_queue:
            self._require_queue_within_limits(caller, more=1)

    @contextmanager
    def submit(self, job: Job, *, is_long: bool = False) -> Iterator[JobHandle]:
        """Queue a job, or raise `CallError`. Leaving the block cancels what is left of it."""
        if self._is_winding_down:
            raise shutting_down()
        handle = JobHandle(job, Priority.LONG if is_long else priority_of(job))
        self._waiting.append(handle)
        try:
            self._dispatch()
            self._require_queue_within_limits(job.caller)
            yield handle
        finally:
            if handle in self._waiting:
                self._waiting.remove(handle)
            for worker in self._workers:
                if worker.handle is handle:
                    worker.cancel()

    def wind_down(self) -> None:
        """Turn away the jobs that wait, and ask those that run for their best plan."""
        self._is_winding_down = True
        while self._waiting:
            self._waiting.pop().end(shutting_down())
        for handle in self._running():
            handle.stop(Stop(pb.STOP_REASON_SHUTDOWN))

    async def close(self) -> None:
        """End every worker. A job that still runs ends with the last plan that it reported."""
        for keeper in self._keepers:
            keeper.cancel()
        await asyncio.gather(*self._keepers, return_exceptions=True)
        self._fork_server.close()

    def _running(self) -> list[JobHandle]:
        return [handle for worker in self._workers if (handle := worker.handle) is not None]

    def _queued(self) -> list[Job]:
        """A Reoptimize stream has one job at a time, so the cap on streams bounds those."""
        return [one.job for one in self._waiting if one.job.method is not Method.REOPTIMIZE]

    def _require_queue_within_limits(self, caller: str, more: int = 0) -> None:
        queued, limit = self._queued(), self._settings.max_queue
        if len(queued) + more > limit:
            raise OverloadedError("every worker is busy and the queue is full")
        if sum(job.caller == caller for job in queued) + more > self._settings.share_of(limit):
            raise OverShareError("this caller has its share of the workers and of the queue")

    def _dispatch(self) -> None:
        for worker in self._workers:
            if worker.is_idle and (handle := self._take_next()) is not None:
                metrics.QUEUE_WAIT.observe(time.monotonic() - handle.job.arrived)
                cores = cores_for_next(self._cores, self._cores_claimed())
                handle.job = replace(handle.job, cores=cores)
                worker.begin(handle)
                if handle.priority is Priority.CHANGE:
                    asyncio.get_running_loop().call_later(_PATIENCE, self._make_way_for_changes)
        self._make_way_for_changes()

    def _take_next(self) -> JobHandle | None:
        position = next_to_run(
            [handle.claim for handle in self._waiting],
            [handle.claim for handle in self._running()],
            self._settings.workers,
            self._settings.share_of(self._settings.workers),
        )
        return None if position is None else self._waiting.pop(position)

    def _cores_claimed(self) -> int:
        return sum(handle.job.cores for handle in self._running() + self._waiting)

    def _make_way_for_changes(self) -> None:
        waiting = sum(handle.priority is Priority.CHANGE for handle in self._waiting)
        changes = [handle for handle in self._running() if handle.priority is Priority.CHANGE]
        for handle in sorted(changes, key=lambda handle: handle.started)[:waiting]:
            handle.stop(Stop(pb.STOP_REASON_TIME_LIMIT, at=handle.started + _TURN / waiting))
            if handle.progress is None and time.monotonic() >= handle.started + _PATIENCE:
                handle.end(DisplacedError())

    async def _add_worker(self) -> Worker:
        worker = await Worker.fork(self._fork_server, self._settings)
        self._workers.append(worker)
        self._dispatch()
        return worker

    async def _keep(self, worker: Worker) -> None:
        while True:
            try:
                metrics.WORKER_RESTARTS.labels(await worker.serve(self._dispatch)).inc()
            finally:
                self._workers.remove(worker)
            self._dispatch()
            worker = await self._replacement()

    async def _replacement(self) -> Worker:
        while True:
            try:
                return await self._add_worker()
            except (StartError, OSError) as error:
                log(logging.ERROR, "cannot start a worker", error=str(error))
                await asyncio.sleep(_RETRY_INTERVAL)
