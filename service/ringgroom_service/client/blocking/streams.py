"""Calls that are under way, to iterate over."""

import threading
from collections.abc import Iterator
from typing import Generic, Self

import grpc

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.client.errors import from_rpc_error
from ringgroom_service.client.readers import Item, Reader, SolveReader


class _Stream(Generic[Item]):
    def __init__(self, reader: Reader[Item]) -> None:
        self._reader = reader
        self._cancelled = threading.Event()
        self._call = reader.open()
        self._items = self._receive()

    def __iter__(self) -> Iterator[Item]:
        return self._items

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.cancel()

    def cancel(self) -> None:
        """Stop the call and free its worker, from any thread. Iteration ends without an error."""
        self._reader.is_cancelled = True
        self._cancelled.set()
        self._call.cancel()

    def _receive(self) -> Iterator[Item]:
        """Reads on past `done`, so that the server sees the call end well and not cancelled."""
        while True:
            failure = None
            try:
                while not self._reader.is_cancelled and (reply := next(self._call, None)):
                    if (item := self._reader.add(reply.update)) is not None:
                        yield item
            except grpc.RpcError as error:
                failure = from_rpc_error(error)
            finally:
                self._call.cancel()
            if (pause := self._reader.pause_after(failure)) is None or self._cancelled.wait(pause):
                return
            self._call = self._reader.open()


class SolveStream(_Stream[pb.Summary]):
    """Iterate for the summary of each better plan, of each higher bound, and last of the answer.

    Made by `Client.stream`. Leaving its `with` block cancels the solve if it is still running.
    """

    _reader: SolveReader

    def response(self) -> pb.SolveResponse:
        """The best whole answer that iteration has reached, even after a failure or `cancel`."""
        return self._reader.response()


class WindowStream(_Stream[pb.SolveResponse]):
    """Iterate for each window: the whole plan after it, and the migration from the one before.

    Made by `Client.consolidate`. Leaving its `with` block cancels what is left of the call.
    """
