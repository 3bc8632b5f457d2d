"""What every call goes through: the token, the caps, one log line and one count."""

import asyncio
import logging
import math
import re
import secrets
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Iterable, Iterator
from contextlib import asynccontextmanager, contextmanager
from typing import TypeAlias

import grpc

from ringgroom_service.server import metrics
from ringgroom_service.server.errors import CallError, overloaded, shutting_down
from ringgroom_service.server.logs import describe_bug, log
from ringgroom_service.server.messages import Method
from ringgroom_service.server.security import Tokens
from ringgroom_service.server.settings import Settings

Context: TypeAlias = "grpc.aio.ServicerContext[bytes, bytes]"

_REQUEST_ID = re.compile(r"[A-Za-z0-9._-]{1,64}")
_SURE_TO_BE_SENT = 16_384  # bytes of a first reply: well within HTTP/2's initial window
_CANCEL_LAG = 0.02  # a cancelled call's requests first end as if all were well
_DEADLINE_SLACK = 0.02  # a caller cancels by its own clock, just ahead of ours


class Call:
    """One call, whose requests and replies are bytes."""

    def __init__(self, method: Method, context: Context, idle_timeout: float) -> None:
        self.method = method
        self.arrived = time.monotonic()
        remaining = context.time_remaining()
        self.deadline = math.inf if remaining is None else self.arrived + remaining
        offered = header(context, "x-request-id")
        self.request_id = offered if _REQUEST_ID.fullmatch(offered) else secrets.token_hex(8)
        self.log_fields: dict[str, object] = {}
        self._context, self._idle_timeout = context, idle_timeout
        self._has_replied = False

    async def read(self) -> bytes | None:
        """The next request, or None after the last."""
        request = await self._context.read()
        if isinstance(request, bytes):
            return request
        await asyncio.sleep(_CANCEL_LAG)
        return None

    async def write(self, replies: Iterable[bytes]) -> None:
        for reply in replies:
            if not self._has_replied and len(reply) > _SURE_TO_BE_SENT:
                # gRPC loses the status of a call if a write that carries the headers times out.
                await self._context.send_initial_metadata(())
            self._has_replied = True
            async with self.waiting_for_caller():
                await self._context.write(reply)

    @asynccontextmanager
    async def waiting_for_caller(self) -> AsyncIterator[None]:
        try:
            async with asyncio.timeout(self._idle_timeout):
                yield
        except TimeoutError:
            message = f"the call was idle for {self._idle_timeout:g} s; open another to go on"
            raise CallError(grpc.StatusCode.ABORTED, message) from None


def header(context: Context, name: str) -> str:
    metadata: Iterable[tuple[str, str | bytes]] = context.invocation_metadata() or ()
    return next((str(value) for key, value in metadata if key == name), "")


class Gate:
    """Lets calls in, until it is closed."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._tokens = Tokens(settings.token_file) if settings.token_file else None
        self._calls: set[Call] = set()
        self._streams = 0
        self._empty = asyncio.Event()
        self._empty.set()
        self.closed: asyncio.Future[None] = asyncio.get_running_loop().create_future()

    def authenticate(self, context: Context) -> None:
        if self._tokens is not None:
            self._tokens.check(header(context, "authorization"))

    async def drained(self) -> None:
        await self._empty.wait()

    def handler(
        self, method: Method, answer: Callable[[Call], Awaitable[None]]
    ) -> "grpc.RpcMethodHandler[bytes, bytes]":
        """Every method is served as a two-way stream, which is the same on the wire.

        So a call is refused before its request is read, and counts as open until its last reply
        is written.
        """

        async def handle(_requests: object, context: Context) -> None:
            call = Call(method, context, self._settings.idle_timeout)
            trailer = ("x-request-id", call.request_id)
            if (error := await self._run(call, context, answer)) is not None:
                await context.abort(error.code, error.message, (trailer, *error.metadata))
            context.set_trailing_metadata((trailer,))

        return grpc.stream_stream_rpc_method_handler(handle)

    async def _run(
        self, call: Call, context: Context, answer: Callable[[Call], Awaitable[None]]
    ) -> CallError | None:
        failure = None
        try:
            self.authenticate(context)
            with self._admitted(call):
                await answer(call)
        except CallError as error:
            failure = error
        except asyncio.CancelledError:
            _record(call, _why_abandoned(call))
            raise
        except grpc.aio.BaseError:  # a write to a caller that has just gone
            failure = CallError(_why_abandoned(call), "the caller has gone")
        except Exception as error:
            log(logging.ERROR, "bug", request_id=call.request_id, trace=describe_bug(error))
            failure = CallError(grpc.StatusCode.INTERNAL, "the server met a bug; see its log")
        _record(call, failure.code if failure else grpc.StatusCode.OK)
        return failure

    @contextmanager
    def _admitted(self, call: Call) -> Iterator[None]:
        self._require_room(call.method)
        self._calls.add(call)
        self._empty.clear()
        self._count_stream(call.method, 1)
        try:
            yield
        finally:
            self._count_stream(call.method, -1)
            self._calls.remove(call)
            if not self._calls:
                self._empty.set()

    def _require_room(self, method: Method) -> None:
        settings = self._settings
        if self.closed.done():
            raise shutting_down()
        if method.is_stream and self._streams >= settings.max_streams:
            raise overloaded(f"the server has its limit of {settings.max_streams} open streams")
        # The queue bounds unary calls, but for those that are slow to send or to read.
        if len(self._calls) > settings.max_streams + settings.max_queue + settings.workers:
            raise overloaded("the server has too many open calls")

    def _count_stream(self, method: Method, change: int) -> None:
        if method.is_stream:
            self._streams += change
            metrics.OPEN_STREAMS.labels(method).inc(change)


def _why_abandoned(call: Call) -> grpc.StatusCode:
    is_late = time.monotonic() + _DEADLINE_SLACK >= call.deadline
    return grpc.StatusCode.DEADLINE_EXCEEDED if is_late else grpc.StatusCode.CANCELLED


def _record(call: Call, code: grpc.StatusCode) -> None:
    metrics.CALLS.labels(call.method, code.name).inc()
    log(
        logging.INFO,
        "call ended",
        request_id=call.request_id,
        method=call.method,
        code=code.name,
        seconds=round(time.monotonic() - call.arrived, 4),
        **call.log_fields,
    )
