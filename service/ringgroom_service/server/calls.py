"""One call, whose requests and replies are bytes."""

import asyncio
import math
import re
import secrets
import time
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager

import grpc

from ringgroom_service.server.callers import Caller, Context, headers
from ringgroom_service.server.errors import CallError
from ringgroom_service.server.messages import Method
from ringgroom_service.server.tracing import CallTrace

_REQUEST_ID = re.compile(r"[A-Za-z0-9._-]{1,64}")
_SURE_TO_BE_SENT = 16_384  # bytes of a first reply: well within HTTP/2's initial window
_CANCEL_LAG = 0.02  # a cancelled call's requests first end as if all were well


class Call:
    def __init__(
        self, method: Method, caller: Caller, context: Context, idle_timeout: float
    ) -> None:
        self.method, self.caller = method, caller
        self.arrived = time.monotonic()
        remaining = context.time_remaining()
        self.deadline = math.inf if remaining is None else self.arrived + remaining
        offered = headers(context).get("x-request-id", "")
        self.request_id = offered if _REQUEST_ID.fullmatch(offered) else secrets.token_hex(8)
        self.log_fields: dict[str, object] = {}
        self.trace = CallTrace()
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
