"""Where and when to try again. The server keeps nothing, so every call is safe to repeat."""

import random
from typing import Any, Generic, TypeVar

import grpc

from ringgroom_service.client.arguments import Metadata, deadline_after, time_until
from ringgroom_service.client.errors import ClientError
from ringgroom_service.client.replicas import Replicas

_FIRST_PAUSE = 0.05
_LONGEST_PAUSE = 1.0
_CALL_ROUNDS = 3  # enough to pass a draining replica, yet a wrong address fails at once
_jitter = random.SystemRandom()

_Stub = TypeVar("_Stub")


class Attempts(Generic[_Stub]):
    """The tries of one call: each replica in turn, with a pause after each round.

    It gives up once the pauses add up to `retry_time`, or one would outlast `timeout`. Until a
    server has answered, it gives up sooner on servers that cannot be reached.
    """

    def __init__(
        self,
        replicas: Replicas[Any, _Stub],
        retry_time: float,
        timeout: float | None,
        metadata: Metadata | None,
    ) -> None:
        self._headers = replicas.headers(metadata)
        self._deadline = deadline_after(timeout)
        self._replicas = replicas
        self._retry_time = self._time_left = retry_time
        self._turn = replicas.next_turn()
        self._failures = 0
        self._has_answered = False
        self._advice: ClientError | None = None

    @property
    def stub(self) -> _Stub:
        """The replica to try now."""
        return self._replicas.stub(self._turn)

    @property
    def call_options(self) -> dict[str, Any]:
        """The keyword arguments of the stub's method, for this try."""
        return {"timeout": time_until(self._deadline), "metadata": self._headers}

    def renew(self) -> None:
        """A server answered: the next failure gets the whole `retry_time` again."""
        self._has_answered = True
        self._time_left, self._failures, self._advice = self._retry_time, 0, None

    def pause_after(self, error: ClientError) -> float:
        """The seconds to wait before the next try. Raises if there is to be none."""
        if error.retry_after is not None:
            self._advice = error
        elif error.code is not grpc.StatusCode.UNAVAILABLE:
            raise error
        self._turn += 1
        self._failures += 1
        rounds, tried = divmod(self._failures, len(self._replicas))
        if tried:
            return 0
        advice, self._advice = self._advice, None
        backoff = min(_FIRST_PAUSE * rounds**2, _LONGEST_PAUSE)
        pause = max(backoff, (advice and advice.retry_after) or 0) * _jitter.uniform(1, 1.5)
        is_hopeless = not advice and not self._has_answered and rounds >= _CALL_ROUNDS
        timeout = time_until(self._deadline)
        if is_hopeless or pause > self._time_left or (timeout is not None and pause > timeout):
            raise advice or error
        self._time_left -= pause
        return pause
