"""Placements as arrays, the form in which methods report plans."""

from collections.abc import Iterable
from typing import NamedTuple, Self, TypeAlias

import numpy as np

from ringgroom_solver.core.arrays import Flags, Ints, Masks, distinct, run_starts
from ringgroom_solver.core.limits import MAX_NODES
from ringgroom_solver.core.spans import node_masks

LegRow: TypeAlias = tuple[int, int, int, int, int]  # the columns of `Legs`


class Legs(NamedTuple):
    """A row for each strand of a leg: a clockwise arc, a wavelength and a first slot, from 0."""

    circuit: Ints
    start: Ints
    end: Ints
    wavelength: Ints
    slot: Ints

    @classmethod
    def from_rows(cls, rows: Iterable[LegRow]) -> Self:
        return cls(*np.array(list(rows), np.int64).reshape(-1, 5).T.copy())

    def select(self, rows: Ints | Flags) -> "Legs":
        return Legs(*(column[rows] for column in self))

    def joined(self, other: "Legs") -> "Legs":
        return Legs(*map(np.concatenate, zip(self, other, strict=True)))

    def adms(self) -> tuple[Ints, Ints]:
        """The wavelength and the node of each ADM, sorted."""
        base = self.wavelength * MAX_NODES
        return np.divmod(distinct(np.concatenate([base + self.start, base + self.end])), MAX_NODES)

    def node_sets(self) -> tuple[Ints, Masks]:
        """The wavelengths in use, in order, and the nodes of each one's ADMs as a bit mask."""
        wavelength, node = self.adms()
        firsts = np.flatnonzero(run_starts(wavelength))
        return wavelength[firsts], np.bitwise_or.reduceat(node_masks(node), firsts)

    def count_adms(self) -> int:
        return len(self.adms()[0])

    def count_wavelengths(self) -> int:
        return len(distinct(self.wavelength))


def changed_circuits(before: Legs, after: Legs, circuit_count: int) -> Flags:
    """For each circuit, whether its legs differ. Both sides must be `in_order`."""
    changed: Flags = np.bincount(before.circuit, minlength=circuit_count) != np.bincount(
        after.circuit, minlength=circuit_count
    )
    before, after = (side.select(~changed[side.circuit]) for side in (before, after))
    differs = np.any([old != new for old, new in zip(before, after, strict=True)], axis=0)
    changed[before.circuit[differs]] = True
    return changed
