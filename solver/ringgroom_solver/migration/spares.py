"""Slots on which a circuit can wait while others move."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ringgroom_solver.core import LegRow, Legs, node_masks
from ringgroom_solver.model import Baseline, Plan
from ringgroom_solver.model.placement import busy_table

# Caps the memory at 32 MiB. That is 97 wavelengths of the largest line, or 10,922 of 192 slots;
# on a larger ring still, only the highest wavelengths are searched.
_MAX_CELLS = 1 << 21


class Spare(NamedTuple):
    """Where a circuit can wait: an arc, a row of the table, and each strand's first slot."""

    start: int
    end: int
    row: int
    slots: list[int]
    spans: int


class Spares:
    """A table of busy spans, with a row for each wavelength and a column for each slot.

    A slot is spare if no circuit holds it now, and none that is in service ends up on it. So a
    waiting circuit blocks no move. New circuits come last, and until then their slots are spare.
    """

    def __init__(self, baseline: Baseline, plan: Plan, moving: Legs) -> None:
        self._problem = problem = plan.problem
        # The ADMs of the plan will be there, and fix their wavelengths' lines.
        installed = baseline.installed_adms.union(plan.adm_sites())
        labels = {one.number: one for one in (*baseline.wavelengths, *plan.labels)}.values()
        table = replace(baseline, installed_adms=installed, wavelengths=tuple(labels)).table
        most = _MAX_CELLS // problem.slots_per_wavelength
        dark_count = min(len(moving.circuit), max(most - len(table.open), most // 2))
        dark = table.lowest_plain(dark_count)
        self._numbers = numbers = np.sort(np.append(table.open[len(dark) - most :], dark))
        rows, nodes = table.rows(numbers), node_masks(np.arange(len(problem.ring.nodes)))[:, None]
        self._has_adm = (rows.installed & nodes != 0).astype(np.int8)
        self._is_barred = rows.barred & nodes != 0
        self._adms_allowed = np.maximum(rows.adm_limit - self._has_adm.sum(axis=0), 0)
        # Only one dark wavelength at a time is in play.
        self._dark = np.searchsorted(numbers, dark).tolist()[::-1]
        self._in_play = np.flatnonzero(~np.isin(numbers, dark[1:]))
        self._adms_left = math.inf
        if baseline.max_new_adms is not None:
            new_adms = problem.evaluator.score(plan.legs, baseline.table).new_adms
            self._adms_left = baseline.max_new_adms - new_adms
        staying = plan.legs.select(baseline.in_service[plan.legs.circuit])
        self._spoken_for = busy_table(problem, table, numbers, staying)
        self._held = busy_table(problem, table, numbers, baseline.legs)
        self._holdings = self._list_holdings(moving)
        self._own_wavelengths = np.zeros((2, len(problem.circuits.size)), np.int64)
        for own, legs in zip(self._own_wavelengths, (moving, staying), strict=True):
            own[legs.circuit] = legs.wavelength
        start, end = problem.circuits.start, problem.circuits.end
        self._arcs = [
            (a, b, problem.ring.held_masks(a, b)) for a, b in ((start, end), (end, start))
        ]

    def find(self, circuit: int, new_adms: int) -> Spare | None:
        """A place for the circuit that needs exactly so many temporary ADMs.

        Its own wavelength, old or new, comes first: its client port then moves once at most.
        """
        circuits, rows = self._problem.circuits, self._in_play
        one, other = circuits.start[circuit], circuits.end[circuit]
        rows = rows[self._has_adm[one, rows] + self._has_adm[other, rows] == 2 - new_adms]
        if new_adms:
            is_barred = self._is_barred[one, rows] | self._is_barred[other, rows]
            rows = rows[(self._adms_allowed[rows] >= new_adms) & ~is_barred]
        if not len(rows) or new_adms > self._adms_left:
            return None
        busy, shape = self._held[rows] | self._spoken_for[rows], circuits.shape(circuit)
        old, new = self._own_wavelengths[:, circuit]
        merit = 1 + (self._numbers[rows] == old) + (self._numbers[rows] == new)
        for start, end, spans in self._arcs[: 2 if circuits.either_arc[circuit] else 1]:
            is_free = (busy & spans[circuit]) == 0
            if (fits := shape.fits(is_free)).any():
                index = int((fits * merit).argmax())
                arc = int(start[circuit]), int(end[circuit])
                slots = shape.lowest_strands(is_free[index])
                return Spare(*arc, int(rows[index]), slots.tolist(), int(spans[circuit]))
        return None

    def take(self, circuit: int, spare: Spare) -> list[LegRow]:
        """Move the circuit onto the spare slots. Returns its leg there, as rows of `Legs`."""
        self.release(circuit)
        row, width = spare.row, self._problem.circuits.width[circuit]
        self._holdings[circuit] = [
            (row, slice(one, one + width), spare.spans) for one in spare.slots
        ]
        for _, slots, spans in self._holdings[circuit]:
            self._held[row, slots] |= spans
        for node in (spare.start, spare.end):
            added = 1 - int(self._has_adm[node, row])
            self._adms_allowed[row] -= added
            self._adms_left -= added
            self._has_adm[node, row] = 1
        if self._dark[-1:] == [row]:
            self._dark.pop()
            self._in_play = np.union1d(self._in_play, np.array(self._dark[-1:], np.int64))
        number = int(self._numbers[row])
        return [(circuit, spare.start, spare.end, number, slot) for slot in spare.slots]

    def release(self, circuit: int) -> None:
        """The circuit has left its old or its spare slots."""
        for row, slots, spans in self._holdings.pop(circuit, ()):
            self._held[row, slots] ^= spans

    def _list_holdings(self, legs: Legs) -> dict[int, list[tuple[int, slice, int]]]:
        legs, holdings = legs.select(np.isin(legs.wavelength, self._numbers)), defaultdict(list)
        columns = (
            legs.circuit,
            np.searchsorted(self._numbers, legs.wavelength),
            legs.slot,
            legs.slot + self._problem.circuits.width[legs.circuit],
            self._problem.ring.held_masks(legs.start, legs.end),
        )
        strands = zip(*(one.tolist() for one in columns), strict=True)
        for circuit, row, first, past, spans in strands:
            holdings[circuit].append((row, slice(first, past), spans))
        return holdings
