"""One `Reoptimize` stream to one replica."""

from collections.abc import Callable
from datetime import timedelta

import grpc

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.client.answer import Answer, AnswerBuilder
from ringgroom_service.client.arguments import time_until
from ringgroom_service.client.errors import ClientError, RejectedError


class Connection:
    """Numbers the requests, and pairs the replies with them. Its half-built plans die with it."""

    def __init__(
        self,
        start: pb.SolveRequest,
        put: Callable[[pb.ReoptimizeRequest | None], None],
        cancel: Callable[[], object],
    ) -> None:
        self._put, self._cancel = put, cancel
        self._builder = AnswerBuilder()
        self._sent = self._awaited = 1
        put(pb.ReoptimizeRequest(sequence=1, start=start))

    def send(self, change: pb.Change, deadline: float | None) -> None:
        self._sent += 1
        request = pb.ReoptimizeRequest(sequence=self._sent, change=change)
        if (seconds := time_until(deadline)) is not None:
            request.timeout.FromTimedelta(timedelta(seconds=seconds))
        self._put(request)

    def receive(self, reply: pb.ReoptimizeResponse) -> Answer | RejectedError | None:
        """The outcome of the oldest request that had none, if this reply completes it."""
        if reply.sequence != self._awaited:
            message = f"the server answered request {reply.sequence} before {self._awaited}"
            raise ClientError(grpc.StatusCode.INTERNAL, message)
        self._builder.add(reply.update)
        if not (reply.HasField("rejection") or reply.update.HasField("done")):
            return None
        self._awaited += 1
        if reply.HasField("rejection"):
            return RejectedError(reply.rejection.reason)
        if self._builder.answer.circuits is None:
            return RejectedError(reply.update.done.no_plan_reason)
        return self._builder.answer

    def finish(self) -> None:
        """Say that no more requests will come."""
        self._put(None)

    def cancel(self) -> None:
        self._cancel()
        self.finish()
