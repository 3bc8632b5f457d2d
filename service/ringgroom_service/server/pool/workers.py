"""One worker process as the server sees it: its reports, its health and its end."""

import asyncio
import logging
import pickle
import time
from collections.abc import Callable
from contextlib import suppress
from enum import StrEnum
from typing import Self

import grpc
import psutil

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.server.errors import CallError, invalid_argument, shutting_down
from ringgroom_service.server.logs import log
from ringgroom_service.server.messages import (
    LENGTH,
    Crashed,
    Finished,
    Invalid,
    Method,
    Progress,
    Report,
    Stop,
    frame,
)
from ringgroom_service.server.pool.fork_server import Child, ForkServer
from ringgroom_service.server.pool.handles import JobHandle
from ringgroom_service.server.settings import MIB, Settings

_CHECK_INTERVAL = 0.1
_CANCEL_GRACE = 0.1  # then it is quicker to fork another worker than to wait for this one
_MAX_GROWTH = 256 * MIB  # a large job leaves freed memory that only an exit gives back
_READ_BUFFER = 4 * MIB


class Cause(StrEnum):
    """Why a worker ended. Only the first three are faults."""

    CRASH = "crash"
    HANG = "hang"
    MEMORY = "memory"
    CANCEL = "cancel"
    RECYCLE = "recycle"


class Worker:
    def __init__(
        self,
        settings: Settings,
        child: Child,
        streams: tuple[asyncio.StreamReader, asyncio.StreamWriter],
        warm_memory: int,
    ) -> None:
        self.handle: JobHandle | None = None
        self.cause: Cause | None = None
        self.memory = 0
        self._settings, self._warm_memory = settings, warm_memory
        self._child, self._process = child, child.process
        self._reader, self._writer = streams
        self._cpu_time, self._worked_at = 0.0, 0.0

    @classmethod
    async def fork(cls, fork_server: ForkServer, settings: Settings) -> Self:
        child = await fork_server.fork()
        streams = await asyncio.open_unix_connection(sock=child.connection, limit=_READ_BUFFER)
        return cls(settings, child, streams, fork_server.warm_memory)

    @property
    def is_idle(self) -> bool:
        return self.handle is None and self.cause is None

    @property
    def _may_have_child(self) -> bool:
        """An import waits for a process of its own to read a workbook."""
        return self.handle is not None and self.handle.job.method is Method.IMPORT_INVENTORY

    @property
    def _is_bloated(self) -> bool:
        """Well short of the cap, or the next job would be blamed for what the last one left."""
        headroom = self._settings.worker_memory_mib * MIB - self._warm_memory
        return self.memory - self._warm_memory > min(_MAX_GROWTH, headroom // 2)

    def begin(self, handle: JobHandle) -> None:
        self.handle, self._worked_at = handle, time.monotonic()
        handle.begin(lambda order: self._writer.write(frame(order)), self._worked_at)

    def cancel(self) -> None:
        """Get free of the job, whose call has ended."""
        if (handle := self.handle) is None:
            return

        def insist() -> None:
            if self.handle is handle:
                self._kill(Cause.CANCEL)

        handle.stop(Stop(pb.STOP_REASON_CANCELLED))
        asyncio.get_running_loop().call_later(_CANCEL_GRACE, insist)

    async def serve(self, on_free: Callable[[], None]) -> Cause:
        """Pass on its reports until it ends. Cancelling this ends it, as for a shutdown."""
        watch = asyncio.create_task(self._watch())
        try:
            while self.cause is None and (report := await self._receive()) is not None:
                if self.handle is not None and self._deliver(self.handle, report):
                    self._release()
                    on_free()
            if (cause := self._kill(Cause.CRASH)) in (Cause.CRASH, Cause.HANG, Cause.MEMORY):
                await self._log_loss()
        except asyncio.CancelledError:
            if self.handle is not None:
                self.handle.cut_off(pb.STOP_REASON_SHUTDOWN, shutting_down())
            raise
        finally:
            watch.cancel()
            self._kill(Cause.CRASH)
            self._child.sentinel.close()
        if self.handle is not None:
            self.handle.cut_off(pb.STOP_REASON_WORKER_LOST, self._error(cause))
        self._release()
        return cause

    async def _log_loss(self) -> None:
        request_id = self.handle and self.handle.job.request_id
        fields = {"cause": self.cause, "request_id": request_id, "pid": self._process.pid}
        log(logging.WARNING, "worker lost", **fields, **await self._child.ending())

    async def _receive(self) -> Report | None:
        try:
            (length,) = LENGTH.unpack(await self._reader.readexactly(LENGTH.size))
            report: Report = pickle.loads(await self._reader.readexactly(length))
        except (asyncio.IncompleteReadError, OSError):
            return None
        return report

    def _deliver(self, handle: JobHandle, report: Report) -> bool:
        """Returns whether the job is over."""
        match report:
            case Progress():
                handle.advance(report)
            case Finished():
                handle.finish(report)
                if report.left_a_thread or self._is_bloated:
                    self._kill(Cause.RECYCLE)
            case Invalid(faults):
                handle.end(invalid_argument(faults))
            case Crashed(trace):
                log(logging.ERROR, "bug", request_id=handle.job.request_id, trace=trace)
                error = CallError(grpc.StatusCode.INTERNAL, "the solver met a bug; see the log")
                handle.cut_off(pb.STOP_REASON_WORKER_LOST, error)
                self._kill(Cause.CRASH)
        return isinstance(report, Finished | Invalid)

    def _release(self) -> None:
        if self.handle is not None:
            self.handle.release()
            self.handle = None

    def _kill(self, cause: Cause) -> Cause:
        """Returns the first cause given."""
        self.cause = self.cause or cause
        with suppress(psutil.Error):
            children = self._process.children() if self._may_have_child else []
            for process in (self._process, *children):
                process.kill()
        self._writer.transport.abort()
        return self.cause

    async def _watch(self) -> None:
        with suppress(psutil.Error):  # it has died, which its socket shows
            while (cause := self._diagnose()) is None:  # noqa: ASYNC110
                await asyncio.sleep(_CHECK_INTERVAL)
            self._kill(cause)

    def _diagnose(self) -> Cause | None:
        self.memory = self._process.memory_info().rss
        if self.handle is None:
            return Cause.RECYCLE if self._is_bloated else None
        if self.memory > self._settings.worker_memory_mib * MIB:
            return Cause.MEMORY
        now, cpu_time = time.monotonic(), sum(self._process.cpu_times()[:2])
        if cpu_time > self._cpu_time or self._may_have_child:
            self._cpu_time, self._worked_at = cpu_time, now
        handle = self.handle
        due = handle.started + self._settings.max_time_limit
        if handle.progress is not None:
            due = max(handle.progress.due, handle.progress.first_plan_at)
        return Cause.HANG if now > min(due, self._worked_at) + self._settings.hang_timeout else None

    def _error(self, cause: Cause) -> CallError:
        if cause is Cause.MEMORY:
            return CallError(
                grpc.StatusCode.RESOURCE_EXHAUSTED,
                f"the request took a worker past its {self._settings.worker_memory_mib} MiB of "
                "memory; send a smaller one, or raise the server's --worker-memory-mib",
            )
        what = "hung" if cause is Cause.HANG else "crashed"
        return CallError(grpc.StatusCode.UNAVAILABLE, f"the worker {what}; send the request again")
