"""`AsyncClient` behind the face of `Client`, so that one test holds both to the same behaviour."""

import asyncio
import inspect
import threading
from functools import cache

from ringgroom_service.client import AsyncClient


@cache
def _loop():
    loop = asyncio.new_event_loop()
    threading.Thread(target=loop.run_forever, daemon=True).start()
    return loop


def _soon(function, *arguments, **keywords):
    async def call():
        result = function(*arguments, **keywords)
        is_to_await = inspect.isawaitable(result) and not asyncio.isfuture(result)
        return await result if is_to_await else result

    return asyncio.run_coroutine_threadsafe(call(), _loop())


class _Blocking:
    def __init__(self, wrapped):
        self._wrapped = wrapped

    def __getattr__(self, name):
        def method(*arguments, **keywords):
            result = _soon(getattr(self._wrapped, name), *arguments, **keywords).result()
            if asyncio.isfuture(result):
                return _soon(asyncio.wait_for, result, None)
            return _Blocking(result) if hasattr(result, "__aenter__") else result

        return method

    def __enter__(self):
        return self.__aenter__()

    def __exit__(self, *_):
        self.__aexit__()

    def __iter__(self):
        items = aiter(self._wrapped)
        while (item := _soon(anext, items, None).result()) is not None:
            yield item


def async_client(*arguments, **keywords):
    return _Blocking(AsyncClient(*arguments, **keywords))
