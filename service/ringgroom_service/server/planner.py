"""The planner's RPCs: each request becomes a job, and the job's reports become replies."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any, NamedTuple, TypeAlias

import grpc

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.server import metrics
from ringgroom_service.server.calls import Call
from ringgroom_service.server.errors import CallError, invalid_argument, shutting_down
from ringgroom_service.server.gate import Gate
from ringgroom_service.server.messages import SERVICE_NAME, Finished, Job, Method, Progress, Stop
from ringgroom_service.server.pool import DisplacedError, JobHandle, Pool
from ringgroom_service.server.settings import Settings

_SPAN_NAMES = {Method.CHECK_PLAN: "check", Method.IMPORT_INVENTORY: "import"}


class _Arrival(NamedTuple):
    request: bytes
    time: float


_Upcoming: TypeAlias = asyncio.Task[_Arrival | None]  # the next request of a stream


class Planner:
    def __init__(self, settings: Settings, gate: Gate, pool: Pool) -> None:
        self._settings, self._gate, self._pool = settings, gate, pool

    def handlers(self) -> grpc.GenericRpcHandler:
        answers: dict[Method, Callable[[Call], Awaitable[None]]]
        answers = dict.fromkeys(Method, self._answer_once) | {Method.REOPTIMIZE: self._reoptimize}
        return grpc.method_handlers_generic_handler(
            SERVICE_NAME,
            {method.value: self._gate.handler(method, answers[method]) for method in Method},
        )

    async def _answer_once(self, call: Call) -> None:
        if call.method is not Method.CHECK_PLAN:  # which may pass the queue, if it is small
            self._pool.require_room_for_solve(call.caller.name)
        async with call.waiting_for_caller():
            request = await call.read()
        if request is None:
            raise invalid_argument([("", "the call has no request")])
        with self._pool.submit(self._job(call, _Arrival(request, call.arrived))) as handle:
            await _relay(call, handle)

    async def _reoptimize(self, call: Call) -> None:
        """Reads one request ahead. The rest of a burst waits in the transport's flow control."""
        session: bytes | None = None
        upcoming = asyncio.create_task(_read(call))
        try:
            while (arrival := await self._wait_for(call, upcoming)) is not None:
                upcoming = asyncio.create_task(_read(call))
                finished = await self._take_turn(call, self._job(call, arrival, session), upcoming)
                session = finished.session or session
                if session is None:
                    message = "the start has no plan, so there is nothing to change"
                    raise CallError(grpc.StatusCode.FAILED_PRECONDITION, message)
        finally:
            upcoming.cancel()

    async def _take_turn(
        self, call: Call, job: Job, upcoming: _Upcoming, *, is_long: bool = False
    ) -> Finished:
        with suppress(DisplacedError), self._pool.submit(job, is_long=is_long) as handle:
            _supersede_on_arrival(handle, upcoming)
            return await _relay(call, handle)
        return await self._take_turn(call, job, upcoming, is_long=True)

    async def _wait_for(self, call: Call, upcoming: _Upcoming) -> _Arrival | None:
        either: list[asyncio.Future[Any]] = [upcoming, self._gate.closed]
        async with call.waiting_for_caller():
            await asyncio.wait(either, return_when=asyncio.FIRST_COMPLETED)
        if not upcoming.done():
            raise shutting_down()
        return upcoming.result()

    def _job(self, call: Call, arrival: _Arrival, session: bytes | None = None) -> Job:
        return Job(
            method=call.method,
            request_id=call.request_id,
            caller=call.caller.name,
            request=arrival.request,
            arrived=arrival.time,
            deadline=call.deadline,
            max_time_limit=self._settings.max_time_limit,
            session=session,
        )


async def _read(call: Call) -> _Arrival | None:
    request = await call.read()
    return None if request is None else _Arrival(request, time.monotonic())


def _supersede_on_arrival(handle: JobHandle, upcoming: _Upcoming) -> None:
    def supersede(_: object) -> None:
        if not upcoming.cancelled() and not upcoming.exception() and upcoming.result():
            handle.stop(Stop(pb.STOP_REASON_SUPERSEDED))

    upcoming.add_done_callback(supersede)


async def _relay(call: Call, handle: JobHandle) -> Finished:
    """The worker reports again only once a report is written, so a slow caller skips plans."""
    outcome: dict[str, str | float] = {}
    try:
        while isinstance(report := await handle.next_report(), Progress):
            await call.write(report.replies)
            handle.ask_for_more()
        if report.summary is not None:
            outcome = {**metrics.outcome(report.summary), "gap": round(report.summary.gap, 4)}
            call.log_fields = dict(outcome)
    finally:
        _trace(call, handle, outcome)
    count = metrics.count_solve if handle.job.session is None else metrics.count_change
    count(report, handle.job.arrived)
    await call.write(report.replies)
    return report


def _trace(call: Call, handle: JobHandle, outcome: dict[str, str | float]) -> None:
    ended = min(handle.ended, time.monotonic())
    call.trace.add_span("queue", handle.queued, min(handle.started, ended))
    if handle.started <= ended:
        name = _SPAN_NAMES.get(call.method, "solve")
        call.trace.add_span(name, handle.started, ended, cores=handle.job.cores, **outcome)
