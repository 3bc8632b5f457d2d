"""One run of the solver, reporting its newest plan as often as the caller and the search allow."""

import threading
import time
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import Request, write_summary
from ringgroom_service.server.messages import Finished, Progress
from ringgroom_service.server.worker.link import Task
from ringgroom_service.server.worker.replies import Replies
from ringgroom_service.server.worker.timing import Timing, plan_time
from ringgroom_solver import Options, Plan, Result, solve

_ROWS_WITH_MIGRATION = 3  # a circuit's assignment, and both ends of its step
_REST_PER_SECOND_OF_WRITING = 9  # so reports take a tenth of the time at most


class Outcome(NamedTuple):
    finished: Finished
    plan: Plan | None


def run(task: Task, request: Request, replies: Replies) -> Outcome:
    options, timing = within_limits(task, request)
    reporter = _Reporter(task, request, replies, timing)
    result = solve(
        request.problem,
        options,
        baseline=request.baseline,
        on_progress=reporter.offer,
        cancelled=reporter.should_stop,
    )
    summary = write_summary(request.warned(result).summary, request.sizing)
    if summary.stop_reason == pb.STOP_REASON_CANCELLED and task.stop is not None:
        summary.stop_reason = task.stop.reason
    final = replies.final(result, summary)
    return Outcome(finish(task, final, summary, [result], reporter.first_plan_at), result.plan)


def within_limits(task: Task, request: Request) -> tuple[Options, Timing]:
    """The request's options, cut to the call's deadline and to the server's time and cores."""
    circuits = len(request.problem.circuits.size)
    rows = circuits * (1 if request.baseline is None else _ROWS_WITH_MIGRATION)
    timing = plan_time(task.job, task.started, request.options.seconds, rows)
    time_limit = max(0.0, timing.search_ends - time.monotonic())
    return replace(request.options, time_limit=time_limit, cores=task.job.cores), timing


def finish(
    task: Task,
    replies: list[bytes],
    summary: pb.Summary,
    results: Sequence[Result],
    first_plan_at: float | None,
) -> Finished:
    migrations = [result.migration for result in results if result.migration is not None]
    return Finished(
        replies=replies,
        summary=summary,
        first_plan_at=first_plan_at,
        adms_freed=sum(len(one.adms_freed) for one in migrations),
        adms_installed=sum(len(one.adms_to_install) for one in migrations),
        left_a_thread=threading.active_count() > task.threads,  # HiGHS may be slow to heed a stop
    )


class _Reporter:
    """Keeps only the newest result, and sends it once the server asks and a pause is over.

    It needs no thread: the solver calls `should_stop` every few tens of milliseconds.
    """

    def __init__(self, task: Task, request: Request, replies: Replies, timing: Timing) -> None:
        self.first_plan_at: float | None = None
        self._task, self._request, self._replies, self._timing = task, request, replies, timing
        self._newest: Result | None = None
        self._reported: Result | None = None
        self._resumes = time.monotonic() + (0 if replies.is_live else replies.interval)
        self._lock = threading.Lock()

    def offer(self, result: Result) -> None:
        self.first_plan_at = self.first_plan_at or time.monotonic()
        self._newest = result
        self._report_if_due()

    def should_stop(self) -> bool:
        stop = self._task.stop
        has_plan = self.first_plan_at is not None
        if stop is not None and (stop.is_urgent or (has_plan and time.monotonic() >= stop.at)):
            return True
        self._report_if_due()
        return False

    def _report_if_due(self) -> None:
        if not self._lock.acquire(blocking=False):
            return
        try:
            result = self._newest
            is_due = self._task.wants_more and time.monotonic() >= self._resumes
            if is_due and result is not None and result is not self._reported:
                self._reported = result
                self._report(result)
        finally:
            self._lock.release()

    def _report(self, result: Result) -> None:
        assert result.plan is not None
        assert self.first_plan_at is not None
        began = time.thread_time()
        summary = write_summary(self._request.warned(result).summary, self._request.sizing)
        replies, fallback = self._replies.progress(result.plan, summary)
        progress = Progress(
            replies=replies,
            summary=summary,
            fallback=fallback,
            first_plan_at=self.first_plan_at,
            due=self._timing.due,
            last_chance=self._timing.last_chance,
        )
        rest = _REST_PER_SECOND_OF_WRITING * (time.thread_time() - began)
        self._resumes = time.monotonic() + max(self._replies.interval, rest)
        self._task.wants_more = False
        self._task.link.send(progress)
