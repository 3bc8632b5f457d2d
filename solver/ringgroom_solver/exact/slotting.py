"""Slots for legs that already have their wavelengths and arcs, by first fit in several orders."""

import numpy as np

from ringgroom_solver.core import Ints, Legs
from ringgroom_solver.engine import Run

_TRIES = 24
_WORK_PER_LEG = 1.5e-5


def give_slots(run: Run, legs: Legs, slots: Ints) -> Legs | None:
    """The legs as strands, on wavelengths of so many slots. None if no order that it tries fits."""
    rows = []
    for wavelength, its_slots in enumerate(slots.tolist()):
        placed = _fit_wavelength(run, legs.select(legs.wavelength == wavelength), its_slots)
        if placed is None:
            return None
        rows += placed
    return Legs.from_rows(rows)


def _fit_wavelength(
    run: Run, legs: Legs, slots: int
) -> list[tuple[int, int, int, int, int]] | None:
    """Cut the ring at a node, and the other legs are intervals, for which a sweep is best."""
    circuits, ring = run.problem.circuits, run.problem.ring
    held, nodes = ring.spans_held(legs.start, legs.end), len(ring.nodes)
    masks = ring.held_masks(legs.start, legs.end)
    for attempt in range(_TRIES):
        if run.should_stop():
            return None
        run.charge(_WORK_PER_LEG * len(masks))
        cut = run.rng.integers(nodes)
        first, last = (legs.start - cut) % nodes, (legs.end - cut - 1) % nodes
        if attempt % 2:
            first, last = nodes - 1 - last, nodes - 1 - first
        position = np.where(last < first, first - nodes, first)
        order = np.lexsort((-held.sum(axis=1), position, -circuits.width[legs.circuit]))
        busy, rows = np.zeros(slots, np.uint64), []
        for leg in order:
            circuit = legs.circuit[leg]
            shape, is_free = circuits.shape(circuit), busy & masks[leg] == 0
            if not shape.fits(is_free[None]):
                break
            for slot in shape.lowest_strands(is_free):
                busy[slot : slot + circuits.width[circuit]] |= masks[leg]
                rows.append((circuit, legs.start[leg], legs.end[leg], legs.wavelength[leg], slot))
        else:
            return rows
    return None
