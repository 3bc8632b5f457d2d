"""First plans, built in one pass."""

import numpy as np

from ringgroom_solver.core import Ints, Legs, distinct, occurrence, run_starts, type_keys
from ringgroom_solver.core.compiled import inlined, kernel, subroutine, trailing_zeros
from ringgroom_solver.model import Baseline, Problem, into_strands, left_out
from ringgroom_solver.search.occupancy import (
    adms_to_buy,
    busy_slots,
    free_slot,
    has_capacity,
    leave_pool,
    may_turn,
    put,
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
    rows, kind = space.movable_rows()[order], problem.types.of_circuit[space.circuit]
    _first_fit(space.state, rows, kind, resume_at)
    return None if space.tally["waiting"] else space.read(space.state.places)


def fit_from(space: Workspace, wavelength: Ints, start: Ints, end: Ints) -> None:
    """First fit into an empty state, each circuit on a given arc and from a wavelength on."""
    places, rows = space.state.places, space.movable_rows()
    places["start"], places["end"] = start[space.circuit], end[space.circuit]
    size, length = space.state.legs["size"][rows], space.state.arc_length[start, end]
    resume_at = np.column_stack([wavelength, np.zeros_like(wavelength)])
    # With the arcs across one span placed, the rest are intervals, which fit best from the left.
    order = np.lexsort((-length, start, end > start, -size))
    _first_fit(space.state, rows[order], space.circuit, resume_at)


def cheapest_insertion(
    problem: Problem, baseline: Baseline | None, wavelength_limit: int | None = None
) -> Legs:
    """The baseline, plus each node pair's new circuits where they add the fewest ADMs.

    Circuits that the ring's limits leave no room for are left out.
    """
    legs = baseline.legs.select(~baseline.evicted[baseline.legs.circuit]) if baseline else NO_LEGS
    try:
        space = load(problem, legs, baseline, wavelength_limit=wavelength_limit)
    except TooLargeError:
        return _stack_the_rest(problem, legs, baseline)
    _insert_waiting(space)
    legs = space.read(space.state.places)
    has_leftovers = space.tally["waiting"] and wavelength_limit is None
    return _stack_the_rest(problem, legs, baseline) if has_leftovers else legs


def _insert_waiting(space: Workspace) -> None:
    """Place what fits of the pool, the node pairs with the most traffic first."""
    state = space.state
    rows = np.sort(state.pool[: space.tally["waiting"]])
    rows = rows[state.legs["lead"][rows] == rows]
    places, legs = state.places[rows], state.legs[rows]
    pair = type_keys(places["start"], places["end"], legs["either_arc"])
    traffic = np.bincount(pair, legs["size"])[pair]
    order = np.lexsort((-legs["shape"], pair, -traffic))
    firsts = np.flatnonzero(run_starts(pair[order]))
    installed = np.bitwise_count(state.wavelengths["installed"]).sum()
    has_idle_adms = installed > space.tally["adms"] - space.tally["new_adms"]
    _insert_bundles(state, rows[order], np.append(firsts, len(rows)), bool(has_idle_adms))


def _stack_the_rest(problem: Problem, legs: Legs, baseline: Baseline | None) -> Legs:
    """Give each type of missing circuit wavelengths of its own, if the limits allow.

    This needs no table of slots, so it serves a problem with too many for one.
    """
    circuits, ring = problem.circuits, problem.ring
    missing = left_out(problem, legs)
    kind, size = problem.types.of_circuit[missing], circuits.size[missing]
    stack, height = np.divmod(occurrence(kind), problem.slots_per_wavelength // size)
    stacks, stack = np.unique(kind * len(missing) + stack, return_inverse=True)
    numbers = (baseline or problem).table.lowest_plain(len(stacks), distinct(legs.wavelength))
    is_capped = baseline is not None and baseline.max_new_adms is not None
    if len(numbers) < len(stacks) or ring.most_adms == 1 or is_capped:
        return legs
    ends = circuits.start[missing], circuits.end[missing]
    return legs.joined(into_strands(problem, Legs(missing, *ends, numbers[stack], height * size)))


@kernel
def _first_fit(state: State, order: Ints, kind: Ints, resume_at: Ints) -> None:
    # Slots only ever fill, so a type's next circuit goes on from where its last one stopped.
    for row in order:
        place = state.places[row]
        wavelength, slot = resume_at[kind[row], 0], resume_at[kind[row], 1]
        while wavelength < state.tally[0].wavelengths_held:
            slot = _open_slot(state, row, wavelength, place.start, place.end, slot)
            if slot != NONE:
                break
            wavelength, slot = wavelength + 1, 0
        resume_at[kind[row], 0], resume_at[kind[row], 1] = wavelength, slot
        if wavelength < state.tally[0].wavelengths_held:
            _serve(state, row, place.start, place.end, wavelength, slot)


@subroutine
def _open_slot(state: State, row: int, wavelength: int, start: int, end: int, first: int) -> int:
    """`free_slot`, within the ADM limit, and quick to pass over a wavelength that is full."""
    known = state.wavelengths[wavelength]
    if known.full_spans & state.arc_spans[start, end]:
        return NONE
    if not within_limits(state, wavelength, start, end):
        return NONE
    slot = free_slot(state, row, wavelength, start, end, first)
    if slot == NONE and state.legs[row].size == 1:
        known.full_spans = state.busy[wavelength, 0]
        for held in range(1, known.slots):
            known.full_spans &= state.busy[wavelength, held]
    return slot


@subroutine
def _serve(state: State, row: int, start: int, end: int, wavelength: int, slot: int) -> None:
    put(state, row, start, end, wavelength, slot)
    for strand in range(row, row + state.legs[row].strands):
        leave_pool(state, strand)
        state.best[strand] = state.places[strand]


@kernel
def _insert_bundles(state: State, rows: Ints, firsts: Ints, has_idle_adms: bool) -> None:
    """A bundle is the waiting rows of one arc, largest first."""
    for bundle in range(len(firsts) - 1):
        _insert_bundle(state, rows[firsts[bundle] : firsts[bundle + 1]], has_idle_adms)


@subroutine
def _insert_bundle(state: State, bundle: Ints, has_idle_adms: bool) -> None:
    # An empty wavelength takes a line's worth for two ADMs, so one ADM must buy half as much.
    # The last sweep takes any room at all, which matters only if the wavelengths run out.
    tally, left = state.tally[0], 0
    start, end = state.places[bundle[0]].start, state.places[bundle[0]].end
    for row in bundle:
        left += state.legs[row].size
    for most_adms, share in ((0, 0.0), (1, 0.5), (2, 1.0), (2, 0.0)):
        for most_bought in range(0 if has_idle_adms else most_adms, most_adms + 1):
            wavelength = _next_wavelength(state, 0, start, end, most_adms)
            while left and wavelength < tally.wavelengths_held:
                wanted = share * min(left, state.wavelengths[wavelength].slots)
                is_cheap = adms_to_buy(state, wavelength, start, end) <= most_bought
                if is_cheap and _has_free_slots(state, wavelength, start, end, wanted):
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
            return first + trailing_zeros(bits)
        first = (first | 63) + 1
    return first


@inlined
def _has_free_slots(state: State, wavelength: int, start: int, end: int, wanted: float) -> bool:
    """Whether at least so many slots are free along an arc."""
    slots, spans = state.wavelengths[wavelength].slots, state.arc_spans[start, end]
    if not has_capacity(state, wavelength, start, end, wanted):
        return False
    if not wanted:
        return True
    return bool(slots - busy_slots(state, wavelength, 0, slots, spans) >= wanted)


@subroutine
def _pour(state: State, wavelength: int, bundle: Ints) -> int:
    """Put what fits of a bundle on a wavelength. Returns the slots placed."""
    first = state.places[bundle[0]]
    start, end, placed = first.start, first.end, 0
    for _ in range(2 if may_turn(state, bundle[0]) else 1):
        index, shape, slot = 0, 0, 0
        while index < len(bundle):
            row = bundle[index]
            if state.legs[row].shape != shape:
                shape, slot = state.legs[row].shape, 0
            if state.places[row].wavelength < 0:
                slot = _open_slot(state, row, wavelength, start, end, slot)
                if slot == NONE:
                    index = _first_smaller(state, bundle, index)
                    continue
                _serve(state, row, start, end, wavelength, slot)
                placed += state.legs[row].size
            index += 1
        start, end = end, start
    return placed


@inlined
def _first_smaller(state: State, bundle: Ints, index: int) -> int:
    """The index of the first row that is smaller than the one at `index`, by bisection."""
    shape, past = state.legs[bundle[index]].shape, len(bundle)
    while index < past:
        middle = (index + past) >> 1
        if state.legs[bundle[middle]].shape < shape:
            past = middle
        else:
            index = middle + 1
    return index
