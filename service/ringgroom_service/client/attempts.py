"""Where and when to try again. The server keeps nothing, so every call is safe to repeat."""

import random
import threading
import time

import grpc

from ringgroom.v1.planner_pb2_grpc import PlannerServiceStub
from ringgroom_service.client.errors import ClientError
from ringgroom_service.client.replicas import Replicas

_FIRST_PAUSE = 0.05
_LONGEST_PAUSE = 1.0
_CALL_ROUNDS = 3  # enough to pass a draining replica, yet a wrong address fails at once
_jitter = random.SystemRandom()


class Attempts:
    """The tries of one call: each replica in turn, with a pause after each round.

    It gives up once the pauses add up to `retry_time`, or one would outlast `timeout`. Until a
    server has answered, it gives up sooner on servers that cannot be reached.
    """

    def __init__(self, replicas: Replicas, retry_time: float, timeout: float | None = None) -> None:
        self.metadata = replicas.metadata
        self._replicas = replicas
        self._retry_time = self._time_left = retry_time
        self._deadline = None if timeout is None else time.monotonic() + timeout
        self._turn = replicas.next_turn()
        self._failures = 0
        self._has_answered = False
        self._advice: ClientError | None = None
        self._abandoned = threading.Event()

    @property
    def stub(self) -> PlannerServiceStub:
        """The replica to try now."""
        return self._replicas.stub(self._turn)

    @property
    def timeout(self) -> float | None:
        """The seconds that are left for this try and any others."""
        return None if self._deadline is None else self._deadline - time.monotonic()

    def renew(self) -> None:
        """A server answered: the next failure gets the whole `retry_time` again."""
        self._has_answered = True
        self._time_left, self._failures, self._advice = self._retry_time, 0, None

    def recover(self, error: ClientError) -> None:
        """Wait until the next try is due, or raise if there is to be none."""
        if error.retry_after is not None:
            self._advice = error
        elif error.code is not grpc.StatusCode.UNAVAILABLE:
            raise error
        self._turn += 1
        self._failures += 1
        rounds, tried = divmod(self._failures, len(self._replicas))
        if tried:
            return
        advice, self._advice = self._advice, None
        backoff = min(_FIRST_PAUSE * rounds**2, _LONGEST_PAUSE)
        pause = max(backoff, (advice and advice.retry_after) or 0) * _jitter.uniform(1, 1.5)
        is_hopeless = not advice and not self._has_answered and rounds >= _CALL_ROUNDS
        is_late = pause > self._time_left or (self.timeout is not None and pause > self.timeout)
        if is_hopeless or is_late or self._abandoned.wait(pause):
            raise advice or error
        self._time_left -= pause

    def abandon(self) -> None:
        """From any thread: end the pause, and try no more rounds."""
        self._abandoned.set()
