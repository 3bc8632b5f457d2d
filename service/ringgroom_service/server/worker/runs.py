"""One run of the solver, reporting its newest plan as often as the caller and the search allow."""

import threading
import time
from dataclasses import replace
from typing import NamedTuple

from ringgroom_adapters.protobuf import Request, write_summary
from ringgroom_service.server.logs import describe_bug
from ringgroom_service.server.messages import Crashed, Finished, Progress
from ringgroom_service.server.worker.link import Task
from ringgroom_service.server.worker.replies import Replies
from ringgroom_service.server.worker.timing import Timing, plan_time
from ringgroom_solver import Plan, Result, StopReason, solve

_REST_PER_SECOND_OF_WRITING = 9  # so reports take a tenth of the time at most


class Outcome(NamedTuple):
    finished: Finished
    plan: Plan | None


def run(task: Task, request: Request, replies: Replies) -> Outcome:
    problem, options, baseline = request
    timing = plan_time(task.job, task.started, options.seconds, len(problem.circuits.size))
    time_limit = max(0.0, timing.search_ends - time.monotonic())
    reporter = _Reporter(task, replies, timing)
    try:
        result = solve(
            problem,
            replace(options, time_limit=time_limit, cores=task.job.cores),
            baseline=baseline,
            on_progress=reporter.offer,
            cancelled=reporter.should_stop,
        )
    finally:
        reporter.close()
    summary = write_summary(result.summary)
    if result.summary.stop_reason is StopReason.CANCELLED and task.stop is not None:
        summary.stop_reason = task.stop.reason
    finished = Finished(
        replies=replies.final(result, summary),
        summary=summary,
        first_plan_at=reporter.first_plan_at,
    )
    return Outcome(finished, result.plan)


class _Reporter:
    """Keeps only the newest result. A thread sends it when the server asks and a pause is over."""

    def __init__(self, task: Task, replies: Replies, timing: Timing) -> None:
        self.first_plan_at: float | None = None
        self._task, self._replies, self._timing = task, replies, timing
        self._newest: Result | None = None
        self._resumes = time.monotonic() + replies.interval
        self._is_closed = False
        self._thread = threading.Thread(target=self._report_until_closed)
        self._thread.start()

    def offer(self, result: Result) -> None:
        if self.first_plan_at is None:
            self.first_plan_at = time.monotonic()
            if self._replies.is_live:
                self._report(result)
                return
        with self._task.changed:
            if self._newest is None:
                self._task.changed.notify()
            self._newest = result

    def should_stop(self) -> bool:
        stop = self._task.stop
        if stop is None:
            return False
        return stop.is_urgent or (self.first_plan_at is not None and time.monotonic() >= stop.at)

    def close(self) -> None:
        with self._task.changed:
            self._is_closed = True
            self._task.changed.notify()
        self._thread.join()

    def _report_until_closed(self) -> None:
        try:
            while (result := self._next_due()) is not None:
                self._report(result)
        except Exception as error:
            self._task.link.send(Crashed(describe_bug(error)))

    def _next_due(self) -> Result | None:
        with self._task.changed:
            while not self._is_closed:
                if self._newest is None or not self._task.wants_more:
                    self._task.changed.wait()
                elif (pause := self._resumes - time.monotonic()) > 0:
                    self._task.changed.wait(pause)
                else:
                    result, self._newest = self._newest, None
                    return result
        return None

    def _report(self, result: Result) -> None:
        assert result.plan is not None
        assert self.first_plan_at is not None
        began = time.thread_time()
        summary = write_summary(result.summary)
        replies, fallback = self._replies.progress(result.plan, summary)
        progress = Progress(
            replies=replies,
            summary=summary,
            fallback=fallback,
            first_plan_at=self.first_plan_at,
            search_ends=self._timing.search_ends,
            last_chance=self._timing.last_chance,
        )
        rest = _REST_PER_SECOND_OF_WRITING * (time.thread_time() - began)
        self._resumes = time.monotonic() + max(self._replies.interval, rest)
        self._task.wants_more = False
        self._task.link.send(progress)
