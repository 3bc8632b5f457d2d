"""What each wavelength is: its slots, which of them are reserved, and the ADMs that it has."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from ringgroom_solver.core import MAX_NODES, MAX_SLOTS, MAX_WAVELENGTH, Ints, Masks
from ringgroom_solver.model.equipment import Adm
from ringgroom_solver.model.ring import Ring

ANY_LINE = -1
_Numbers = TypeVar("_Numbers", int, Ints)
_EVERY_NODE = 2**MAX_NODES - 1
_NO_NUMBERS = np.zeros(0, np.int64)


class Wavelengths(NamedTuple):
    """One row for each wavelength. Sets of nodes are bit masks."""

    number: Ints  # from 0
    line: Ints  # an index into the problem's lines, or ANY_LINE
    slots: Ints  # of its line, or of the largest
    installed: Masks
    barred: Masks  # the nodes where it may have no ADM
    adm_limit: Ints


class WavelengthTable:
    """Lists the wavelengths that have an identity. The rest are *plain*, and interchangeable."""

    def __init__(
        self,
        ring: Ring,
        slots: int,
        *,
        lines: Mapping[int, tuple[int, int]] | None = None,
        installed: Iterable[Adm] = (),
        retire: Iterable[Adm] = (),
        usual_adm_limit: int | None = None,
    ) -> None:
        """`lines` has the index and the slots of each line that is fixed, by wavelength number."""
        self._limit = ring.last_wavelength
        closed = [Adm("", one.wavelength) for one in ring.reservations if not one.slots]
        has, barred = _node_sets(ring, installed), _node_sets(ring, [*retire, *closed])
        reserved = {(one.wavelength, slot) for one in ring.reservations for slot in one.slots}
        self._reserved = np.array(sorted(_cell(w - 1, s - 1) for w, s in reserved), np.int64)
        listed = {*has, *barred, *(one.wavelength for one in ring.reservations)}
        # The last row stands for every plain wavelength.
        numbers = [*sorted(one for one in listed if 1 <= one <= self._limit), MAX_WAVELENGTH + 1]
        lined = np.array([(lines or {}).get(one, (ANY_LINE, slots)) for one in numbers], np.int64)
        masks = np.array([(has.get(one, 0), barred.get(one, 0)) for one in numbers], np.uint64)
        adms = np.bitwise_count(masks[:, 0]).astype(np.int64)
        self._rows = Wavelengths(
            number=np.array(numbers, np.int64) - 1,
            line=lined[:, 0],
            slots=lined[:, 1],
            installed=masks[:, 0],
            barred=masks[:, 1],
            adm_limit=np.minimum(np.maximum(adms, usual_adm_limit or MAX_NODES), ring.most_adms),
        )
        self.listed: Ints = self._rows.number[:-1]

    def rows(self, numbers: Ints) -> Wavelengths:
        row = np.searchsorted(self.listed, numbers)
        row[self._rows.number[row] != numbers] = len(self.listed)
        return Wavelengths._make(column[row] for column in self._rows)._replace(number=numbers)

    @cached_property
    def open(self) -> Ints:
        """The listed wavelengths that may carry a circuit."""
        return np.compress(self._rows.barred[:-1] != _EVERY_NODE, self.listed)

    @property
    def plain_count(self) -> int:
        return self._limit - len(self.listed)

    def plain_numbers(self, rank: Ints) -> Ints:
        """The number of each plain wavelength, from its rank among them. May pass the limit."""
        return rank + np.searchsorted(self.listed - np.arange(len(self.listed)), rank, "right")

    def plain_rank(self, numbers: Ints) -> Ints:
        return numbers - np.searchsorted(self.listed, numbers)

    def lowest_plain(self, count: int, but: Ints = _NO_NUMBERS) -> Ints:
        """So many plain wavelengths that are not among `but`, or as many as the ring has."""
        lowest = self.plain_numbers(np.arange(min(count + len(but), self.plain_count)))
        return np.setdiff1d(lowest, but, assume_unique=True)[:count] if len(but) else lowest

    def reserved_between(self, wavelength: Ints, first: Ints, past: Ints) -> Ints:
        """For each range of slots, how many of them are reserved singly."""
        low, high = (np.searchsorted(self._reserved, _cell(wavelength, s)) for s in (first, past))
        return np.asarray(high - low)

    def reserved_cells(self, numbers: Ints) -> tuple[Ints, Ints]:
        """The index in `numbers`, which are in order, and the slot of each that is reserved."""
        wavelength, slot = np.divmod(self._reserved, MAX_SLOTS + 1)
        is_wanted = np.isin(wavelength, numbers)
        return np.searchsorted(numbers, wavelength[is_wanted]), slot[is_wanted]


def _cell(wavelength: _Numbers, slot: _Numbers) -> _Numbers:
    return wavelength * (MAX_SLOTS + 1) + slot


def _node_sets(ring: Ring, adms: Iterable[Adm]) -> dict[int, int]:
    """An empty node means all of them. One that has left the ring counts for nothing."""
    bits = {node: 1 << index for node, index in ring.position.items()} | {"": _EVERY_NODE}
    sets: dict[int, int] = defaultdict(int)
    for node, wavelength in adms:
        sets[wavelength] |= bits.get(node, 0)
    return sets
