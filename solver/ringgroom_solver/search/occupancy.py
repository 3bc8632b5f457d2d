"""The elementary changes to a state, and the questions that are asked of it."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from ringgroom_solver.core.compiled import inlined
from ringgroom_solver.search.state import MOST_CANDIDATES, NEW, NONE, UNUSED, State

_ONE = np.uint64(1)
_MULTIPLIER, _INCREMENT = np.uint64(6364136223846793005), np.uint64(1442695040888963407)
_HALF = np.uint64(32)


@inlined
def random_below(state: State, limit: int) -> int:
    """From the top half of a 64-bit linear congruential generator."""
    tally = state.tally[0]
    tally.random = tally.random * _MULTIPLIER + _INCREMENT
    return (int(np.int64(tally.random >> _HALF)) * limit) >> 32


@inlined
def random_fraction(state: State) -> float:
    return (random_below(state, 1 << 30) + 0.5) / (1 << 30)


@inlined
def occupy(state: State, row: int) -> None:
    """Take the slots and ADMs of the row's place."""
    place = state.places[row]
    state.legs[row].next_in_slot = state.first_in_slot[place.wavelength, place.slot] - 1
    state.first_in_slot[place.wavelength, place.slot] = row + 1
    _account(state, row, 1)


@inlined
def vacate(state: State, row: int) -> None:
    """Give up the slots and ADMs of the row's place."""
    place, following = state.places[row], state.legs[row].next_in_slot
    other = state.first_in_slot[place.wavelength, place.slot] - 1
    if other == row:
        state.first_in_slot[place.wavelength, place.slot] = following + 1
    else:
        while state.legs[other].next_in_slot != row:
            other = state.legs[other].next_in_slot
        state.legs[other].next_in_slot = following
    _account(state, row, -1)


@inlined
def _account(state: State, row: int, sign: int) -> None:
    tally, leg, place = state.tally[0], state.legs[row], state.places[row]
    wavelength, spans = place.wavelength, state.arc_spans[place.start, place.end]
    for slot in range(place.slot, place.slot + leg.size):
        state.busy[wavelength, slot] ^= spans
    load = sign * leg.size * state.arc_length[place.start, place.end]
    before = state.wavelengths[wavelength].load
    state.wavelengths[wavelength].load = before + load
    tally.energy += load * tally.load_price
    if before == 0 or before + load == 0:
        tally.wavelengths += sign
        tally.energy += sign * tally.wavelength_price
    _add_traffic(state, wavelength, place.start, sign * leg.weight)
    _add_traffic(state, wavelength, place.end, sign * leg.weight)
    tally.effort += 8 + (leg.size >> 4)


@inlined
def _add_traffic(state: State, wavelength: int, node: int, weight: int) -> None:
    tally, before = state.tally[0], state.traffic[wavelength, node]
    after = before + weight
    state.traffic[wavelength, node] = after
    tally.energy += state.adm_energy[after] - state.adm_energy[before]
    opened = int(before == 0) - int(after == 0)
    tally.adms += opened
    state.wavelengths[wavelength].adms += opened
    state.has_adm[node, wavelength >> 6] ^= np.uint64(opened & 1) << np.uint64(wavelength & 63)


@inlined
def is_at_home(state: State, row: int) -> bool:
    place, home = state.places[row], state.homes[row]
    if place.wavelength != home.wavelength:
        return False
    same_arc = place.start == home.start and place.end == home.end
    return bool(place.wavelength == UNUSED or (same_arc and place.slot == home.slot))


@inlined
def track_home(state: State, row: int, sign: int) -> None:
    """Count the row's place towards the circuits moved (+1), or take it out of the count (-1)."""
    if state.homes[row].wavelength == NEW or is_at_home(state, row):
        return
    tally, first = state.tally[0], state.legs[state.legs[row].first_row]
    if first.rows_away == 0 or first.rows_away + sign == 0:
        tally.moves += sign
    first.rows_away += sign


@inlined
def join_pool(state: State, row: int) -> None:
    tally = state.tally[0]
    state.legs[row].pool_index, state.pool[tally.waiting] = tally.waiting, row
    tally.waiting += 1


@inlined
def leave_pool(state: State, row: int) -> None:
    tally, index = state.tally[0], state.legs[row].pool_index
    tally.waiting -= 1
    last = state.pool[tally.waiting]
    state.pool[index], state.legs[last].pool_index = last, index
    state.legs[row].pool_index = NONE


@inlined
def may_turn(state: State, row: int) -> bool:
    """Whether the row may take the other arc: its circuit must be free to, and in one piece."""
    leg = state.legs[row]
    is_whole = leg.rows == 1 or state.places[leg.first_row + 1].wavelength == UNUSED
    return bool(leg.either_arc and is_whole)


@inlined
def new_adms(state: State, wavelength: int, start: int, end: int) -> int:
    return int(state.traffic[wavelength, start] == 0) + int(state.traffic[wavelength, end] == 0)


@inlined
def within_limits(state: State, wavelength: int, start: int, end: int) -> bool:
    tally, adms = state.tally[0], state.wavelengths[wavelength].adms
    if not adms and tally.wavelengths >= tally.wavelength_limit:
        return False
    return bool(adms + new_adms(state, wavelength, start, end) <= tally.adm_limit)


@inlined
def is_free(state: State, wavelength: int, slot: int, size: int, spans: np.uint64) -> bool:
    for held in range(slot, slot + size):  # noqa: SIM110 (Numba has no generator expressions)
        if state.busy[wavelength, held] & spans:
            return False
    return True


@inlined
def busy_slots(state: State, wavelength: int, slot: int, size: int, spans: np.uint64) -> int:
    """How many of `size` slots, from `slot` on, are busy on any of these spans."""
    busy = 0
    for held in range(slot, slot + size):
        busy += (state.busy[wavelength, held] & spans) != 0
    state.tally[0].effort += size >> 4
    return busy


@inlined
def free_slot(state: State, wavelength: int, start: int, end: int, size: int, first: int) -> int:
    """The lowest slot, from `first` on, where the arc fits; or NONE."""
    tally, spans = state.tally[0], state.arc_spans[start, end]
    if state.wavelengths[wavelength].load + size * state.arc_length[start, end] > tally.capacity:
        return NONE
    slot, last = first, tally.slots - size
    while slot <= last:
        if not state.busy[wavelength, slot] & spans and is_free(
            state, wavelength, slot + 1, size - 1, spans
        ):
            break
        slot += size
    tally.effort += 2 + ((slot - first) >> 3)
    return slot if slot <= last else NONE


@inlined
def find_candidates(state: State, start: int, end: int, adms_there: int) -> int:
    """Fill `candidates` with wavelengths that have one, or both, of two ADMs. Returns how many."""
    words = (state.tally[0].wavelengths_held + 63) >> 6
    word = random_below(state, words) if words > 1 else 0
    found = 0
    for _ in range(words):
        here, there = state.has_adm[start, word], state.has_adm[end, word]
        bits = here & there if adms_there == 2 else here ^ there
        while bits and found < MOST_CANDIDATES:
            state.candidates[found] = (word << 6) + np.int64(trailing_zeros(bits))
            bits &= bits - _ONE
            found += 1
        if found == MOST_CANDIDATES:
            break
        word = word + 1 if word + 1 < words else 0
    state.tally[0].effort += 1 + ((words + found) >> 2)
    return found
