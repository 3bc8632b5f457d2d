"""The slot model: every rule of a plan, with a column for each place that a leg could take."""

from typing import NamedTuple

import numpy as np

from ringgroom_solver.core import Flags, Floats, Ints, Legs, distinct, occurrence, pair_equals
from ringgroom_solver.exact.routing import Routing
from ringgroom_solver.model import Architecture, Baseline, Problem
from ringgroom_solver.programs import Program


class _Places(NamedTuple):
    """Legs that a column would put on the model's wavelengths."""

    column: Ints
    start: Ints
    end: Ints
    size: Ints
    wavelength: Ints
    slot: Ints


class SlotModel:
    """The program of a problem on wavelengths that may have ADMs only at `sites`.

    `sites` has a row of nodes for each wavelength. With a baseline, the first rows are its
    wavelengths in order, and each circuit in service has a column for staying where it is.
    """

    def __init__(self, problem: Problem, sites: Flags, baseline: Baseline | None = None) -> None:
        self.program = program = Program()
        self._problem, self._baseline = problem, baseline
        self._pools_slots = pools_slots(problem, baseline)
        self._adm = self._add_adms(sites)
        circuits = np.arange(len(problem.circuits.size))
        self._routing = Routing(
            program, problem, circuits, by_size=True, splits=problem.allow_splitting
        )
        self._piece, self._places = self._add_places(sites)
        self._numbers = np.arange(len(sites))
        self._serve_every_end()
        if self._pools_slots:
            self._share_capacity(self._places)
        elif baseline is None:
            self._share_slots(self._places)
        else:
            self._stays, staying = self._add_baseline(baseline)
            both = zip(self._places, staying, strict=True)
            self._share_slots(_Places(*map(np.concatenate, both)))

    def legs(self, values: Floats) -> Legs:
        """The plan of an integer solution."""
        values, places = np.rint(values), self._places
        kept = Legs.from_rows([])
        if self._baseline is not None:
            kept = self._baseline.legs.select(values[self._stays] == 1)
        circuit, piece = self._routing.pieces(values, placed=kept.circuit)
        taken = np.repeat(np.arange(len(places.column)), values[places.column].astype(np.int64))
        leg, place = pair_equals(piece, self._piece[taken])
        _, start, end, size, wavelength, slot = (column[taken[place]] for column in places)
        if self._pools_slots:
            slot = _stack_largest_first(wavelength, size)
        return kept.joined(Legs(circuit[leg], start, end, self._numbers[wavelength], slot))

    def _add_adms(self, sites: Flags) -> Ints:
        program = self.program
        adm = program.add_columns(sites.shape, sites, adms=1)
        self._lit = lit = program.add_columns((len(sites), 1), 1, wavelengths=1)
        only_if_lit = program.add_rows(sites.shape, upper=0)
        program.add(only_if_lit, adm)
        program.add(only_if_lit, lit, -1)
        if (limit := self._problem.ring.max_adms_per_wavelength) is not None:
            within_limit = program.add_rows(lit.shape, upper=0)
            program.add(within_limit, adm)
            program.add(within_limit, lit, -limit)
        return adm

    def _serve_every_end(self) -> None:
        """Each node where a circuit ends has an ADM. The LP would make do with a fraction."""
        types = self._problem.types
        nodes = np.union1d(types.start, types.end)
        self.program.add(self.program.add_rows(len(nodes), lower=1), self._adm[:, nodes])

    def _add_places(self, sites: Flags) -> tuple[Ints, _Places]:
        program, routing = self.program, self._routing
        fitting = self._problem.slots_per_wavelength // routing.size
        wavelength, piece = np.nonzero(sites[:, routing.start] & sites[:, routing.end])
        start, end = routing.start[piece], routing.end[piece]
        most = np.minimum(fitting, program.upper[routing.column])[piece]
        needs_adm = program.add_rows((2, len(piece)), upper=0)
        program.add(needs_adm, self._adm[wavelength, [start, end]], -most)

        pair = np.repeat(np.arange(len(piece)), 1 if self._pools_slots else fitting[piece])
        column = program.add_columns(len(pair), most[pair] if self._pools_slots else 1)
        program.add(needs_adm[:, pair], column)
        placed = program.add_rows(len(routing.column), 0, 0)
        program.add(placed, routing.column, -1)
        program.add(placed[piece[pair]], column)
        size = routing.size[piece[pair]]
        slot = occurrence(pair) * size
        return piece[pair], _Places(column, start[pair], end[pair], size, wavelength[pair], slot)

    def _add_baseline(self, baseline: Baseline) -> tuple[Ints, _Places]:
        program, legs = self.program, baseline.legs
        circuits, circuit_of_leg = np.unique(legs.circuit, return_inverse=True)
        stays = program.add_columns(len(circuits), 1)
        program.add(self._routing.demanded[circuits], stays)
        program.add(program.add_rows(len(circuits), lower=baseline.fixed[circuits]), stays)
        if baseline.max_moves is not None:
            program.add(program.add_rows(1, lower=len(circuits) - baseline.max_moves), stays)
        in_service, wavelength = np.unique(legs.wavelength, return_inverse=True)
        dark = np.setdiff1d(self._numbers, in_service)
        self._numbers = np.append(in_service, dark)[: len(self._numbers)]
        column, size = stays[circuit_of_leg], self._problem.circuits.size[legs.circuit]
        return column, _Places(column, legs.start, legs.end, size, wavelength, legs.slot)

    def _share_capacity(self, places: _Places) -> None:
        program, slots = self.program, self._problem.slots_per_wavelength
        in_all = program.add_rows(self._lit.shape, upper=0)
        program.add(in_all, self._lit, -slots)
        program.add(in_all[places.wavelength, 0], places.column, places.size)
        at_node = program.add_rows(self._adm.shape, upper=0)
        program.add(at_node, self._adm, -slots)
        for node in (places.start, places.end):
            program.add(at_node[places.wavelength, node], places.column, places.size)

    def _share_slots(self, places: _Places) -> None:
        program = self.program
        # Two legs that overlap both hold the first slot of one of them.
        slots = distinct(places.slot)
        offset = slots - places.slot[:, None]
        place, slot = np.nonzero((offset >= 0) & (offset < places.size[:, None]))
        column, start, end, _, wavelength, _ = (part[place] for part in places)
        for node in (start, end):
            at_node = program.add_rows((len(slots), *self._adm.shape), upper=0)
            program.add(at_node, self._adm, -1)
            program.add(at_node[slot, wavelength, node], column)
        held = self._problem.ring.spans_held(start, end)
        cell = program.add_rows((len(slots), len(self._adm), held.shape[1]), upper=0)
        program.add(cell, self._lit, -1)
        row, span = np.nonzero(held)
        program.add(cell[slot[row], wavelength[row], span], column[row])


def pools_slots(problem: Problem, baseline: Baseline | None) -> bool:
    """Whether any circuits that fit a wavelength in total can be given slots afterwards."""
    sizes = distinct(problem.types.size)
    is_upsr = problem.ring.architecture is Architecture.UPSR
    return is_upsr and baseline is None and not (sizes[1:] % sizes[:-1]).any()


def _stack_largest_first(wavelength: Ints, size: Ints) -> Ints:
    """First slots, which come out aligned since each size divides those before it."""
    order = np.lexsort((-size, wavelength))
    below = np.cumsum(size[order]) - size[order]
    slot = np.empty_like(size)
    slot[order] = below - below[np.searchsorted(wavelength[order], wavelength[order])]
    return slot
