"""Greedy ways to give arcs wavelengths, so that no two on a wavelength overlap."""

import numpy as np

from ringgroom_solver.core import Ints, Masks, run_starts


def first_fit(masks: Masks, rank: Ints) -> Ints:
    """In order of rank, give each set of spans the lowest wavelength on which they are free.

    Equal sets go together, so the cost is O(distinct sets * wavelengths).
    """
    order = np.lexsort((masks, rank))
    firsts = np.flatnonzero(run_starts(masks[order].view(np.int64))).tolist()
    busy, wavelength = np.zeros_like(masks), np.empty(len(masks), np.int64)
    used = 0
    for first, past in zip(firsts, [*firsts[1:], len(masks)], strict=False):
        mask, number = masks[order[first]], past - first
        free = np.flatnonzero(busy[: used + number] & mask == 0)[:number]
        busy[free] |= mask
        wavelength[order[first:past]] = free
        used = max(used, int(free[-1]) + 1)
    return wavelength


def longest_first(masks: Masks) -> Ints:
    """First fit, taking first what covers the most spans."""
    return first_fit(masks, -np.bitwise_count(masks).astype(np.int64))


def colour_line(start: Ints, end: Ints) -> Ints:
    """Wavelengths for intervals, with both the fewest ADMs and the fewest wavelengths.

    From left to right, an interval takes a wavelength on which another has just ended if it can,
    and otherwise the lowest free one. O(nodes * intervals).
    """
    wavelength, free_from = np.empty_like(start), np.full(len(start), -1)
    for node in np.flatnonzero(np.bincount(start)):
        rows = np.flatnonzero(start == node)
        free = np.concatenate([np.flatnonzero(free_from == node), np.flatnonzero(free_from < node)])
        wavelength[rows] = free[: len(rows)]
        free_from[wavelength[rows]] = end[rows]
    return wavelength
