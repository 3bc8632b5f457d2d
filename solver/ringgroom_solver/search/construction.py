"""First plans, built in one pass."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from ringgroom_solver.core import Ints, Legs, occurrence, run_starts, type_keys
from ringgroom_solver.core.compiled import inlined, kernel
from ringgroom_solver.model import Baseline, Problem, left_out
from ringgroom_solver.search.occupancy import (
    busy_slots,
    free_slot,
    leave_pool,
    may_turn,
    occupy,
    within_limits,
)
from ringgroom_solver.search.state import NONE, State
from ringgroom_solver.search.workspace import NO_LEGS, TooLargeError, Workspace, load


def first_fit(problem: Problem) -> Legs | None:
    """Each circuit in input order, on its shorter arc, in the lowest wavelength and slot free.

    `None` if the ring's limits leave one out.
    """
    return _first_fit_in(problem, np.arange(len(problem.circuits.size)))


def first_fit_decreasing(problem: Problem) -> Legs | None:
    """The same with the largest circuits first, and the longest of those. It packs tightly."""
    circuits = problem.circuits
    length = (circuits.end - circuits.start) % len(problem.ring.nodes)
    return _first_fit_in(problem, np.lexsort((circuits.start, -length, -circuits.size)))


def _first_fit_in(problem: Problem, order: Ints) -> Legs | None:
    space = load(problem)
    resume_at = np.zeros((len(problem.types.size), 2), np.int64)
    fits = _first_fit(space.state, order, problem.types.of_circuit, resume_at)
    return space.read(space.state.places) if fits else None


def cheapest_insertion(
    problem: Problem, baseline: Baseline | None, wavelength_limit: int | None = None
) -> Legs:
    """The baseline, plus each node pair's new circuits where they add the fewest ADMs.

    Circuits that the ring's limits leave no room for are left out.
    """
    legs = baseline.legs if baseline else NO_LEGS
    try:
        space = load(problem, legs, baseline, wavelength_limit=wavelength_limit)
    except TooLargeError:
        return _stack_the_rest(problem, legs)
    _insert_waiting(space)
    legs = space.read(space.state.places)
    has_leftovers = space.tally["waiting"] and wavelength_limit is None
    return _stack_the_rest(problem, legs) if has_leftovers else legs


def _insert_waiting(space: Workspace) -> None:
    """Place what fits of the pool, the node pairs with the most traffic first."""
    state = space.state
    rows = np.sort(state.pool[: space.tally["waiting"]])
    places, legs = state.places[rows], state.legs[rows]
    pair = type_keys(places["start"], places["end"], legs["either_arc"])
    traffic = np.bincount(pair, legs["size"])[pair]
    order = np.lexsort((-legs["size"], pair, -traffic))
    firsts = np.flatnonzero(run_starts(pair[order]))
    _insert_bundles(state, rows[order], np.append(firsts, len(rows)))


def _stack_the_rest(problem: Problem, legs: Legs) -> Legs:
    """Give each type of missing circuit wavelengths of its own, if the limits allow.

    This needs no table of slots, so it serves a problem with too many for one.
    """
    circuits, ring = problem.circuits, problem.ring
    missing = left_out(problem, legs)
    kind, size = problem.types.of_circuit[missing], circuits.size[missing]
    stack, height = np.divmod(occurrence(kind), problem.slots_per_wavelength // size)
    stacks, stack = np.unique(kind * len(missing) + stack, return_inverse=True)
    used = legs.count_wavelengths() + len(stacks)
    if used > (ring.max_wavelengths or used) or ring.max_adms_per_wavelength == 1:
        return legs
    wavelength = np.setdiff1d(np.arange(used), legs.wavelength)[stack]
    return legs.joined(
        Legs(missing, circuits.start[missing], circuits.end[missing], wavelength, height * size)
    )


@kernel
def _first_fit(state: State, order: Ints, kind: Ints, resume_at: Ints) -> bool:
    # Slots only ever fill, so a type's next circuit goes on from where its last one stopped.
    for row in order:
        place, size = state.places[row], state.legs[row].size
        wavelength, slot = resume_at[kind[row], 0], resume_at[kind[row], 1]
        while wavelength < state.tally[0].wavelengths_held:
            slot = _open_slot(state, wavelength, place.start, place.end, size, slot)
            if slot != NONE:
                break
            wavelength, slot = wavelength + 1, 0
        else:
            return False
        resume_at[kind[row], 0], resume_at[kind[row], 1] = wavelength, slot
        _put(state, row, wavelength, slot)
    return True


@inlined
def _open_slot(state: State, wavelength: int, start: int, end: int, size: int, first: int) -> int:
    """`free_slot`, within the ADM limit, and quick to pass over a wavelength that is full."""
    known = state.wavelengths[wavelength]
    if known.full_spans & state.arc_spans[start, end]:
        return NONE
    if not within_limits(state, wavelength, start, end):
        return NONE
    slot = free_slot(state, wavelength, start, end, size, first)
    if slot == NONE and size == 1:
        known.full_spans = state.busy[wavelength, 0]
        for held in range(1, state.tally[0].slots):
            known.full_spans &= state.busy[wavelength, held]
    return slot


@inlined
def _put(state: State, row: int, wavelength: int, slot: int) -> None:
    state.places[row].wavelength, state.places[row].slot = wavelength, slot
    occupy(state, row)
    leave_pool(state, row)


@kernel
def _insert_bundles(state: State, rows: Ints, firsts: Ints) -> None:
    """A bundle is the waiting rows of one arc, largest first."""
    for bundle in range(len(firsts) - 1):
        _insert_bundle(state, rows[firsts[bundle] : firsts[bundle + 1]])


@inlined
def _insert_bundle(state: State, bundle: Ints) -> None:
    # An empty wavelength takes a line's worth for two ADMs, so one ADM must buy half as much.
    # The last sweep takes any room at all, which matters only if the wavelengths run out.
    tally, left = state.tally[0], 0
    start, end = state.places[bundle[0]].start, state.places[bundle[0]].end
    for row in bundle:
        left += state.legs[row].size
    for most_adms, share in ((0, 0.0), (1, 0.5), (2, 1.0), (2, 0.0)):
        wavelength = _next_wavelength(state, 0, start, end, most_adms)
        while left and wavelength < tally.wavelengths_held:
            if _has_free_slots(state, wavelength, start, end, share * min(left, tally.slots)):
                left -= _pour(state, wavelength, bundle)
                while len(bundle) and state.places[bundle[0]].wavelength >= 0:
                    bundle = bundle[1:]
            wavelength = _next_wavelength(state, wavelength + 1, start, end, most_adms)


@inlined
def _next_wavelength(state: State, first: int, start: int, end: int, most_adms: int) -> int:
    """The lowest, from `first` on, where an arc needs at most so many new ADMs."""
    if most_adms == 2:
        return first
    while first < state.tally[0].wavelengths_held:
        here, there = state.has_adm[start, first >> 6], state.has_adm[end, first >> 6]
        bits = (here | there if most_adms else here & there) >> np.uint64(first & 63)
        if bits:
            return first + int(np.int64(trailing_zeros(bits)))
        first = (first | 63) + 1
    return first


@inlined
def _has_free_slots(state: State, wavelength: int, start: int, end: int, wanted: float) -> bool:
    """Whether at least so many slots are free along an arc."""
    tally, spans = state.tally[0], state.arc_spans[start, end]
    if state.wavelengths[wavelength].load + wanted * state.arc_length[start, end] > tally.capacity:
        return False
    if not wanted:
        return True
    return bool(tally.slots - busy_slots(state, wavelength, 0, tally.slots, spans) >= wanted)


@inlined
def _pour(state: State, wavelength: int, bundle: Ints) -> int:
    """Put what fits of a bundle on a wavelength. Returns the slots placed."""
    first = state.places[bundle[0]]
    start, end, placed = first.start, first.end, 0
    for _ in range(2 if may_turn(state, bundle[0]) else 1):
        index, size, slot = 0, 0, 0
        while index < len(bundle):
            row = bundle[index]
            if state.legs[row].size != size:
                size, slot = state.legs[row].size, 0
            if state.places[row].wavelength < 0:
                slot = _open_slot(state, wavelength, start, end, size, slot)
                if slot == NONE:
                    index = _first_smaller(state, bundle, index)
                    continue
                state.places[row].start, state.places[row].end = start, end
                _put(state, row, wavelength, slot)
                placed += size
            index += 1
        start, end = end, start
    return placed


@inlined
def _first_smaller(state: State, bundle: Ints, index: int) -> int:
    """The index of the first row that is smaller than the one at `index`, by bisection."""
    size, past = state.legs[bundle[index]].size, len(bundle)
    while index < past:
        middle = (index + past) >> 1
        if state.legs[bundle[middle]].size < size:
            past = middle
        else:
            index = middle + 1
    return index
