"""Slots on which a circuit can wait while others move."""

from collections import defaultdict
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from ringgroom_solver.core import Ints, Legs, Masks
from ringgroom_solver.model import Baseline, Plan

# Caps the memory at 32 MiB. That is 97 wavelengths of the largest line, or 10,922 of 192 slots;
# on a larger ring still, only the highest wavelengths are searched.
_MAX_CELLS = 1 << 21


class Spare(NamedTuple):
    """Where a circuit can wait: an arc, a row of the table, and a first slot."""

    start: int
    end: int
    row: int
    slot: int
    spans: int


class Spares:
    """A table of busy spans, with a row for each wavelength and a column for each slot.

    A slot is spare if no circuit holds it now, and none that is in service ends up on it. So a
    waiting circuit blocks no move. New circuits come last, and until then their slots are spare.
    """

    def __init__(self, baseline: Baseline, plan: Plan, moving: Legs) -> None:
        self._problem = problem = plan.problem
        position = problem.ring.position
        adms = [
            (wavelength - 1, position[node])
            for node, wavelength in baseline.adms_in_service.union(plan.adm_sites())
            if node in position and 1 <= wavelength <= (problem.ring.max_wavelengths or wavelength)
        ]
        lit, dark = self._choose_wavelengths({one for one, _ in adms}, len(moving.circuit))
        self._wavelengths = lit + dark
        self._rows_in_use = len(lit)
        self._row = {wavelength: row for row, wavelength in enumerate(lit)}
        self._has_adm = np.zeros((len(position), len(self._wavelengths)), np.int8)
        for wavelength, node in adms:
            if wavelength in self._row:
                self._has_adm[node, self._row[wavelength]] = 1
        limit = problem.ring.max_adms_per_wavelength or len(position)
        self._adms_allowed = np.maximum(limit - self._has_adm.sum(axis=0), 0)
        self._reserved = self._tabulate(plan.legs.select(baseline.in_service[plan.legs.circuit]))
        self._held = self._tabulate(baseline.legs)
        self._holdings = self._list_holdings(moving)
        circuits = problem.circuits
        self._arcs = (
            (circuits.start, circuits.end, problem.ring.held_masks(circuits.start, circuits.end)),
            (circuits.end, circuits.start, problem.ring.held_masks(circuits.end, circuits.start)),
        )

    def find(self, circuit: int, new_adms: int) -> Spare | None:
        """A place for the circuit that needs exactly so many temporary ADMs."""
        circuits, in_play = self._problem.circuits, self._rows_in_use + 1
        ends = self._has_adm[circuits.start[circuit]], self._has_adm[circuits.end[circuit]]
        rows = (ends[0][:in_play] + ends[1][:in_play] == 2 - new_adms).nonzero()[0]
        if new_adms:
            rows = rows[self._adms_allowed[rows] >= new_adms]
        if not len(rows):
            return None
        size = int(circuits.size[circuit])
        busy = self._held[rows] | self._reserved[rows]
        if size > 1:
            aligned = busy[:, : busy.shape[1] // size * size]
            busy = np.bitwise_or.reduce(aligned.reshape(len(rows), -1, size), axis=2)
        for start, end, spans in self._arcs[: 2 if circuits.either_arc[circuit] else 1]:
            is_free = (busy & spans[circuit]) == 0
            index, block = divmod(int(is_free.argmax()), busy.shape[1])
            if is_free[index, block]:
                arc = int(start[circuit]), int(end[circuit])
                return Spare(*arc, int(rows[index]), block * size, int(spans[circuit]))
        return None

    def take(self, circuit: int, spare: Spare) -> tuple[int, int, int, int, int]:
        """Move the circuit onto the spare slots. Returns its leg there, as a row of `Legs`."""
        self.release(circuit)
        slots = slice(spare.slot, spare.slot + self._problem.circuits.size[circuit])
        self._held[spare.row, slots] |= spare.spans
        self._holdings[circuit] = [(spare.row, slots, spare.spans)]
        for node in (spare.start, spare.end):
            self._adms_allowed[spare.row] -= 1 - self._has_adm[node, spare.row]
            self._has_adm[node, spare.row] = 1
        self._rows_in_use = max(self._rows_in_use, spare.row + 1)
        return circuit, spare.start, spare.end, self._wavelengths[spare.row], spare.slot

    def release(self, circuit: int) -> None:
        """The circuit has left its old or its spare slots."""
        for row, slots, spans in self._holdings.pop(circuit, ()):
            self._held[row, slots] ^= spans

    def _choose_wavelengths(self, lit: set[int], moves: int) -> tuple[list[int], list[int]]:
        """The table's wavelengths: those with ADMs, and those without."""
        rows, limit = _MAX_CELLS // self._problem.slots_per_wavelength, self._problem.ring
        numbers = count() if limit.max_wavelengths is None else range(limit.max_wavelengths)
        most_dark = min(moves, max(rows - len(lit), rows // 2))
        dark = list(islice((number for number in numbers if number not in lit), most_dark))
        return sorted(lit)[len(dark) - rows :], dark

    def _locate(self, legs: Legs) -> tuple[Ints, Ints, Ints, Ints, Masks]:
        """Of each leg in the table: the circuit, the row, the range of slots and the spans."""
        lit = np.array(list(self._row), np.int64)
        legs = legs.select(legs.wavelength >= lit[0])
        past = legs.slot + self._problem.circuits.size[legs.circuit]
        spans = self._problem.ring.held_masks(legs.start, legs.end)
        return legs.circuit, np.searchsorted(lit, legs.wavelength), legs.slot, past, spans

    def _tabulate(self, legs: Legs) -> Masks:
        _, row, first, past, spans = self._locate(legs)
        slots = self._problem.slots_per_wavelength
        table = np.zeros((len(self._wavelengths), slots + 1), np.uint64)
        for edge in (first, past):  # a leg's spans switch on at one and off at the other
            np.bitwise_xor.at(table, (row, edge), spans)
        lit = table[: len(self._row)]
        np.bitwise_xor.accumulate(lit, axis=1, out=lit)
        return table[:, :slots]

    def _list_holdings(self, legs: Legs) -> dict[int, list[tuple[int, slice, int]]]:
        holdings = defaultdict(list)
        columns = (column.tolist() for column in self._locate(legs))
        for circuit, row, first, past, spans in zip(*columns, strict=True):
            holdings[circuit].append((row, slice(first, past), spans))
        return holdings
