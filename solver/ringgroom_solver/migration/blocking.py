"""Which circuits are in the way of which."""

import numpy as np

from ringgroom_solver.core import Ints, Legs, distinct
from ringgroom_solver.model import Architecture, Problem


def blocking_pairs(problem: Problem, old: Legs, new: Legs) -> tuple[Ints, Ints]:
    """Each pair of a circuit and one whose `old` legs hold a slot of its `new` ones, sorted.

    Two arcs overlap if and only if one holds the first span of the other, so only those spans are
    looked at. On one span the old legs are disjoint, and a binary search finds those in the way.
    """
    old = old.select(np.lexsort((old.slot, old.wavelength)))
    old_first, old_past = _cells(problem, old)
    new_first, new_past = _cells(problem, new)
    old_spans, new_spans = (problem.ring.held_masks(side.start, side.end) for side in (old, new))
    is_upsr = problem.ring.architecture is Architecture.UPSR
    circuit_count = len(problem.circuits.size)
    pairs = [np.zeros(0, np.int64)]
    for span in [0] if is_upsr else distinct(np.concatenate([old.start, new.start])).tolist():
        bit = np.uint64(1 << span)
        holders, takers = np.flatnonzero(old_spans & bit), np.flatnonzero(new_spans & bit)
        low = np.searchsorted(old_past[holders], new_first[takers], side="right")
        count = np.searchsorted(old_first[holders], new_past[takers]) - low
        taker = np.repeat(takers, count)
        holder = holders[np.arange(len(taker)) + np.repeat(low + count - np.cumsum(count), count)]
        starts_here = is_upsr | (new.start[taker] == span) | (old.start[holder] == span)
        pairs.append((new.circuit[taker] * circuit_count + old.circuit[holder])[starts_here])
    return np.divmod(distinct(np.concatenate(pairs)), circuit_count)


def _cells(problem: Problem, legs: Legs) -> tuple[Ints, Ints]:
    """Each leg's slots as a range, with the wavelengths laid end to end."""
    first = legs.wavelength * problem.slots_per_wavelength + legs.slot
    return first, first + problem.circuits.width[legs.circuit]
