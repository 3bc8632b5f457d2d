"""The slot model: every rule of a plan, with a column for each place that a leg could take."""

from typing import NamedTuple

import numpy as np

from ringgroom_solver.core import (
    BLOCK,
    GROUP_SLOTS,
    INTERLEAVED,
    LAYOUTS,
    SCATTERED,
    VT2_SLOTS,
    Floats,
    Ints,
    Legs,
    Shape,
    distinct,
    occurrence,
    pair_equals,
)
from ringgroom_solver.exact.routing import Routing
from ringgroom_solver.model import Architecture, Baseline, Problem
from ringgroom_solver.programs import Candidates, Equipment, Program


def places_a_wavelength(problem: Problem, baseline: Baseline | None) -> int:
    """About how many columns the model has for each wavelength."""
    types, nodes, lines = problem.types, len(problem.ring.nodes), max(len(problem.lines), 1)
    if _pools_slots(problem, baseline):
        return len(types.size) * lines
    pieces = 1 + types.either_arc
    if problem.allow_splitting:
        length = (types.end - types.start) % nodes
        pieces = (length * (length + 1) + types.either_arc * (nodes - length) ** 2) // 2
    width = np.where(types.layout == SCATTERED, 1, types.size)
    return int(pieces @ (problem.slots_per_wavelength // width)) * lines


class _Strands(NamedTuple):
    """What the columns would put on the candidates."""

    column: Ints
    start: Ints
    end: Ints
    width: Ints
    candidate: Ints
    slot: Ints


class SlotModel:
    """The program of a problem on some candidates, which must include a baseline's wavelengths.

    Each circuit in service has a column for staying where it is.
    """

    def __init__(
        self, problem: Problem, rows: Candidates, baseline: Baseline | None = None
    ) -> None:
        self.program = program = Program()
        self._problem, self._rows, self._baseline = problem, rows, baseline
        self._pools_slots = _pools_slots(problem, baseline)
        self._equipment = Equipment(program, problem, rows, baseline)
        circuits = np.arange(len(problem.circuits.size))
        self._routing = routing = Routing(
            program, problem, circuits, by_shape=True, splits=problem.allow_splitting
        )
        self._size, self._layout = np.divmod(routing.shape, len(LAYOUTS))
        self._add_legs()
        self._serve_every_end()
        if self._pools_slots:
            self._share_capacity()
            return
        self._strands = self._add_places()
        parts = [self._strands] + ([] if baseline is None else [self._add_baseline(baseline)])
        self._share_slots(_Strands(*map(np.concatenate, zip(*parts, strict=True))))

    def legs(self, values: Floats) -> Legs:
        """The plan of an integer solution."""
        whole, kept = np.rint(values).astype(np.int64), Legs.from_rows([])
        if self._baseline is not None:
            kept = self._baseline.legs.select(whole[self._stays] == 1)
        circuit, piece = self._routing.pieces(values, placed=kept.circuit)
        pair = np.repeat(np.arange(len(self._legs)), whole[self._legs])
        leg, place = pair_equals(piece, self._piece[pair])
        circuit, pair = circuit[leg[np.argsort(place)]], pair[np.sort(place)]
        size = self._size[self._piece[pair]]
        if self._pools_slots:
            slot = _stack_largest_first(self._candidate[pair], size)
        else:  # a pair's strands are in order, and its legs take them in turn
            slot = self._strands.slot[whole[self._strands.column] == 1]
            strands = size // self._problem.circuits.width[circuit]
            circuit, pair = circuit.repeat(strands), pair.repeat(strands)
        piece, number = self._piece[pair], self._rows.number[self._candidate[pair]]
        return kept.joined(
            Legs(circuit, self._routing.start[piece], self._routing.end[piece], number, slot)
        )

    def _add_legs(self) -> None:
        """A column for each *pair* of a candidate and a kind of piece, which counts such legs."""
        program, routing, rows = self.program, self._routing, self._rows
        fitting = rows.slots[:, None] // self._size
        has_ends = rows.sites[:, routing.start] & rows.sites[:, routing.end]
        self._candidate, self._piece = candidate, piece = np.nonzero(has_ends & (fitting > 0))
        most = np.minimum(fitting[candidate, piece], program.upper[routing.column][piece])
        self._legs = program.add_columns(len(piece), most)
        needs_adm = program.add_rows((2, len(piece)), upper=0)
        ends = np.array([routing.start[piece], routing.end[piece]])
        program.add(needs_adm, self._equipment.adm[candidate, ends], -most)
        program.add(needs_adm, self._legs)
        placed = program.add_rows(len(routing.column), 0, 0)
        program.add(placed, routing.column, -1)
        program.add(placed[piece], self._legs)

    def _serve_every_end(self) -> None:
        """Each node where a circuit ends has an ADM. The LP would make do with a fraction."""
        types = self._problem.types
        nodes = np.union1d(types.start, types.end)
        self.program.add(self.program.add_rows(len(nodes), lower=1), self._equipment.adm[:, nodes])

    def _add_places(self) -> _Strands:
        """A column for each block that a pair could hold, or each slot if it scatters."""
        program, size, layout = self.program, self._size[self._piece], self._layout[self._piece]
        step = np.where(layout == SCATTERED, 1, size)
        slots = self._rows.slots[self._candidate]
        slots = slots - slots % GROUP_SLOTS * (layout == INTERLEAVED)
        pair = np.repeat(np.arange(len(size)), slots // step)
        slot, number = occurrence(pair) * step[pair], self._rows.number[self._candidate[pair]]
        is_reserved = self._problem.table.reserved_between(number, slot, slot + step[pair]) > 0
        column = program.add_columns(len(pair), ~is_reserved)
        counted = program.add_rows(len(size), 0, 0)
        program.add(counted, self._legs, -(size // step))
        program.add(counted[pair], column)

        is_vt2 = layout[pair] == INTERLEAVED
        place = np.repeat(np.arange(len(pair)), np.where(is_vt2, VT2_SLOTS, 1))
        strand_slot, pair, piece = slot[place], pair[place], self._piece[pair[place]]
        strand_slot[is_vt2[place]] = Shape(VT2_SLOTS, INTERLEAVED).strands_at(slot[is_vt2]).ravel()
        ends = self._routing.start[piece], self._routing.end[piece]
        width = np.where(layout == BLOCK, size, 1)[pair]
        return _Strands(column[place], *ends, width, self._candidate[pair], strand_slot)

    def _add_baseline(self, baseline: Baseline) -> _Strands:
        program, legs = self.program, baseline.legs
        circuits, circuit_of_leg = np.unique(legs.circuit, return_inverse=True)
        stays = program.add_columns(len(circuits), ~baseline.evicted[circuits])
        program.add(self._routing.demanded[circuits], stays)
        program.add(program.add_rows(len(circuits), lower=baseline.fixed[circuits]), stays)
        if baseline.max_moves is not None:
            program.add(program.add_rows(1, lower=len(circuits) - baseline.max_moves), stays)
        self._stays = stays[circuit_of_leg]
        candidate = np.searchsorted(self._rows.number, legs.wavelength)
        width = self._problem.circuits.width[legs.circuit]
        strands = _Strands(self._stays, legs.start, legs.end, width, candidate, legs.slot)
        return _Strands(*(column[~baseline.evicted[legs.circuit]] for column in strands))

    def _share_capacity(self) -> None:
        program, adm, lit = self.program, self._equipment.adm, self._equipment.lit
        slots, size = self._rows.slots[:, None], self._size[self._piece]
        in_all = program.add_rows(lit.shape, upper=0)
        program.add(in_all, lit, -slots)
        program.add(in_all[self._candidate, 0], self._legs, size)
        at_node = program.add_rows(adm.shape, upper=0)
        program.add(at_node, adm, -slots)
        for node in (self._routing.start, self._routing.end):
            program.add(at_node[self._candidate, node[self._piece]], self._legs, size)

    def _share_slots(self, strands: _Strands) -> None:
        program, adm = self.program, self._equipment.adm
        # Two strands that overlap both hold the first slot of one of them.
        slots = distinct(strands.slot)
        offset = slots - strands.slot[:, None]
        strand, slot = np.nonzero((offset >= 0) & (offset < strands.width[:, None]))
        column, start, end, _, candidate, _ = (part[strand] for part in strands)
        for node in (start, end):
            at_node = program.add_rows((len(slots), *adm.shape), upper=0)
            program.add(at_node, adm, -1)
            program.add(at_node[slot, candidate, node], column)
        held = self._problem.ring.spans_held(start, end)
        cell = program.add_rows((len(slots), len(adm), held.shape[1]), upper=0)
        program.add(cell, self._equipment.lit, -1)
        row, span = np.nonzero(held)
        program.add(cell[slot[row], candidate[row], span], column[row])


def _pools_slots(problem: Problem, baseline: Baseline | None) -> bool:
    """Whether any circuits that fit a wavelength in total can be given slots afterwards."""
    if baseline is not None or problem.has_strands or problem.ring.reservations:
        return False
    sizes = distinct(problem.types.size)
    return problem.ring.architecture is Architecture.UPSR and not (sizes[1:] % sizes[:-1]).any()


def _stack_largest_first(wavelength: Ints, size: Ints) -> Ints:
    """First slots, which come out aligned since each size divides those before it."""
    order = np.lexsort((-size, wavelength))
    below = np.cumsum(size[order]) - size[order]
    slot = np.empty_like(size)
    slot[order] = below - below[np.searchsorted(wavelength[order], wavelength[order])]
    return slot
