"""Moves of all the legs of one circuit."""

from ringgroom_solver.core.compiled import subroutine
from ringgroom_solver.search.chance import random_below
from ringgroom_solver.search.edits import clear, lift
from ringgroom_solver.search.leg_moves import force, pick_arc, pick_wavelength
from ringgroom_solver.search.occupancy import put_row, within_limits
from ringgroom_solver.search.state import LOST, NEW, NONE, UNUSED, WAITING, State


@subroutine
def _lift_circuit(state: State, row: int) -> tuple[int, int]:
    """Lift all of a circuit's legs and mark its rows unused. Returns its arc, or NONE twice."""
    first = state.legs[row].first_row
    start, end = state.places[first].start, NONE
    for member in range(first, first + state.legs[row].rows):
        if not lift(state, member):
            return NONE, NONE
        if state.places[member].wavelength != UNUSED:
            state.places[member].wavelength, end = UNUSED, state.places[member].end
    return start, end


@subroutine
def send_home(state: State, row: int) -> bool:
    """A circuit that has moved goes back to where the baseline has it."""
    leg = state.legs[row]
    first = leg.first_row
    if state.homes[row].wavelength in (NEW, LOST) or not state.legs[first].rows_away:
        return False
    if _lift_circuit(state, row)[0] == NONE:
        return False
    for member in range(first, first + leg.rows):
        home = state.homes[member]
        if home.wavelength >= 0:
            if not (
                clear(state, home.wavelength, home.slot, leg.width, home.start, home.end)
                and within_limits(state, home.wavelength, home.start, home.end)
            ):
                return False
            put_row(state, member, home.start, home.end, home.wavelength, home.slot)
    return True


@subroutine
def resplit(state: State, row: int) -> bool:
    """A circuit becomes whole, or is split at a node on its way: a hub, more often than not."""
    leg, nodes = state.legs[row], state.tally[0].nodes
    first = leg.first_row
    if leg.rows == leg.strands:
        return False
    was_whole = state.places[first + 1].wavelength == UNUSED
    start, end = _lift_circuit(state, row)
    if start == NONE:
        return False
    head, tail = state.places[first], state.places[first + 1]
    head.start, head.end, head.wavelength = start, end, WAITING
    start, end = pick_arc(state, first)
    head.start, head.end = start, end
    if was_whole or random_below(state, 4) == 0:
        # The end of a leg drawn at random is a node drawn by how busy it is.
        sample = state.places[random_below(state, len(state.places))]
        stop = sample.start if random_below(state, 2) else sample.end
        if not 0 < (stop - start) % nodes < (end - start) % nodes:
            return False
        head.end = tail.start = stop
        tail.end, tail.wavelength = end, WAITING
    pushy = first if tail.wavelength == UNUSED else first + random_below(state, 2)
    start, end = state.places[pushy].start, state.places[pushy].end
    return force(state, pushy, pick_wavelength(state, start, end), start, end)
