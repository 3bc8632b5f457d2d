"""Kernels on disk, each under a digest of all that went into it, so that none is ever stale."""

import functools
import hashlib
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

import numpy as np

from ringgroom_solver.core.compiled import machine
from ringgroom_solver.core.compiled.arguments import Group
from ringgroom_solver.core.compiled.subroutines import IS_INLINED

_DIGEST_SIZE = 16


def file_name(function: FunctionType, arguments: Group, result: str) -> str:
    recipe = (machine.describe(), arguments, result, *_ingredients(function, set()))
    digest = _digest(repr(recipe).encode() + _compiler_source())
    return f"{function.__module__.rpartition('.')[2]}.{function.__name__}-{digest.hex()}.nbc"


def read(function: FunctionType, name: str) -> bytes | None:
    for folder in _folders(function):
        with suppress(OSError):
            content = (folder / name).read_bytes()
            if _digest(code := content[_DIGEST_SIZE:]) == content[:_DIGEST_SIZE]:
                return code
    return None


def write(function: FunctionType, name: str, code: bytes) -> None:
    """If no folder is writable, each process compiles for itself."""
    for folder in _folders(function):
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            draft = folder / f"{name}.tmp.{os.getpid()}"
            draft.write_bytes(_digest(code) + code)
            draft.replace(folder / name)
            return


def _folders(function: FunctionType) -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
        return
    yield Path(function.__code__.co_filename).with_name("__pycache__")
    with suppress(RuntimeError):  # the user has no home
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "ringgroom")


def _ingredients(function: FunctionType, seen: set[object]) -> Iterator[object]:
    """The function's code, and that of each function and the value of each constant it names."""
    seen.add(function)
    yield function.__defaults__, IS_INLINED.get(function)
    for code in _with_nested(function.__code__):
        constants = [one for one in code.co_consts if not isinstance(one, CodeType)]
        yield code.co_code, code.co_names, constants
        for value in map(function.__globals__.get, code.co_names):
            if isinstance(value, FunctionType):
                if value not in seen:
                    yield from _ingredients(value, seen)
            elif isinstance(value, np.ndarray):
                yield value.tolist()
            elif not isinstance(value, ModuleType):
                yield getattr(value, "_fields", None) if callable(value) else value


def _with_nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for one in code.co_consts:
        if isinstance(one, CodeType):
            yield from _with_nested(one)


@functools.cache
def _compiler_source() -> bytes:
    return b"".join(one.read_bytes() for one in sorted(Path(__file__).parent.glob("*.py")))


def _digest(content: bytes) -> bytes:
    return hashlib.blake2b(content, digest_size=_DIGEST_SIZE).digest()
