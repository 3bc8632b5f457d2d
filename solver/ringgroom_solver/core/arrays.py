"""Array types, and the few vector idioms that several modules share."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Masks: TypeAlias = NDArray[np.uint64]


def run_starts(values: Ints) -> Flags:
    """True at each value that differs from the one before it."""
    starts = np.ones(len(values), np.bool_)
    starts[1:] = values[1:] != values[:-1]
    return starts


def distinct(values: Ints) -> Ints:
    """The distinct values, in order. Several times quicker than `np.unique`."""
    ordered = np.sort(values)
    return ordered[run_starts(ordered)]


def occurrence(values: Ints) -> Ints:
    """For each value, how many equal ones come before it."""
    order = np.argsort(values, kind="stable")
    position = np.arange(len(values))
    rank = np.empty(len(values), np.int64)
    rank[order] = position - np.maximum.accumulate(position * run_starts(values[order]))
    return rank


def pair_equals(left: Ints, right: Ints) -> tuple[Ints, Ints]:
    """Indexes into each side that pair off as many equal values as possible, one to one."""
    _, label = np.unique(np.concatenate([left, right]), return_inverse=True)
    left_key, right_key = (
        side * len(label) + occurrence(side) for side in np.split(label, [len(left)])
    )
    _, in_left, in_right = np.intersect1d(left_key, right_key, True, return_indices=True)
    return in_left, in_right
