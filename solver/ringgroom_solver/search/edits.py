"""A move's building blocks. Each edit is noted, so that the move can be kept or taken back."""

from ringgroom_solver.core.compiled import inlined
from ringgroom_solver.search.occupancy import (
    free_slot,
    is_free,
    join_pool,
    leave_pool,
    occupy,
    track_home,
    vacate,
)
from ringgroom_solver.search.state import MOST_LIFTED, NONE, WAITING, State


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
    state.tally[0].effort += size >> 3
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
def energy_to_add(state: State, wavelength: int, start: int, end: int, weight: int) -> float:
    here, there = state.traffic[wavelength, start], state.traffic[wavelength, end]
    energy = state.adm_energy
    return float(energy[here + weight] - energy[here] + energy[there + weight] - energy[there])


@inlined
def begin(state: State, energy_limit: float) -> None:
    """Start a move that may raise the energy by at most this."""
    tally = state.tally[0]
    tally.lifted, tally.energy_limit = 0, energy_limit
    tally.guest = tally.other_guest = NONE
    # All of the moves' price is taken off here, and `conclude` puts back what is still due.
    tally.energy = -tally.moves * tally.move_price


@inlined
def track_lifted(state: State, sign: int) -> None:
    for index in range(state.tally[0].lifted):
        track_home(state, state.lifted[index], sign)


@inlined
def keep(state: State) -> None:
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
def undo(state: State) -> None:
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
