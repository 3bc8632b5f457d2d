"""The spans that an arc holds, as the bits of one machine word."""

import numpy as np

from ringgroom_solver.arrays import Flags, Ints, Masks
from ringgroom_solver.ring import Architecture, Ring
from ringgroom_solver.validation import MAX_NODES

_BEFORE = np.array([(1 << node) - 1 for node in range(MAX_NODES + 1)], np.uint64)


def arc_masks(start: Ints, end: Ints, nodes: int) -> Masks:
    """The spans under each arc. An arc that ends where it starts covers the ring."""
    between = _BEFORE[start] ^ _BEFORE[end]
    return np.where(start < end, between, between ^ _BEFORE[nodes])


def held_masks(ring: Ring, start: Ints, end: Ints) -> Masks:
    """The same for legs on a ring. A UPSR counts as one span, which every leg holds."""
    masks = arc_masks(start, end, len(ring.nodes))
    return np.ones_like(masks) if ring.architecture is Architecture.UPSR else masks


def spans_held(ring: Ring, start: Ints, end: Ints) -> Flags:
    """`held_masks`, with a column for each span."""
    spans = np.arange(1 if ring.architecture is Architecture.UPSR else len(ring.nodes))
    held: Flags = (held_masks(ring, start, end)[:, None] >> spans.astype(np.uint64)) & 1 == 1
    return held
