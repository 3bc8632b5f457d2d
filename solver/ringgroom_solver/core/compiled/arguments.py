"""A kernel's arguments, laid out as the machine words that compiled code reads them from."""

import struct
from typing import Any, NamedTuple, TypeAlias, TypeVar, cast

import numpy as np

_Class = TypeVar("_Class", bound=type)


class Array(NamedTuple):
    dtype: np.dtype[Any]
    dimensions: int


class Group(NamedTuple):
    """A named tuple, or a call's arguments. Its members' words lie end to end."""

    names: tuple[str, ...]
    members: tuple["Layout", ...]
    holds_tables: bool


Layout: TypeAlias = Array | Group | str  # a number's is the name of its type


class _Tables:
    """Remembers its words, since a tuple's arrays never move. A copy forgets them."""

    laid_out: tuple[Group, list[int]] | None = None

    def __getstate__(self) -> None:
        return None


def holds_tables(named_tuple: _Class) -> _Class:
    """Promise that its arrays get an index for each dimension, never negative. That is quicker."""
    namespace = {"__module__": named_tuple.__module__, "__doc__": named_tuple.__doc__}
    return cast(_Class, type(named_tuple.__name__, (named_tuple, _Tables), namespace))


def lay_out(value: object, words: list[int]) -> Layout:
    """Append the value's words, and return how to read them."""
    if isinstance(value, np.ndarray):
        if not value.flags.c_contiguous:
            raise TypeError("a kernel takes only contiguous arrays")
        # Numba's own layout. The two zeros say that nothing owns the array.
        words += (0, 0, value.size, value.itemsize, value.ctypes.data, *value.shape, *value.strides)
        return Array(value.dtype, value.ndim)
    if isinstance(value, _Tables):
        if value.laid_out is None:
            own: list[int] = []
            value.laid_out = _lay_out_group(value, own), own
        words += value.laid_out[1]
        return value.laid_out[0]
    if isinstance(value, tuple):
        return _lay_out_group(value, words)
    if isinstance(value, float):
        words += struct.unpack("q", struct.pack("d", value))
        return "float64"
    if isinstance(value, np.uint64):
        words.append(int(value.astype(np.int64)))
        return "uint64"
    if isinstance(value, int | np.integer | np.bool_):
        words.append(int(value))
        return "int64"
    raise TypeError(f"a kernel cannot take a {type(value).__name__}")


def _lay_out_group(value: Any, words: list[int]) -> Group:
    members = tuple([lay_out(member, words) for member in value])
    return Group(getattr(value, "_fields", ()), members, isinstance(value, _Tables))


def count_words(layout: Layout) -> int:
    if isinstance(layout, Group):
        return sum(map(count_words, layout.members))
    return 5 + 2 * layout.dimensions if isinstance(layout, Array) else 1
