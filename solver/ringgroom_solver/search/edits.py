"""A move's building blocks. Each edit is noted, so that the move can be kept or taken back."""

from ringgroom_solver.compiled import inlined
from ringgroom_solver.search.grid import (
    find_candidates,
    free_slot,
    is_free,
    join_pool,
    leave_pool,
    may_turn,
    occupy,
    random_below,
    track_home,
    vacate,
    within_limits,
)
from ringgroom_solver.search.state import MOST_LIFTED, NONE, WAITING, State

_WAVELENGTHS_TRIED = 48


@inlined
def lift(state: State, row: int) -> bool:
    """Take a leg off the ring. False if it may not move, which ends the move."""
    tally, leg = state.tally[0], state.legs[row]
    if not leg.is_lifted:
        if leg.is_fixed or tally.lifted == MOST_LIFTED:
            return False
        leg.is_lifted, state.lifted[tally.lifted] = True, row
        tally.lifted += 1
        state.earlier[row] = state.places[row]
        track_home(state, row, -1)
        if leg.pool_index != NONE:
            tally.energy -= tally.pool_price * leg.burden
    if state.places[row].wavelength >= 0:
        vacate(state, row)
        state.places[row].wavelength = WAITING
    return True


@inlined
def drop(state: State, row: int, start: int, end: int, wavelength: int, slot: int) -> None:
    """Put a lifted leg on free slots."""
    place = state.places[row]
    place.start, place.end, place.wavelength, place.slot = start, end, wavelength, slot
    occupy(state, row)


@inlined
def clear(state: State, wavelength: int, slot: int, size: int, start: int, end: int) -> bool:
    """Lift every leg that is in the way of an arc on these slots."""
    spans = state.arc_spans[start, end]
    for held in range(slot, slot + size):
        for other_size in state.sizes:
            if not state.busy[wavelength, held] & spans:
                break
            # Alignment leaves a leg of a given size one slot to start from.
            other = state.first_in_slot[wavelength, held - held % other_size] - 1
            while other != NONE:
                place, leg = state.places[other], state.legs[other]
                following = leg.next_in_slot
                crosses = state.arc_spans[place.start, place.end] & spans
                if crosses and place.slot + leg.size > held and not lift(state, other):
                    return False
                other = following
    return True


@inlined
def slot_for(state: State, row: int, wavelength: int, start: int, end: int) -> int:
    """A free slot for a leg, its home slot if it can be; or NONE."""
    home, size = state.homes[row], state.legs[row].size
    if home.wavelength == wavelength and is_free(
        state, wavelength, home.slot, size, state.arc_spans[start, end]
    ):
        return int(home.slot)
    return free_slot(state, wavelength, start, end, size, 0)


@inlined
def least_blocked_slot(
    state: State, wavelength: int, start: int, end: int, size: int, draws: int
) -> int:
    """Of a few slots drawn at random, the one where the least is in the way."""
    spans, choices = state.arc_spans[start, end], state.tally[0].slots // size
    least, best = 1 << 30, 0
    for _ in range(draws):
        slot, blocked = random_below(state, choices) * size, 0
        for held in range(slot, slot + size):
            blocked += (state.busy[wavelength, held] & spans) != 0
        if blocked < least:
            least, best = blocked, slot
    return best


@inlined
def _slot_to_clear(state: State, wavelength: int, start: int, end: int, size: int) -> int:
    """Where the fewest slots are busy, if the spans have room that is only scattered; or NONE."""
    tally, spans = state.tally[0], state.arc_spans[start, end]
    if state.wavelengths[wavelength].load + size * state.arc_length[start, end] > tally.room:
        return NONE
    least, best, free = size, NONE, 0
    for slot in range(0, tally.slots - size + 1, size):
        blocked = 0
        for held in range(slot, slot + size):
            blocked += (state.busy[wavelength, held] & spans) != 0
        free += size - blocked
        if blocked < least:
            least, best = blocked, slot
    tally.effort += tally.slots >> 2
    return best if free >= size * state.knobs[15] else NONE


@inlined
def energy_to_add(state: State, wavelength: int, start: int, end: int, weight: int) -> float:
    here, there = state.traffic[wavelength, start], state.traffic[wavelength, end]
    energy = state.adm_energy
    return float(energy[here + weight] - energy[here] + energy[there + weight] - energy[there])


@inlined
def settle(state: State, row: int) -> bool:
    """Put a lifted leg in the cheapest free slots that need no new ADM, if there are any."""
    tally, leg, place = state.tally[0], state.legs[row], state.places[row]
    start, end = place.start, place.end
    turns = may_turn(state, row)
    least, best = tally.energy_limit - tally.energy, (NONE, NONE, False)
    if tally.opens_adms:
        count, offset = min(tally.rows, _WAVELENGTHS_TRIED), random_below(state, tally.rows)
        for index in range(count):
            state.candidates[index] = (offset + index) % tally.rows
    else:
        count = find_candidates(state, start, end, 2)
    if tally.guest == start or tally.guest == end:
        state.candidates[count] = tally.guest_wavelength
        count += 1
    if tally.other_guest == start or tally.other_guest == end:
        state.candidates[count] = tally.other_guest_wavelength
        count += 1
    for index in range(count):
        wavelength = state.candidates[index]
        adm_energy = energy_to_add(state, wavelength, start, end, leg.weight)
        for turned in range(2 if turns else 1):
            here, there = (end, start) if turned else (start, end)
            energy = adm_energy + tally.load_price * leg.size * state.arc_length[here, there]
            if energy <= least and within_limits(state, wavelength, start, end):
                slot = slot_for(state, row, wavelength, here, there)
                if slot == NONE and leg.size > 1 and state.knobs[15] < 9:
                    slot = _slot_to_clear(state, wavelength, here, there, leg.size)
                if slot != NONE:
                    least, best = energy, (wavelength, slot, turned == 1)
    wavelength, slot, is_turned = best
    if is_turned:
        start, end = end, start
    if wavelength == NONE or not clear(state, wavelength, slot, leg.size, start, end):
        return False
    drop(state, row, start, end, wavelength, slot)
    return True


@inlined
def _largest_first(state: State, index: int) -> int:
    """Bring the largest of the lifted rows from `index` on to that position."""
    if len(state.sizes) > 1:
        for other in range(index + 1, state.tally[0].lifted):
            if state.legs[state.lifted[other]].size > state.legs[state.lifted[index]].size:
                state.lifted[index], state.lifted[other] = state.lifted[other], state.lifted[index]
    return int(state.lifted[index])


@inlined
def conclude(state: State, is_sound: bool) -> bool:
    """Settle the lifted legs or pool them. Keep the move if it is cheap enough, or undo it."""
    tally = state.tally[0]
    index, pooled = 0, 0.0
    while is_sound and index < tally.lifted and tally.energy <= tally.energy_limit:
        row = _largest_first(state, index)
        index += 1
        if state.places[row].wavelength == WAITING and not settle(state, row):
            tally.energy += tally.pool_price * state.legs[row].burden
            pooled += tally.pool_price * state.legs[row].burden
    tally.energy -= pooled
    for index in range(tally.lifted):
        if state.places[state.lifted[index]].wavelength == WAITING:
            tally.energy += tally.pool_price * state.legs[state.lifted[index]].burden
    if is_sound and tally.energy <= tally.energy_limit:
        _track_lifted(state, 1)
        moved = tally.moves * tally.move_price
        if tally.energy + moved <= tally.energy_limit and tally.moves <= tally.move_limit:
            _keep(state)
            return True
        _track_lifted(state, -1)
    _undo(state)
    return False


@inlined
def begin(state: State, energy_limit: float) -> None:
    """Start a move that may raise the energy by at most this."""
    tally = state.tally[0]
    tally.lifted, tally.energy_limit = 0, energy_limit
    tally.guest = tally.other_guest = NONE
    # All of the moves' price is taken off here, and `conclude` puts back what is still due.
    tally.energy = -tally.moves * tally.move_price


@inlined
def _track_lifted(state: State, sign: int) -> None:
    for index in range(state.tally[0].lifted):
        track_home(state, state.lifted[index], sign)


@inlined
def _keep(state: State) -> None:
    tally = state.tally[0]
    for index in range(tally.lifted):
        row = state.lifted[index]
        leg, waits = state.legs[row], state.places[row].wavelength == WAITING
        leg.is_lifted = False
        if waits and leg.pool_index == NONE:
            join_pool(state, row)
        elif not waits and leg.pool_index != NONE:
            leave_pool(state, row)
        if not leg.is_unsaved:
            leg.is_unsaved, state.unsaved[tally.unsaved] = True, row
            tally.unsaved += 1


@inlined
def _undo(state: State) -> None:
    count = state.tally[0].lifted
    for index in range(count):
        if state.places[state.lifted[index]].wavelength >= 0:
            vacate(state, state.lifted[index])
    for index in range(count):
        row = state.lifted[index]
        state.places[row] = state.earlier[row]
        state.legs[row].is_lifted = False
        track_home(state, row, 1)
        if state.places[row].wavelength >= 0:
            occupy(state, row)
