"""The elementary changes to a state, and the questions that are asked of it."""

import numpy as np

from ringgroom_solver.core import BLOCK, GROUP_SLOTS, INTERLEAVED, ONE, SCATTERED, VT15_SLOTS
from ringgroom_solver.core.compiled import inlined, subroutine, trailing_zeros
from ringgroom_solver.search.chance import random_below
from ringgroom_solver.search.state import MOST_CANDIDATES, NEW, NONE, UNUSED, State


@subroutine
def occupy(state: State, row: int) -> None:
    """Take the slots and ADMs of the row's place."""
    place = state.places[row]
    state.legs[row].next_in_slot = state.first_in_slot[place.wavelength, place.slot] - 1
    state.first_in_slot[place.wavelength, place.slot] = row + 1
    _account(state, row, 1)


@subroutine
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
    for slot in range(place.slot, place.slot + leg.width):
        state.busy[wavelength, slot] ^= spans
    load = sign * leg.width * state.arc_length[place.start, place.end]
    known = state.wavelengths[wavelength]
    before = known.load
    known.load = before + load
    tally.energy += load * tally.load_price
    if before == 0 or before + load == 0:
        tally.wavelengths += sign
        tally.first_measure += sign * known.lit_weight
        tally.energy += sign * known.lit_price
    _add_traffic(state, wavelength, place.start, sign * leg.weight)
    _add_traffic(state, wavelength, place.end, sign * leg.weight)
    tally.effort += 8 + (leg.width >> 4)


@inlined
def _add_traffic(state: State, wavelength: int, node: int, weight: int) -> None:
    tally, known = state.tally[0], state.wavelengths[wavelength]
    before = state.traffic[wavelength, node]
    after = before + weight
    state.traffic[wavelength, node] = after
    tally.energy += known.adm_scale * (state.adm_energy[after] - state.adm_energy[before])
    opened = int(before == 0) - int(after == 0)
    if opened:
        bought = 0 if known.installed >> np.uint64(node) & ONE else opened
        tally.adms += opened
        tally.new_adms += bought
        tally.first_measure += opened * known.adm_weight + bought * known.new_adm_weight
        tally.energy += bought * known.new_adm_price
        known.adms += opened
        state.has_adm[node, wavelength >> 6] ^= ONE << np.uint64(wavelength & 63)


@subroutine
def set_line(state: State, wavelength: int, line: int) -> None:
    tally, known, new = state.tally[0], state.wavelengths[wavelength], state.lines[line]
    for node in range(tally.nodes):
        energy = state.adm_energy[state.traffic[wavelength, node]]
        tally.energy += (new.adm_scale - known.adm_scale) * energy
    # A wavelength whose line may change has no installed ADM, so all its ADMs are new.
    adms, is_lit = known.adms, known.adms > 0
    tally.energy += adms * (new.new_adm_price - known.new_adm_price)
    tally.energy += is_lit * (new.lit_price - known.lit_price)
    tally.first_measure += adms * (new.adm_weight - known.adm_weight)
    tally.first_measure += adms * (new.new_adm_weight - known.new_adm_weight)
    tally.first_measure += is_lit * (new.lit_weight - known.lit_weight)
    known.line, known.slots, known.capacity = line, new.slots, new.capacity
    known.adm_weight, known.adm_scale = new.adm_weight, new.adm_scale
    known.new_adm_weight, known.new_adm_price = new.new_adm_weight, new.new_adm_price
    known.lit_weight, known.lit_price = new.lit_weight, new.lit_price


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
    if state.legs[row].first_row == row:
        tally.adm_changes += sign * (state.places[row].wavelength != state.homes[row].wavelength)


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
    is_whole = leg.rows == leg.strands or state.places[leg.first_row + 1].wavelength == UNUSED
    return bool(leg.either_arc and is_whole)


@inlined
def adms_to_buy(state: State, wavelength: int, start: int, end: int) -> int:
    """How many of an arc's ADMs are neither in use nor installed."""
    return int(_is_to_buy(state, wavelength, start)) + int(_is_to_buy(state, wavelength, end))


@inlined
def _is_to_buy(state: State, wavelength: int, node: int) -> bool:
    is_installed = state.wavelengths[wavelength].installed >> np.uint64(node) & ONE
    return bool(state.traffic[wavelength, node] == 0 and not is_installed)


@inlined
def within_limits(state: State, wavelength: int, start: int, end: int) -> bool:
    """Whether the wavelength has, or may get, the ADMs of an arc."""
    added = int(state.traffic[wavelength, start] == 0) + int(state.traffic[wavelength, end] == 0)
    if not added:
        return True
    tally, known = state.tally[0], state.wavelengths[wavelength]
    if not known.adms and tally.wavelengths >= tally.wavelength_limit:
        return False
    if (known.barred >> np.uint64(start) | known.barred >> np.uint64(end)) & ONE:
        return False
    bought = tally.new_adms + adms_to_buy(state, wavelength, start, end)
    return bool(known.adms + added <= known.adm_limit and bought <= tally.new_adm_limit)


@inlined
def has_capacity(state: State, wavelength: int, start: int, end: int, size: float) -> bool:
    known = state.wavelengths[wavelength]
    return bool(known.load + size * state.arc_length[start, end] <= known.capacity)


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
def free_slot(state: State, row: int, wavelength: int, start: int, end: int, first: int) -> int:
    """The lowest slot, from `first` on, where a leg fits on an arc; or NONE.

    This is the rule of core/slots.py.
    """
    size, spans = state.legs[row].size, state.arc_spans[start, end]
    if not has_capacity(state, wavelength, start, end, size):
        return NONE
    if state.legs[row].layout != BLOCK:
        return _free_strands(state, row, wavelength, spans, first)
    slot, last = first, state.wavelengths[wavelength].slots - size
    while slot <= last:
        if not state.busy[wavelength, slot] & spans and is_free(
            state, wavelength, slot + 1, size - 1, spans
        ):
            break
        slot += size
    state.tally[0].effort += 2 + ((slot - first) >> 3)
    return slot if slot <= last else NONE


@subroutine
def _free_strands(state: State, row: int, wavelength: int, spans: np.uint64, first: int) -> int:
    leg, slots = state.legs[row], state.wavelengths[wavelength].slots
    state.tally[0].effort += 2 + (slots >> 3)
    lowest, free = NONE, 0
    for slot in range(first, slots):
        if state.busy[wavelength, slot] & spans:
            continue
        if leg.layout == SCATTERED:
            lowest, free = slot if lowest == NONE else lowest, free + 1
        elif slot % GROUP_SLOTS < VT15_SLOTS and slot - slot % GROUP_SLOTS + GROUP_SLOTS <= slots:
            lowest, free = slot, 0
            for held in range(slot, slot + GROUP_SLOTS, VT15_SLOTS):
                free += not state.busy[wavelength, held] & spans
        if free == leg.strands:
            return lowest
    return NONE


@inlined
def put_row(state: State, row: int, start: int, end: int, wavelength: int, slot: int) -> None:
    place = state.places[row]
    place.start, place.end, place.wavelength, place.slot = start, end, wavelength, slot
    occupy(state, row)


@inlined
def put(state: State, row: int, start: int, end: int, wavelength: int, slot: int) -> None:
    """Put a leg that has no place on free slots, from `slot` on."""
    if state.legs[row].layout == BLOCK:
        put_row(state, row, start, end, wavelength, slot)
    else:
        _put_strands(state, row, start, end, wavelength, slot)


@subroutine
def _put_strands(state: State, row: int, start: int, end: int, wavelength: int, slot: int) -> None:
    leg, spans = state.legs[row], state.arc_spans[start, end]
    goes_home = slot == state.homes[row].slot and is_home_free(state, row, wavelength, spans)
    for strand in range(row, row + leg.strands):
        if goes_home:
            slot = state.homes[strand].slot
        while state.busy[wavelength, slot] & spans:
            slot = (slot + 1) % state.wavelengths[wavelength].slots
        put_row(state, strand, start, end, wavelength, slot)
        slot += VT15_SLOTS * (leg.layout == INTERLEAVED)


@inlined
def is_home_free(state: State, row: int, wavelength: int, spans: np.uint64) -> bool:
    """Whether a leg's home is on this wavelength, and its slots there are free on these spans."""
    if state.homes[row].wavelength != wavelength:
        return False
    for strand in range(row, row + state.legs[row].strands):
        if not is_free(state, wavelength, state.homes[strand].slot, state.legs[row].width, spans):
            return False
    return True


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
            state.candidates[found] = (word << 6) + trailing_zeros(bits)
            bits &= bits - ONE
            found += 1
        if found == MOST_CANDIDATES:
            break
        word = word + 1 if word + 1 < words else 0
    state.tally[0].effort += 1 + ((words + found) >> 2)
    return found
