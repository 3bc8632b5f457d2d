"""One `Reoptimize` stream to one replica."""

import queue
from collections.abc import Iterator

import grpc

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.client.answer import Answer, AnswerBuilder
from ringgroom_service.client.attempts import Attempts
from ringgroom_service.client.errors import ClientError, RejectedError, from_rpc_error

# How an idle, stopping or proxied stream may end. A session sets no deadline of its own.
_LOST = (grpc.StatusCode.ABORTED, grpc.StatusCode.CANCELLED, grpc.StatusCode.DEADLINE_EXCEEDED)


class Connection:
    """Any thread may send or close, and one receives. Its half-built plans die with it."""

    def __init__(self, attempts: Attempts, start: pb.SolveRequest) -> None:
        self._outbox: queue.SimpleQueue[pb.ReoptimizeRequest | None] = queue.SimpleQueue()
        self._outbox.put(pb.ReoptimizeRequest(sequence=1, start=start))
        self._sent = 1
        requests = iter(self._outbox.get, None)
        self._call = attempts.stub.Reoptimize(requests, metadata=attempts.metadata)

    def send(self, change: pb.Change) -> None:
        self._sent += 1
        self._outbox.put(pb.ReoptimizeRequest(sequence=self._sent, change=change))

    def outcomes(self) -> Iterator[Answer | RejectedError]:
        """The outcome of the start, then of each change. Ends by raising `ClientError`."""
        builder, awaited = AnswerBuilder(), 1
        try:
            for reply in self._call:
                if reply.sequence != awaited:
                    message = f"the server answered request {reply.sequence} before {awaited}"
                    raise ClientError(grpc.StatusCode.INTERNAL, message)
                builder.add(reply.update)
                if reply.HasField("rejection"):
                    yield RejectedError(reply.rejection.reason)
                elif not reply.update.HasField("done"):
                    continue
                elif builder.answer.circuits is None:
                    yield RejectedError(reply.update.done.no_plan_reason)
                else:
                    yield builder.answer
                awaited += 1
        except grpc.RpcError as error:
            failure = from_rpc_error(error)
            if failure.code in _LOST:
                failure.code = grpc.StatusCode.UNAVAILABLE
            raise failure from None
        raise ClientError(grpc.StatusCode.UNAVAILABLE, "the server closed the stream")

    def close(self) -> None:
        self._call.cancel()
        self._outbox.put(None)
