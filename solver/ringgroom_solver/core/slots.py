"""Where a circuit fits. search/occupancy.py has the same rule, compiled.

A leg is one or more *strands*, each an aligned block of slots. Most legs are one strand. A
scattered leg is a strand for each slot. So is a VT2: see a VT group's 12 slots as 4 rows of 3,
let a VT1.5 hold a row and a VT2 a column, and any two of different kinds clash.
"""

from typing import NamedTuple

import numpy as np

from ringgroom_solver.core.arrays import Flags, Ints, Masks

VT15_SLOTS, VT2_SLOTS, GROUP_SLOTS = 3, 4, 12
BLOCK, SCATTERED, INTERLEAVED = LAYOUTS = range(3)


class Shape(NamedTuple):
    """How many slots a circuit holds, and how they lie."""

    size: int
    layout: int

    def fits(self, is_free: Flags) -> Flags:
        """For each row of slots, whether the circuit has a place in it."""
        places: Ints = self._free_places(is_free).sum(axis=1)
        return places >= (self.size if self.layout == SCATTERED else 1)

    def lowest_strands(self, is_free: Flags) -> Ints:
        """The first slot of each strand, at the lowest place in one row of slots that `fits`."""
        places = np.flatnonzero(self._free_places(is_free[None]))
        if self.layout == SCATTERED:
            return places[: self.size]
        return self.strands_at(places[0] * self.size)

    def strands_at(self, slot: Ints | int) -> Ints:
        """The first slot of each strand, along a new last axis, of the block from `slot` on."""
        first: Ints = np.asarray(slot)[..., None]
        if self.layout == INTERLEAVED:
            first = first - first % GROUP_SLOTS + first % GROUP_SLOTS // VT2_SLOTS
            return first + np.arange(0, GROUP_SLOTS, VT15_SLOTS)
        return first + np.arange(self.size if self.layout == SCATTERED else 1)

    def block_at(self, first_strand: int) -> int:
        """The inverse of `strands_at`: the slot that callers see."""
        offset = first_strand % GROUP_SLOTS if self.layout == INTERLEAVED else 0
        return first_strand + offset * (VT2_SLOTS - 1)

    def _free_places(self, is_free: Flags) -> Flags:
        if self.layout == SCATTERED or self.size == 1:
            return is_free
        rows, slots = is_free.shape
        stride = VT15_SLOTS if self.layout == INTERLEAVED else 1
        periods = slots // (self.size * stride)
        cells = is_free[:, : periods * self.size * stride].reshape(rows, periods, self.size, stride)
        return np.asarray(cells.all(axis=2)).reshape(rows, periods * stride)


def busy_spans(shape: tuple[int, int], row: Ints, first: Ints, past: Ints, spans: Masks) -> Masks:
    """A table of the spans held, by row and slot, from ranges of slots that do not clash."""
    table = np.zeros((shape[0], shape[1] + 1), np.uint64)
    for edge in (first, past):  # a strand's spans switch on at one and off at the other
        np.bitwise_xor.at(table, (row, edge), spans)
    used = table[: row.max(initial=-1) + 1]  # memory that is never touched costs nothing
    np.bitwise_xor.accumulate(used, axis=1, out=used)
    return table[:, :-1]
