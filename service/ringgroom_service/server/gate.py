"""What every call goes through: the token, the caps, one log line, one count and one span."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager

import grpc

from ringgroom_service.server import metrics
from ringgroom_service.server.callers import Context, headers, identify
from ringgroom_service.server.calls import Call
from ringgroom_service.server.errors import (
    CallError,
    OverloadedError,
    OverShareError,
    shutting_down,
)
from ringgroom_service.server.logs import RateLimitedLog, describe_bug, log
from ringgroom_service.server.messages import Method
from ringgroom_service.server.quotas import Brake, Quota
from ringgroom_service.server.settings import Settings
from ringgroom_service.server.tokens import Tokens
from ringgroom_service.server.tracing import Tracing

_DEADLINE_SLACK = 0.02  # a caller cancels by its own clock, just ahead of ours


class Gate:
    """Lets calls in, until it is closed."""

    def __init__(self, settings: Settings, tracing: Tracing) -> None:
        self._settings, self._tracing = settings, tracing
        self._tokens = Tokens(settings.token_file) if settings.token_file else None
        # The queue bounds unary calls, but for those that are slow to send or to read.
        most_calls = settings.max_streams + settings.max_queue + settings.workers + 1
        self._calls = Quota("open calls", most_calls, settings)
        self._streams = Quota("open streams", settings.max_streams, settings)
        # One for each, so that a flood of one kind does not hide the other.
        self._strangers = RateLimitedLog("refusals not logged", code="UNAUTHENTICATED")
        self._overloads = RateLimitedLog("refusals not logged", code="RESOURCE_EXHAUSTED")
        self._brake = Brake()
        self._empty = asyncio.Event()
        self._empty.set()
        self.closed: asyncio.Future[None] = asyncio.get_running_loop().create_future()

    def authenticate(self, context: Context, method: str) -> None:
        """For a call that needs a token, and no more of the gate."""
        caller = identify(context, self._tokens)
        if not caller.is_authentic:
            fields = {"method": method, "code": "UNAUTHENTICATED", **caller.log_fields}
            self._strangers.log(logging.WARNING, "call ended", **fields)
        caller.require_authentic()

    async def drained(self) -> None:
        await self._empty.wait()

    def flush_logs(self) -> None:
        self._strangers.flush()
        self._overloads.flush()

    def handler(
        self, method: Method, answer: Callable[[Call], Awaitable[None]]
    ) -> "grpc.RpcMethodHandler[bytes, bytes]":
        """Every method is served as a two-way stream, which is the same on the wire.

        So a call is refused before its request is read, and counts as open until its last reply
        is written.
        """

        async def handle(_requests: object, context: Context) -> None:
            caller = identify(context, self._tokens)
            call = Call(method, caller, context, self._settings.idle_timeout)
            if caller.is_authentic:  # or strangers could fill the collector
                call.trace = self._tracing.begin(method, headers(context))
            trailer = ("x-request-id", call.request_id)
            if (error := await self._run(call, answer)) is not None:
                if isinstance(error, OverShareError) and self._overloads.is_flooded:
                    await self._brake.delay(call.deadline)
                await context.abort(error.code, error.message, (trailer, *error.metadata))
            context.set_trailing_metadata((trailer,))

        return grpc.stream_stream_rpc_method_handler(handle)

    async def _run(self, call: Call, answer: Callable[[Call], Awaitable[None]]) -> CallError | None:
        failure = None
        try:
            call.caller.require_authentic()
            with self._admitted(call):
                await answer(call)
        except CallError as error:
            failure = error
        except asyncio.CancelledError:
            self._record(call, _abandoned(call))
            raise
        except grpc.aio.BaseError:  # a write to a caller that has just gone
            failure = _abandoned(call)
        except Exception as error:
            log(logging.ERROR, "bug", request_id=call.request_id, trace=describe_bug(error))
            failure = CallError(grpc.StatusCode.INTERNAL, "the server met a bug; see its log")
        self._record(call, failure)
        return failure

    @contextmanager
    def _admitted(self, call: Call) -> Iterator[None]:
        if self.closed.done():
            raise shutting_down()
        if call.method.is_stream:
            self._streams.require_room(call.caller.name)
        self._calls.require_room(call.caller.name)
        self._count(call, 1)
        try:
            yield
        finally:
            self._count(call, -1)

    def _count(self, call: Call, change: int) -> None:
        self._calls.add(call.caller.name, change)
        if call.method.is_stream:
            self._streams.add(call.caller.name, change)
            metrics.OPEN_STREAMS.labels(call.method).inc(change)
        if self._calls.total:
            self._empty.clear()
        else:
            self._empty.set()

    def _record(self, call: Call, failure: CallError | None) -> None:
        code = grpc.StatusCode.OK if failure is None else failure.code
        metrics.CALLS.labels(call.method, code.name).inc()
        call.trace.end(code, request_id=call.request_id, caller=call.caller.name)
        fields = {
            "request_id": call.request_id,
            "method": call.method,
            "code": code.name,
            "seconds": round(time.monotonic() - call.arrived, 4),
            **call.caller.log_fields,
            **call.trace.log_fields,
            **call.log_fields,
        }
        if isinstance(failure, OverloadedError):
            self._overloads.log(logging.WARNING, "call ended", **fields, reason=failure.cause)
        elif not call.caller.is_authentic:
            self._strangers.log(logging.WARNING, "call ended", **fields)
        else:
            log(logging.INFO, "call ended", **fields)


def _abandoned(call: Call) -> CallError:
    is_late = time.monotonic() + _DEADLINE_SLACK >= call.deadline
    code = grpc.StatusCode.DEADLINE_EXCEEDED if is_late else grpc.StatusCode.CANCELLED
    return CallError(code, "the caller has gone")
