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
from ringgroom_service.server.errors import overloaded, shutting_down
from ringgroom_service.server.logs import log
from ringgroom_service.server.messages import Job, Method, Stop
from ringgroom_service.server.pool.lanes import Lane, cores_for_next, lane_of, next_to_run
from ringgroom_service.server.pool.template import StartError, Template
from ringgroom_service.server.pool.tickets import DisplacedError, Ticket
from ringgroom_service.server.pool.workers import Cause, Worker
from ringgroom_service.server.settings import MIB, Settings, setting_fault
from ringgroom_solver import InvalidInputError

_TURN = 0.25  # how long a change may polish, divided by the number of changes that wait
_PATIENCE = 1.0  # how long a change may look for its first plan while others wait
_RETRY_INTERVAL = 1.0
_QUEUE_IS_FULL = "every worker is busy and the queue is full"


class Pool:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._cores = usable_cores()
        self._template = Template()
        self._workers: list[Worker] = []
        self._keepers: list[asyncio.Task[None]] = []
        self._waiting: list[Ticket] = []
        self._is_winding_down = False
        metrics.WORKERS.set_function(lambda: len(self._workers))
        metrics.BUSY_WORKERS.set_function(lambda: len(self._running()))
        metrics.QUEUE_LENGTH.set_function(self._queue_length)
        metrics.WORKER_MEMORY.set_function(
            lambda: max([worker.memory for worker in self._workers], default=0)
        )
        for cause in Cause:
            metrics.WORKER_RESTARTS.labels(cause)

    async def start(self) -> None:
        """Returns once every worker is warm. Raises `StartError` or `InvalidInputError`."""
        for _ in range(self._settings.workers + 1):  # one is reserved: see `lanes`
            self._keepers.append(asyncio.create_task(self._keep(await self._add_worker())))
        if (warm := self._template.warm_memory // MIB) >= self._settings.worker_memory_mib:
            message = f"a worker needs {warm} MiB before it has a job; allow more than that"
            raise InvalidInputError([setting_fault("worker_memory_mib", message)])

    def require_room_for_solve(self) -> None:
        """Raise `CallError` if it is sure to be refused, so that its request need not be read."""
        if self._queue_length() >= max(self._settings.max_queue, 1):
            raise overloaded(_QUEUE_IS_FULL)

    @contextmanager
    def submit(self, job: Job, *, is_long: bool = False) -> Iterator[Ticket]:
        """Queue a job, or raise `CallError`. Leaving the block cancels what is left of it."""
        if self._is_winding_down:
            raise shutting_down()
        ticket = Ticket(job, Lane.LONG if is_long else lane_of(job))
        self._waiting.append(ticket)
        try:
            self._dispatch()
            if self._queue_length() > self._settings.max_queue:
                raise overloaded(_QUEUE_IS_FULL)
            yield ticket
        finally:
            if ticket in self._waiting:
                self._waiting.remove(ticket)
            for worker in self._workers:
                if worker.ticket is ticket:
                    worker.cancel()

    def wind_down(self) -> None:
        """Turn away the jobs that wait, and ask those that run for their best plan."""
        self._is_winding_down = True
        while self._waiting:
            self._waiting.pop().end(shutting_down())
        for ticket in self._running():
            ticket.stop(Stop(pb.STOP_REASON_SHUTDOWN))

    async def close(self) -> None:
        """End every worker. A job that still runs ends with the last plan that it reported."""
        for keeper in self._keepers:
            keeper.cancel()
        await asyncio.gather(*self._keepers, return_exceptions=True)
        self._template.close()

    def _running(self) -> list[Ticket]:
        return [ticket for worker in self._workers if (ticket := worker.ticket) is not None]

    def _queue_length(self) -> int:
        """A Reoptimize stream has one job at a time, so the cap on streams bounds those."""
        return sum(ticket.job.method is not Method.REOPTIMIZE for ticket in self._waiting)

    def _dispatch(self) -> None:
        for worker in self._workers:
            if worker.is_idle and (ticket := self._take_next()) is not None:
                metrics.QUEUE_WAIT.observe(time.monotonic() - ticket.job.arrived)
                ticket.job = replace(ticket.job, cores=cores_for_next(self._cores, self._claims()))
                worker.begin(ticket)
                if ticket.lane is Lane.CHANGE:
                    asyncio.get_running_loop().call_later(_PATIENCE, self._make_way_for_changes)
        self._make_way_for_changes()

    def _take_next(self) -> Ticket | None:
        position = next_to_run(
            [ticket.lane for ticket in self._waiting],
            [ticket.lane for ticket in self._running()],
            self._settings.workers,
        )
        return None if position is None else self._waiting.pop(position)

    def _claims(self) -> int:
        return sum(ticket.job.cores for ticket in self._running() + self._waiting)

    def _make_way_for_changes(self) -> None:
        waiting = sum(ticket.lane is Lane.CHANGE for ticket in self._waiting)
        changes = [ticket for ticket in self._running() if ticket.lane is Lane.CHANGE]
        for ticket in sorted(changes, key=lambda ticket: ticket.started)[:waiting]:
            ticket.stop(Stop(pb.STOP_REASON_TIME_LIMIT, at=ticket.started + _TURN / waiting))
            if ticket.progress is None and time.monotonic() >= ticket.started + _PATIENCE:
                ticket.end(DisplacedError())

    async def _add_worker(self) -> Worker:
        worker = await Worker.fork(self._template, self._settings)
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
