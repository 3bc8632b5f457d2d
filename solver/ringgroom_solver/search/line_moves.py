"""The move that gives a wavelength another line."""

from ringgroom_solver.core.compiled import inlined, subroutine
from ringgroom_solver.search.chance import random_below
from ringgroom_solver.search.edits import lift
from ringgroom_solver.search.leg_moves import force
from ringgroom_solver.search.occupancy import find_candidates, set_line
from ringgroom_solver.search.state import NONE, State


@subroutine
def change_line(state: State) -> bool:
    """A smaller line ejects the legs that pass its end. A larger one takes in a neighbour's."""
    tally = state.tally[0]
    wavelength = random_below(state, tally.wavelengths_held)
    known, line = state.wavelengths[wavelength], random_below(state, len(state.lines))
    if not known.may_change_line or line == known.line:
        return False
    slots, grows = state.lines[line].slots, state.lines[line].slots > known.slots
    if not _lift_past(state, wavelength, slots):
        return False
    tally.relined, tally.earlier_line = wavelength, known.line
    set_line(state, wavelength, line)
    return not (grows and known.adms) or _take_in_a_neighbour(state, wavelength)


@inlined
def _take_in_a_neighbour(state: State, wavelength: int) -> bool:
    """All the legs of a wavelength that shares an ADM's node with this one."""
    node = random_below(state, state.tally[0].nodes)
    if not state.traffic[wavelength, node]:
        return False
    other = state.candidates[random_below(state, find_candidates(state, node, node, 2))]
    if other == wavelength or not _lift_past(state, other, 0):
        return False
    for index in range(state.tally[0].lifted):
        row = state.lifted[index]
        place = state.places[row]
        if state.legs[row].lead == row and not force(
            state, row, wavelength, place.start, place.end
        ):
            return False
    return True


@subroutine
def _lift_past(state: State, wavelength: int, slots: int) -> bool:
    """Lift a wavelength's legs that do not lie within its first `slots`."""
    state.tally[0].effort += state.wavelengths[wavelength].slots >> 2
    for slot in range(state.wavelengths[wavelength].slots):
        row = state.first_in_slot[wavelength, slot] - 1
        while row != NONE:
            following = state.legs[row].next_in_slot
            if slot + state.legs[row].width > slots and not lift(state, row):
                return False
            row = following
    return True
