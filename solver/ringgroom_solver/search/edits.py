"""A move's building blocks. Each edit is noted, so that the move can be kept or taken back."""

from ringgroom_solver.core import BLOCK, SCATTERED, VT15_SLOTS
from ringgroom_solver.core.compiled import inlined, subroutine
from ringgroom_solver.search.occupancy import (
    busy_slots,
    free_slot,
    is_home_free,
    join_pool,
    leave_pool,
    occupy,
    set_line,
    track_home,
    vacate,
)
from ringgroom_solver.search.state import NONE, WAITING, State


@subroutine
def lift(state: State, row: int) -> bool:
    """Take a row's leg off the ring. False if it may not move, which ends the move."""
    tally, lead = state.tally[0], state.legs[row].lead
    strands = state.legs[lead].strands
    if not state.legs[lead].is_lifted and (
        state.legs[lead].is_fixed or tally.lifted + strands > len(state.lifted)
    ):
        return False
    for strand in range(lead, lead + strands):
        leg = state.legs[strand]
        if not leg.is_lifted:
            leg.is_lifted, state.lifted[tally.lifted] = True, strand
            tally.lifted += 1
            state.earlier[strand] = state.places[strand]
            track_home(state, strand, -1)
            if leg.pool_index != NONE:
                tally.energy -= tally.pool_price * leg.burden
        if state.places[strand].wavelength >= 0:
            vacate(state, strand)
            state.places[strand].wavelength = WAITING
    return True


@inlined
def make_way(state: State, row: int, wavelength: int, slot: int, start: int, end: int) -> bool:
    """Lift what stops a leg from being `put` from this slot on. False if that cannot be done."""
    leg = state.legs[row]
    if leg.layout == BLOCK:
        return clear(state, wavelength, slot, leg.width, start, end)
    return _make_way_for_strands(state, row, wavelength, slot, start, end)


@subroutine
def _make_way_for_strands(
    state: State, row: int, wavelength: int, slot: int, start: int, end: int
) -> bool:
    leg, slots = state.legs[row], state.wavelengths[wavelength].slots
    is_scattered = leg.layout == SCATTERED
    for step in range(slots if is_scattered else leg.strands):
        held = (slot + step) % slots if is_scattered else slot + step * VT15_SLOTS
        if is_scattered:
            if (
                slots - busy_slots(state, wavelength, 0, slots, state.arc_spans[start, end])
                >= leg.size
            ):
                return True
            clear(state, wavelength, held, 1, start, end)  # any other slot will do as well
        elif not clear(state, wavelength, held, 1, start, end):
            return False
    return (
        not is_scattered
        or not busy_slots(state, wavelength, 0, slots, state.arc_spans[start, end])
        > slots - leg.size
    )


@subroutine
def clear(state: State, wavelength: int, slot: int, size: int, start: int, end: int) -> bool:
    """Lift every leg that is in the way of an arc on these slots. False if they stay busy."""
    spans = state.arc_spans[start, end]
    state.tally[0].effort += size >> 3
    for held in range(slot, slot + size):
        for width in state.widths:
            if not state.busy[wavelength, held] & spans:
                break
            # Alignment leaves a leg of a given width one slot to start from.
            other = state.first_in_slot[wavelength, held - held % width] - 1
            while other != NONE:
                place, leg = state.places[other], state.legs[other]
                following = leg.next_in_slot
                crosses = state.arc_spans[place.start, place.end] & spans
                if crosses and place.slot + leg.width > held and not lift(state, other):
                    return False
                other = following
        if state.busy[wavelength, held] & spans:
            return False  # it is reserved
    return True


@inlined
def slot_for(state: State, row: int, wavelength: int, start: int, end: int) -> int:
    """A free slot for a leg, its home slot if it can be; or NONE."""
    if is_home_free(state, row, wavelength, state.arc_spans[start, end]):
        return int(state.homes[row].slot)
    return free_slot(state, row, wavelength, start, end, 0)


@inlined
def energy_to_add(state: State, wavelength: int, start: int, end: int, weight: int) -> float:
    here, there = state.traffic[wavelength, start], state.traffic[wavelength, end]
    energy = state.adm_energy
    added = energy[here + weight] - energy[here] + energy[there + weight] - energy[there]
    return float(added * state.wavelengths[wavelength].adm_scale)


@inlined
def begin(state: State, energy_limit: float) -> None:
    """Start a move that may raise the energy by at most this."""
    tally = state.tally[0]
    tally.lifted, tally.energy_limit = 0, energy_limit
    tally.guest = tally.other_guest = tally.relined = NONE
    # All of the moves' price is taken off here, and `conclude` puts back what is still due.
    tally.energy = -price_of_moves(state)


@inlined
def price_of_moves(state: State) -> float:
    tally = state.tally[0]
    return float(tally.moves * tally.move_price + tally.adm_changes * tally.adm_change_price)


@inlined
def track_lifted(state: State, sign: int) -> None:
    for index in range(state.tally[0].lifted):
        track_home(state, state.lifted[index], sign)


@subroutine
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


@subroutine
def undo(state: State) -> None:
    tally, count = state.tally[0], state.tally[0].lifted
    if tally.relined != NONE:
        set_line(state, tally.relined, tally.earlier_line)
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
