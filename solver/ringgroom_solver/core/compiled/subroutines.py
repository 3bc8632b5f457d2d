"""The functions that compiled code may call. To Python they stay as they are."""

from collections.abc import Callable
from typing import SupportsIndex, TypeVar

Function = TypeVar("Function", bound=Callable[..., object])

IS_INLINED: dict[Callable[..., object], bool] = {}
VECTORIZED: set[Callable[..., object]] = set()


def inlined(function: Function) -> Function:
    """A function of a hot loop, which is copied into each of its callers."""
    IS_INLINED[function] = True
    return function


def subroutine(function: Function) -> Function:
    """A larger function, which LLVM copies only where that pays. This is quicker to compile."""
    IS_INLINED[function] = False
    return function


def vectorized(function: Function) -> Function:
    """A subroutine whose sums may be taken in any order, so that its loops can run in vectors."""
    VECTORIZED.add(function)
    return subroutine(function)


def trailing_zeros(bits: SupportsIndex) -> int:
    """The position of the lowest bit that is set. Compiled, it is one instruction."""
    return (int(bits) & -int(bits)).bit_length() - 1


def count_bits(bits: SupportsIndex) -> int:
    """How many bits are set. Compiled, it is one instruction."""
    return (int(bits) % 2**64).bit_count()
