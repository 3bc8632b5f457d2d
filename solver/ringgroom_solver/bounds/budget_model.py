"""The budget model: which circuits in service stay, and where the others go.

Wavelengths in service have identities, so this plain assignment model has no symmetry. Its strength
is one row: a circuit that stays keeps both its ADMs whole. It pools the plain wavelengths and
counts loads, so it is a relaxation.
"""

import math
from enum import Enum, auto

import numpy as np

from ringgroom_solver.bounds.free_blocks import Flows, FreeBlocks
from ringgroom_solver.core import BLOCK, MAX_NODES, Ints, distinct
from ringgroom_solver.model import Baseline, first_strands
from ringgroom_solver.programs import Candidates, Equipment, Program


class Detail(Enum):
    """How much the model knows of the circuits that move. More is stronger, and slower."""

    NOTHING = auto()  # they vanish
    LOADS = auto()
    BLOCKS = auto()  # see free_blocks.py


class BudgetModel:
    """The program of a problem without splitting. `stays` are the columns of circuits that stay."""

    def __init__(
        self, baseline: Baseline, rows: Candidates, node_adms: Ints, detail: Detail
    ) -> None:
        self.program = program = Program()
        self._problem, self._baseline, self.rows = baseline.problem, baseline, rows
        types = self._problem.types
        self.equipment = Equipment(program, self._problem, rows, baseline)
        least = types.number * (detail is not Detail.NOTHING)
        self._demanded = program.add_rows(len(types.number), least, types.number)
        program.add(program.add_rows(len(node_adms), lower=node_adms), self.equipment.adm)
        self._by_blocks = detail is Detail.BLOCKS
        self._strands = baseline.legs.select(~baseline.evicted[baseline.legs.circuit])
        stays, stay_of_strand = self._add_stays()
        self.stays = stays.column
        if detail is Detail.NOTHING:
            return
        arrivals = self._add_arrivals()
        self._share_capacity(Flows(*map(np.concatenate, zip(stays, arrivals, strict=True))))
        if self._by_blocks:
            blocks = FreeBlocks(program, self._problem, rows, self._strands, stay_of_strand)
            for size in distinct(types.size[(types.layout == BLOCK) & (types.size > 1)]).tolist():
                blocks.require(size, arrivals)

    def _add_stays(self) -> tuple[Flows, Ints]:
        """Circuits that are alike share a column, unless their slots matter."""
        program, baseline = self.program, self._baseline
        is_first = first_strands(self._problem, self._strands)
        legs = self._strands.select(is_first)
        kind = self._problem.types.of_circuit[legs.circuit]
        candidate = np.searchsorted(self.rows.number, legs.wavelength)
        key = legs.circuit
        if not self._by_blocks:
            key = (kind * len(self.rows.number) + candidate) * MAX_NODES + legs.start
        _, first, group, count = np.unique(
            key, return_index=True, return_inverse=True, return_counts=True
        )
        column = program.add_columns(len(count), count, is_integer=self._by_blocks)
        stays = Flows(column, *(one[first] for one in (kind, legs.start, legs.end, candidate)))
        fixed = np.bincount(group, baseline.fixed[legs.circuit], len(count))
        must_stay = program.add_rows(int(np.count_nonzero(fixed)), lower=fixed[fixed > 0])
        program.add(must_stay, column[fixed > 0])
        least = 0 if baseline.max_moves is None else baseline.in_service.sum() - baseline.max_moves
        self.budget_row = int(program.add_rows(1, lower=least)[0])
        program.add(self.budget_row, column)
        self._require_adms(stays, np.arange(len(count)), count)
        return stays, column[group[np.cumsum(is_first) - 1]]

    def _add_arrivals(self) -> Flows:
        types, rows, baseline = self._problem.types, self.rows, self._baseline
        new, movable = (
            np.bincount(types.of_circuit, one, len(types.size))
            for one in (~baseline.in_service, baseline.in_service & ~baseline.fixed)
        )
        budget = math.inf if baseline.max_moves is None else baseline.max_moves
        free = new + np.minimum(movable, budget)
        most = np.minimum(free, rows.slots[:, None] // types.size * (1 + types.either_arc))
        may_have_ends = rows.sites[:, types.start] & rows.sites[:, types.end]
        candidate, kind = np.nonzero(may_have_ends & (most > 0))
        pair = np.append(np.arange(len(kind)), np.flatnonzero(types.either_arc[kind]))
        ends = np.array([types.start, types.end])[:, kind[pair]]
        start, end = np.where(np.arange(len(pair)) < len(kind), ends, ends[::-1])
        is_whole = self._by_blocks & (types.size[kind[pair]] > 1)
        column = self.program.add_columns(len(pair), free[kind[pair]], is_integer=is_whole)
        arrivals = Flows(column, kind[pair], start, end, candidate[pair])
        self._require_adms(arrivals, pair, most[candidate, kind])
        return arrivals

    def _require_adms(self, flows: Flows, group: Ints, most: Ints) -> None:
        """Each group of flows carries at most so many circuits for each ADM at either end."""
        program, first = self.program, slice(len(most))
        program.add(self._demanded[flows.kind], flows.column)
        needs_adm = program.add_rows((2, len(most)), upper=0)
        ends = np.array([flows.start[first], flows.end[first]])
        program.add(needs_adm, self.equipment.adm[flows.candidate[first], ends], -most)
        program.add(needs_adm[:, group], flows.column)

    def _share_capacity(self, flows: Flows) -> None:
        program, ring, adm = self.program, self._problem.ring, self.equipment.adm
        slots, size = self.rows.slots[:, None], self._problem.types.size[flows.kind]
        if ring.reservations:
            numbers, none = self.rows.number, np.zeros_like(self.rows.slots)
            reserved = self._problem.table.reserved_between(numbers, none, self.rows.slots)
            slots = slots - reserved[:, None]
        held = ring.spans_held(flows.start, flows.end)
        on_span = program.add_rows((len(adm), held.shape[1]), upper=0)
        program.add(on_span, self.equipment.lit, -slots)
        flow, span = np.nonzero(held)
        program.add(on_span[flows.candidate[flow], span], flows.column[flow], size[flow])
