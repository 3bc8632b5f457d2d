"""The load model: a wavelength and an arc for each whole circuit, within the slots of each span."""

import numpy as np

from ringgroom_solver.core import LAYOUTS, Floats, Legs, pair_equals
from ringgroom_solver.exact.routing import Routing
from ringgroom_solver.model import Problem
from ringgroom_solver.programs import Candidates, Program


class LoadModel:
    """An integer column for each candidate, whose ADMs are all there, and each kind of arc."""

    def __init__(self, problem: Problem, rows: Candidates) -> None:
        self.program = program = Program()
        self._problem, self._rows, sites = problem, rows, rows.sites
        circuits = np.arange(len(problem.circuits.size))
        self._routing = routing = Routing(program, problem, circuits, by_shape=True, splits=False)
        size = routing.shape // len(LAYOUTS)
        fitting = sites[:, routing.start] * sites[:, routing.end] * (rows.slots[:, None] // size)
        self._candidate, self._piece = candidate, piece = np.nonzero(fitting)
        most = np.minimum(fitting[candidate, piece], program.upper[routing.column][piece])
        self._column = column = program.add_columns(len(piece), most)
        placed = program.add_rows(len(size), 0, 0)
        program.add(placed, routing.column, -1)
        program.add(placed[piece], column)

        held = problem.ring.spans_held(routing.start[piece], routing.end[piece])
        self._lengths = size[piece] * held.sum(axis=1)
        if held.shape[1] > 1:
            held &= sites[candidate]  # the load changes only at an ADM
        within_slots = program.add_rows((len(sites), held.shape[1]), upper=rows.slots[:, None])
        leg, span = np.nonzero(held)
        program.add(within_slots[candidate[leg], span], column[leg], size[piece[leg]])

    def varied_lengths(self, rng: np.random.Generator) -> Floats:
        """Costs that favour short arcs, which leave slots free, and differ each time."""
        costs = np.zeros_like(self.program.upper)
        costs[self._column] = self._lengths * rng.uniform(1, 1.3, len(self._column))
        return costs

    def legs(self, values: Floats) -> Legs:
        """Any solution, rounded, with slots by first fit. What does not fit is left out."""
        routing, circuits = self._routing, self._problem.circuits
        taken = np.repeat(np.arange(len(self._column)), np.rint(values[self._column]).astype(int))
        kind_of_circuit, kind_of_piece = routing.kinds
        circuit, place = pair_equals(kind_of_circuit, kind_of_piece[self._piece[taken]])
        piece, candidate = self._piece[taken[place]], self._candidate[taken[place]]
        start, end = routing.start[piece], routing.end[piece]
        spans = self._problem.ring.held_masks(start, end)
        busy, rows = [np.zeros(slots, np.uint64) for slots in self._rows.slots], []
        # Once the arcs over the last span are placed, the rest are intervals, best swept in order.
        for leg in np.lexsort((start, start < end, -circuits.width[circuit])):
            shape, held = circuits.shape(circuit[leg]), busy[candidate[leg]]
            is_free, number = held & spans[leg] == 0, self._rows.number[candidate[leg]]
            for slot in shape.lowest_strands(is_free) if shape.fits(is_free[None]) else ():
                held[slot : slot + circuits.width[circuit[leg]]] |= spans[leg]
                rows.append((circuit[leg], start[leg], end[leg], number, slot))
        return Legs.from_rows(rows)
