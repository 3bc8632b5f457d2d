"""On an aged ring the free slots are scattered, so loads promise too much for wide circuits.

These rows of the budget model say that each span has a clear aligned block for each wide circuit
that arrives on it. A block is clear once all that hold a slot of it there have left. On a UPSR with
sizes that divide each other, that is the whole truth about slots.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ringgroom_solver.core import BLOCK, Ints, Legs
from ringgroom_solver.model import Problem
from ringgroom_solver.programs import Candidates, Program

_MOST_BLOCKS_TO_NAME = 8  # up to this, each of the widest circuits keeps one block on all its spans


class Flows(NamedTuple):
    """Columns that count circuits of one type, on one arc of one candidate."""

    column: Ints
    kind: Ints
    start: Ints
    end: Ints
    candidate: Ints


class FreeBlocks:
    """`stays` has the column of each of the `strands` in service."""

    def __init__(
        self, program: Program, problem: Problem, rows: Candidates, strands: Legs, stays: Ints
    ) -> None:
        self._program, self._problem, self._rows = program, problem, rows
        self._strands, self._stays = strands, stays

    def require(self, size: int, arrivals: Flows) -> None:
        """A row for each candidate and span, and each block too if the blocks are named."""
        program, problem, rows = self._program, self._problem, self._rows
        types, blocks = problem.types, problem.slots_per_wavelength // size
        is_wide = (types.size % size == 0) & (types.layout == BLOCK)
        wanted = is_wide[arrivals.kind] & rows.is_equipped[arrivals.candidate]
        column, kind, start, end, candidate = (one[wanted] for one in arrivals)
        is_named = (
            blocks <= _MOST_BLOCKS_TO_NAME
            and size == types.size[is_wide].max()
            and types.either_arc.any()
        )
        held, has = problem.ring.spans_held(start, end), (rows.slots // size)[:, None, None]
        limit = has > np.arange(blocks) if is_named else has
        clear = program.add_rows((len(has), held.shape[1], limit.shape[2]), upper=limit)
        picks = column[:, None]
        if is_named:
            picks = program.add_columns((len(column), blocks), 1)
            picked = program.add_rows(len(column), 0, 0)
            program.add(picked, column, -1)
            program.add(picked[:, None], picks)
        flow, span = np.nonzero(held)
        program.add(clear[candidate[flow], span], picks[flow], types.size[kind[flow], None] // size)
        for stays, cells in self._occupants(size).items():
            taken = stays[0]
            if len(stays) > 1:
                taken = program.add_columns(1, 1, is_integer=False)[0]
                at_least = program.add_rows(len(stays), upper=0)
                program.add(at_least, stays)
                program.add(at_least, taken, -1)
            candidate, span, block = np.array(cells).T
            program.add(clear[candidate, span, block * is_named], taken)

    def _occupants(self, size: int) -> dict[tuple[int, ...], list[tuple[int, int, int]]]:
        """The candidate, span and block of each cell, by the stay columns of those who hold it."""
        problem, legs = self._problem, self._strands
        candidate = np.searchsorted(self._rows.number, legs.wavelength)
        past = -(-(legs.slot + problem.circuits.width[legs.circuit]) // size)
        past = np.minimum(past, self._rows.slots[candidate] // size)
        strand, span = np.nonzero(problem.ring.spans_held(legs.start, legs.end))
        columns = (
            self._stays[strand],
            candidate[strand],
            span,
            legs.slot[strand] // size,
            past[strand],
        )
        holders: dict[tuple[int, int, int], set[int]] = defaultdict(set)
        for stay, row, held, first, last in zip(*(one.tolist() for one in columns), strict=True):
            for block in range(first, last):
                holders[row, held, block].add(stay)
        cells = defaultdict(list)
        for cell, stays in holders.items():
            cells[tuple(sorted(stays))].append(cell)
        return cells
