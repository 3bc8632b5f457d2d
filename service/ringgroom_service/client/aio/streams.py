"""Calls that are under way, to iterate over with `async for`."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import suppress
from typing import Generic, Self

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.client.aio.errors import client_errors
from ringgroom_service.client.errors import ClientError
from ringgroom_service.client.readers import Item, Reader, SolveReader


class _Stream(Generic[Item]):
    def __init__(self, reader: Reader[Item]) -> None:
        self._reader = reader
        self._cancelled = asyncio.Event()
        self._call = reader.open()
        self._items = self._receive()

    def __aiter__(self) -> AsyncIterator[Item]:
        return self._items

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        self.cancel()

    def cancel(self) -> None:
        """Stop the call and free its worker. Iteration ends without an error."""
        self._reader.is_cancelled = True
        self._cancelled.set()
        self._call.cancel()

    async def _receive(self) -> AsyncIterator[Item]:
        while True:
            failure = None
            try:
                with client_errors():
                    async for reply in self._call:
                        if self._reader.is_cancelled:
                            break
                        if (item := self._reader.add(reply.update)) is not None:
                            yield item
            except ClientError as error:
                failure = error
            finally:
                self._call.cancel()
            if (pause := self._reader.pause_after(failure)) is None:
                return
            with suppress(TimeoutError):
                async with asyncio.timeout(pause):
                    await self._cancelled.wait()
                    return
            self._call = self._reader.open()


class AsyncSolveStream(_Stream[pb.Summary]):
    """A `SolveStream` for `async for` and `async with`. Made by `AsyncClient.stream`."""

    _reader: SolveReader

    def response(self) -> pb.SolveResponse:
        """The best whole answer that iteration has reached, even after a failure or `cancel`."""
        return self._reader.response()


class AsyncWindowStream(_Stream[pb.SolveResponse]):
    """A `WindowStream` for `async for` and `async with`. Made by `AsyncClient.consolidate`."""
