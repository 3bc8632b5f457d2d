"""The second half of every move: find places for the lifted legs, and judge the outcome."""

from ringgroom_solver.core.compiled import inlined, subroutine
from ringgroom_solver.search.chance import random_below
from ringgroom_solver.search.edits import (
    energy_to_add,
    keep,
    make_way,
    price_of_moves,
    slot_for,
    track_lifted,
    undo,
)
from ringgroom_solver.search.occupancy import (
    busy_slots,
    find_candidates,
    has_capacity,
    may_turn,
    put,
    within_limits,
)
from ringgroom_solver.search.state import MOST_CANDIDATES, NONE, WAITING, State


@subroutine
def conclude(state: State, is_sound: bool) -> bool:
    """Settle the lifted legs or pool them. Keep the move if it is cheap enough, or undo it."""
    tally = state.tally[0]
    if is_sound and _settle_all(state):
        track_lifted(state, 1)
        energy = tally.energy + tally.pool_price * _burden_waiting(state)
        energy += price_of_moves(state)
        if energy <= tally.energy_limit and tally.moves <= tally.move_limit:
            keep(state)
            return True
        track_lifted(state, -1)
    undo(state)
    return False


@subroutine
def _settle_all(state: State) -> bool:
    """Largest first. The energy rises with each, so a move that is too dear ends early."""
    tally = state.tally[0]
    index, allowed = 0, tally.energy_limit
    while index < tally.lifted:
        if tally.energy > allowed:
            return False
        row = _bring_largest_to(state, index)
        waits = state.places[row].wavelength == WAITING and state.legs[row].lead == row
        if waits and not _settle(state, row, allowed):
            allowed -= tally.pool_price * state.legs[row].burden
        index += 1
    return True


@inlined
def _burden_waiting(state: State) -> float:
    burden = 0.0
    for row in state.lifted[: state.tally[0].lifted]:
        if state.places[row].wavelength == WAITING:
            burden += state.legs[row].burden
    return burden


@inlined
def _bring_largest_to(state: State, index: int) -> int:
    lifted = state.lifted
    if len(state.widths) > 1:
        for other in range(index + 1, state.tally[0].lifted):
            if state.legs[lifted[other]].size > state.legs[lifted[index]].size:
                lifted[index], lifted[other] = lifted[other], lifted[index]
    return int(lifted[index])


@inlined
def _settle(state: State, row: int, allowed: float) -> bool:
    """Put a lifted leg where it adds the least energy, if that keeps within what is allowed."""
    tally, size, place = state.tally[0], state.legs[row].size, state.places[row]
    least, best = allowed - tally.energy, (NONE, NONE, NONE, NONE)
    arcs = 2 if may_turn(state, row) else 1
    for index in range(_list_wavelengths(state, place.start, place.end)):
        wavelength, start, end = state.candidates[index], place.start, place.end
        adm_energy = energy_to_add(state, wavelength, start, end, state.legs[row].weight)
        for _ in range(arcs):
            energy = adm_energy + tally.load_price * size * state.arc_length[start, end]
            if energy <= least and within_limits(state, wavelength, start, end):
                slot = slot_for(state, row, wavelength, start, end)
                if slot == NONE and state.legs[row].width > 1:
                    slot = _slot_to_clear(state, wavelength, start, end, size)
                if slot != NONE:
                    least, best = energy, (start, end, wavelength, slot)
            start, end = end, start
    start, end, wavelength, slot = best
    if wavelength == NONE or not make_way(state, row, wavelength, slot, start, end):
        return False
    put(state, row, start, end, wavelength, slot)
    return True


@inlined
def _list_wavelengths(state: State, start: int, end: int) -> int:
    """Fill `candidates` with the wavelengths where a leg may settle. Returns how many."""
    tally = state.tally[0]
    if tally.opens_adms:
        count = min(tally.wavelengths_held, MOST_CANDIDATES)
        offset = random_below(state, tally.wavelengths_held)
        for index in range(count):
            state.candidates[index] = (offset + index) % tally.wavelengths_held
    else:
        count = find_candidates(state, start, end, 2)
    for guest, host in ((tally.guest, tally.host), (tally.other_guest, tally.other_host)):
        if guest == start or guest == end:  # noqa: SIM109 (a tuple is slower in compiled code)
            state.candidates[count] = host
            count += 1
    tally.effort += count
    return int(count)


@subroutine
def _slot_to_clear(state: State, wavelength: int, start: int, end: int, size: int) -> int:
    """Where smaller legs should make way, if the arc has room that is only scattered; or NONE."""
    tally, spans = state.tally[0], state.arc_spans[start, end]
    slots = state.wavelengths[wavelength].slots
    if not has_capacity(state, wavelength, start, end, size):
        return NONE
    least, best, free = size, NONE, 0
    for slot in range(0, slots - size + 1, size):
        blocked = busy_slots(state, wavelength, slot, size, spans)
        free += size - blocked
        if blocked < least:
            least, best = blocked, slot
    tally.effort += slots >> 2
    return best if 8 * free >= 7 * size else NONE
