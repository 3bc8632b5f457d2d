"""How loops are compiled: without the GIL, and cached on disk wherever that is possible."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba
import numba.extending

_Function = TypeVar("_Function", bound=Callable[..., object])


def kernel(function: _Function) -> _Function:
    """Compile a function that may allocate arrays."""
    settings = {"nogil": True, "error_model": "numpy"}
    try:
        return cast(_Function, numba.njit(cache=True, **settings)(function))
    except RuntimeError:  # no folder is writable, so each process compiles for itself
        return cast(_Function, numba.njit(**settings)(function))


def inlined(function: _Function) -> _Function:
    """Compile a function of a hot loop, which may not allocate.

    It skips Numba's reference counting, which for a named tuple of arrays costs more than most
    such functions do.
    """
    return _subroutine(function, forceinline=True)


def rarely_called(function: _Function) -> _Function:
    """The same for a function that need not be copied into each of its callers."""
    return _subroutine(function, forceinline=False)


def _subroutine(function: _Function, forceinline: bool) -> _Function:
    register = numba.extending.register_jitable(
        _nrt=False, forceinline=forceinline, error_model="numpy", no_cfunc_wrapper=True
    )
    return cast(_Function, register(function))
