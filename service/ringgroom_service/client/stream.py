"""A solve that is under way."""

from collections.abc import Iterator
from typing import Self

import grpc

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.client.answer import AnswerBuilder
from ringgroom_service.client.attempts import Attempts
from ringgroom_service.client.errors import ClientError, from_rpc_error


class SolveStream:
    """Iterate for the summary of each better plan, of each higher bound, and last of the answer.

    Made by `Client.stream`. Leaving its `with` block cancels the solve if it is still running.
    """

    def __init__(self, request: pb.StreamSolveRequest, attempts: Attempts) -> None:
        self._request = request
        self._attempts = attempts
        self._builder = AnswerBuilder()
        self._is_cancelled = False
        self._call = self._open()
        self._summaries = self._receive_with_retries()

    def __iter__(self) -> Iterator[pb.Summary]:
        return self._summaries

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.cancel()

    def response(self) -> pb.SolveResponse:
        """The best whole answer that iteration has reached, even after a failure or `cancel`."""
        response = self._builder.answer.response(self._request.problem)
        if self._is_cancelled and not response.summary.stop_reason:
            response.summary.stop_reason = pb.STOP_REASON_CANCELLED
        return response

    def cancel(self) -> None:
        """Stop the solve and free its worker, from any thread. Iteration ends without an error."""
        self._is_cancelled = True
        self._attempts.abandon()
        self._call.cancel()

    def _receive_with_retries(self) -> Iterator[pb.Summary]:
        try:
            while not self._is_cancelled:
                try:
                    yield from self._receive()
                    return
                except ClientError as error:
                    self._retry(error)
        except ClientError:
            if not self._is_cancelled:
                raise
        finally:
            self._call.cancel()

    def _receive(self) -> Iterator[pb.Summary]:
        """Reads on past `done`, so that the server sees the call end well and not cancelled."""
        is_done, failure = False, ClientError(grpc.StatusCode.UNAVAILABLE, "the stream ended early")
        try:
            for reply in self._call:
                is_done = reply.update.HasField("done")
                if (summary := self._builder.add(reply.update)) is not None:
                    yield summary
                if self._is_cancelled:
                    return
        except grpc.RpcError as error:
            failure = from_rpc_error(error)
        if not is_done:
            raise failure

    def _retry(self, error: ClientError) -> None:
        if self._builder.answer.circuits is not None:
            raise error  # a new run would start from a worse plan than the caller has seen
        self._attempts.recover(error)
        self._builder = AnswerBuilder()
        self._call = self._open()

    def _open(self) -> "grpc._CallIterator[pb.StreamSolveResponse]":
        attempts = self._attempts
        return attempts.stub.StreamSolve(self._request, attempts.timeout, attempts.metadata)
