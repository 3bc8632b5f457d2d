"""The Python side of a kernel: it finds the machine code at the first call, and then calls it."""

import ctypes
import functools
import struct
import threading
import time
import typing
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FunctionType
from typing import cast

from ringgroom_solver.core.compiled.arguments import Group, lay_out
from ringgroom_solver.core.compiled.subroutines import Function, inlined

_LETTERS = {bool: "?", int: "q", float: "d", None: ""}

_loading = threading.Lock()
_pauses: tuple[float, float | None] = (0.0, None)  # their sum, and `clock` during one
_listeners: list[Callable[[], object]] = []


def kernel(function: Function) -> Function:
    """A compiled function that Python calls, with positional arguments."""
    returns = function.__annotations__["return"]
    result = "".join(_LETTERS[one] for one in typing.get_args(returns) or [returns])
    result_buffer = ctypes.c_int64 * (len(result) + 1)
    entries: dict[object, Callable[..., int]] = {}

    @functools.wraps(function)
    def call(*arguments: object) -> object:
        words: list[int] = []
        layout = lay_out(arguments, words)
        if (entry := entries.get(layout)) is None:
            assert isinstance(function, FunctionType)
            entry = entries[layout] = _load(function, cast(Group, layout), result)
        out, exception = result_buffer(), result_buffer()
        if entry(out, exception, struct.pack(f"{len(words)}q", *words)) > 0:
            raise RuntimeError(f"the kernel {function.__name__} failed")
        values = struct.unpack_from(result, out)
        return values if len(values) > 1 else next(iter(values), None)

    inlined(function)
    return cast(Function, call)


def clock() -> float:
    """Seconds that stand still while a kernel is loaded or compiled, for time limits to count."""
    paused, stopped_at = _pauses
    return time.monotonic() - paused if stopped_at is None else stopped_at


@contextmanager
def before_compiling(listener: Callable[[], object]) -> Iterator[None]:
    """Call `listener` once if a kernel turns out not to be cached, on the thread that needs it."""
    _listeners.append(once := functools.cache(listener))
    try:
        yield
    finally:
        _listeners.remove(once)


def _load(function: FunctionType, arguments: Group, result: str) -> Callable[..., int]:
    global _pauses
    with _loading:
        _pauses = 0.0, clock()
        try:
            from ringgroom_solver.core.compiled import cache, machine

            name = cache.file_name(function, arguments, result)
            if (code := cache.read(function, name)) is None:
                for listener in tuple(_listeners):
                    listener()
                from ringgroom_solver.core.compiled.compiler import compile_kernel

                cache.write(function, name, code := compile_kernel(function, arguments, result))
            return machine.link(code)
        finally:
            _pauses = time.monotonic() - clock(), None
