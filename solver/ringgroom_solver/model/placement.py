"""What stands in the way of one more circuit, if no leg moves."""

from typing import NamedTuple

import numpy as np

from ringgroom_solver.core import Flags, Ints, Legs, Masks, busy_spans, node_masks
from ringgroom_solver.model.problem import Problem
from ringgroom_solver.model.wavelengths import WavelengthTable

_MOST_CELLS = 2**22  # wavelengths × slots, that are worth a look for one circuit


class Openings(NamedTuple):
    """One row for each wavelength that is in use, or that has an identity."""

    wavelength: Ints
    is_lit: Flags
    adms_added: Ints
    adms_allowed: Flags
    has_free_slots: Flags  # also where the wavelengths have too many slots to look at


def in_the_way(problem: Problem, legs: Legs, start: int, end: int) -> Legs:
    """The legs that share a span with an arc."""
    arc = problem.ring.held_masks(np.array(start), np.array(end))
    return legs.select(problem.ring.held_masks(legs.start, legs.end) & arc != 0)


def arcs_of(problem: Problem, circuit: int) -> list[tuple[int, int]]:
    arc = int(problem.circuits.start[circuit]), int(problem.circuits.end[circuit])
    return [arc, arc[::-1]] if problem.circuits.either_arc[circuit] else [arc]


def busy_table(problem: Problem, table: WavelengthTable, numbers: Ints, legs: Legs) -> Masks:
    """The busy spans of each slot of these wavelengths. Those it may not use are busy on all."""
    legs = legs.select(np.isin(legs.wavelength, numbers))
    row = np.searchsorted(numbers, legs.wavelength)
    past = legs.slot + problem.circuits.width[legs.circuit]
    slots, spans = problem.slots_per_wavelength, problem.ring.held_masks(legs.start, legs.end)
    busy = busy_spans((len(numbers), slots), row, legs.slot, past, spans)
    busy[table.reserved_cells(numbers)] = ~np.uint64(0)
    if problem.lines:
        busy[np.arange(slots) >= table.rows(numbers).slots[:, None]] = ~np.uint64(0)
    return busy


class Gaps:
    """The slots and ADMs that some legs leave free."""

    def __init__(self, problem: Problem, table: WavelengthTable, legs: Legs) -> None:
        self._problem = problem
        lit, nodes = legs.node_sets()
        self._rows = table.rows(np.union1d(lit, table.open))
        numbers = self._rows.number
        self._nodes = np.zeros(len(numbers), np.uint64)
        self._nodes[np.searchsorted(numbers, lit)] = nodes
        is_small = len(numbers) * problem.slots_per_wavelength <= _MOST_CELLS
        self._busy = busy_table(problem, table, numbers, legs) if is_small else None
        self.has_dark_wavelength = table.plain_count > len(numbers) - len(table.open)

    def openings_for(self, circuit: int) -> Openings:
        """Where a circuit could go, unsplit."""
        problem, rows = self._problem, self._rows
        start, end = np.array(arcs_of(problem, circuit)).T
        ends = node_masks(start[:1]) | node_masks(end[:1])
        is_free = np.full(len(rows.number), self._busy is None)
        if self._busy is not None:
            for spans in problem.ring.held_masks(start, end):
                is_free |= problem.circuits.shape(circuit).fits(self._busy & spans == 0)
        return Openings(
            rows.number,
            self._nodes != 0,
            np.bitwise_count(ends & ~self._nodes).astype(np.int64),
            (np.bitwise_count(self._nodes | ends) <= rows.adm_limit) & (ends & rows.barred == 0),
            is_free,
        )
