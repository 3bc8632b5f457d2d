"""Limits on what callers hold, and a brake on those who ignore a refusal."""

import asyncio
import random
import time
from collections import Counter

from ringgroom_service.server.errors import OverloadedError, OverShareError
from ringgroom_service.server.settings import Settings

_DELAYS = (0.5, 1.0)  # seconds: spread out, or the calls would come back all at once
_MOST_DELAYED = 256  # each may hold the start of its request in gRPC's buffers


class Quota:
    """A limit on what all callers hold together, and on each one's share of it."""

    def __init__(self, what: str, limit: int, settings: Settings) -> None:
        self.total = 0
        self._what, self._limit, self._share = what, limit, settings.share_of(limit)
        self._held: Counter[str] = Counter()

    def require_room(self, caller: str) -> None:
        if self.total >= self._limit:
            raise OverloadedError(f"the server has its limit of {self._limit} {self._what}")
        if self._held[caller] >= self._share:
            raise OverShareError(f"this caller has its share of {self._share} {self._what}")

    def add(self, caller: str, change: int) -> None:
        self.total += change
        self._held[caller] += change
        if not self._held[caller]:
            del self._held[caller]


class Brake:
    """Delays refusals. A caller that retries each at once would otherwise fill the event loop."""

    def __init__(self) -> None:
        self._delayed = 0

    async def delay(self, deadline: float) -> None:
        if self._delayed < _MOST_DELAYED:
            self._delayed += 1
            try:
                seconds_left = deadline - time.monotonic()
                await asyncio.sleep(min(random.uniform(*_DELAYS), seconds_left / 2))
            finally:
                self._delayed -= 1
