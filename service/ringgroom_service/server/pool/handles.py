"""The handle through which a call follows and steers its job."""

import asyncio
import math
import time
from collections.abc import Callable

import grpc

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.server.errors import CallError, shutting_down
from ringgroom_service.server.messages import Finished, Job, Method, More, Order, Progress, Stop
from ringgroom_service.server.pool.priorities import Claim, Priority


class DisplacedError(Exception):
    """The job had to give up its worker before it had a plan. Submit it again as a long one."""


class JobHandle:
    """Carries reports to the call and orders to the worker, from the queue to the job's end.

    It holds two reports at most, so a caller that does not read holds no worker and little memory.
    """

    def __init__(self, job: Job, priority: Priority) -> None:
        self.job, self.priority = job, priority
        self.queued, self.started, self.ended = time.monotonic(), math.inf, math.inf
        self.progress: Progress | None = None
        self._reports: asyncio.Queue[Progress | Finished | Exception] = asyncio.Queue()
        self._tell_worker: Callable[[Order], None] | None = None
        self._stop: Stop | None = None
        self._last_chance: asyncio.TimerHandle | None = None

    @property
    def claim(self) -> Claim:
        return Claim(self.job.caller, self.priority)

    async def next_report(self) -> Progress | Finished:
        report = await self._reports.get()
        if isinstance(report, Exception):
            raise report
        return report

    def ask_for_more(self) -> None:
        self._tell(More())

    def stop(self, stop: Stop) -> None:
        """Ask the run to end, unless it has been asked to end sooner."""
        if self._stop is None or stop.is_urgent or stop.at < self._stop.at:
            self._stop = stop
            self._tell(stop)

    def begin(self, tell_worker: Callable[[Order], None], now: float) -> None:
        self._tell_worker, self.started = tell_worker, now
        self._tell(self.job)
        if self._stop is not None:
            self._tell(self._stop)

    def advance(self, progress: Progress) -> None:
        if self.ended < math.inf:
            return
        self.progress = progress
        self._reports.put_nowait(progress)
        can_fall_back = progress.fallback is not None and progress.last_chance < math.inf
        if can_fall_back and self._last_chance is None:
            late = CallError(grpc.StatusCode.DEADLINE_EXCEEDED, "no answer before the deadline")
            self._last_chance = asyncio.get_running_loop().call_at(
                progress.last_chance, self.cut_off, pb.STOP_REASON_TIME_LIMIT, late
            )

    def finish(self, finished: Finished) -> None:
        """A run that shutdown stopped short of any answer is better made on another replica."""
        summary = finished.summary or pb.Summary()
        if (summary.status, summary.stop_reason) == (pb.STATUS_UNKNOWN, pb.STOP_REASON_SHUTDOWN):
            self.end(shutting_down())
        else:
            self.end(finished)

    def cut_off(self, reason: pb.StopReason.ValueType, error: CallError) -> None:
        """End without the worker: with the last plan reported if that can be, else with `error`."""
        progress = self.progress
        if progress is None or progress.fallback is None:
            self.end(error)
            return
        summary = pb.Summary()
        summary.CopyFrom(progress.summary)
        summary.stop_reason = reason
        closing = (
            pb.SolveResponse(summary=summary)
            if self.job.method is Method.SOLVE
            else pb.StreamSolveResponse(update=pb.Update(done=summary))
        )
        reply = closing.SerializeToString() + progress.fallback  # fields may be concatenated
        self.end(Finished(replies=[reply], summary=summary, first_plan_at=progress.first_plan_at))

    def end(self, outcome: Finished | CallError | DisplacedError) -> None:
        if self.ended == math.inf:
            self.ended = time.monotonic()
            self._reports.put_nowait(outcome)
        if self._last_chance is not None:
            self._last_chance.cancel()

    def release(self) -> None:
        """The worker is done with this job: later orders would reach another."""
        self._tell_worker = None

    def _tell(self, order: Order) -> None:
        if self._tell_worker is not None:
            self._tell_worker(order)
