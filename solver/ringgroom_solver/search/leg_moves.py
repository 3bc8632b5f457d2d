"""The move of one leg, which the other moves build on.

A move lifts some legs and puts some down, or returns False. `conclude` does the rest.
"""

from ringgroom_solver.core import GROUP_SLOTS, INTERLEAVED, SCATTERED, VT15_SLOTS
from ringgroom_solver.core.compiled import inlined, subroutine
from ringgroom_solver.search.chance import random_below, random_fraction
from ringgroom_solver.search.edits import (
    energy_to_add,
    lift,
    make_way,
    slot_for,
)
from ringgroom_solver.search.occupancy import (
    busy_slots,
    find_candidates,
    may_turn,
    put,
    within_limits,
)
from ringgroom_solver.search.state import NONE, State

# Chances, tuned on random uniform, mixed and hub traffic. None is critical.
_WITH_BOTH_ADMS, _WITH_ANY_ADM = 0.78, 0.965
_SAME_WAVELENGTH = 0.13
_SLOT_DRAWS = 3
_HOPE = 0.1  # the energy that the legs a move ejects are expected to win back, at best


@inlined
def pick_wavelength(state: State, start: int, end: int) -> int:
    """Mostly one that has both ADMs, often one that has either, now and then any."""
    luck, count = random_fraction(state), 0
    if luck < _WITH_BOTH_ADMS:
        count = find_candidates(state, start, end, 2)
    if luck < _WITH_ANY_ADM and not count:
        count = find_candidates(state, start, end, 1)
    if count:
        return int(state.candidates[random_below(state, count)])
    return random_below(state, state.tally[0].wavelengths_held)


@inlined
def pick_arc(state: State, row: int) -> tuple[int, int]:
    """The leg's arc or, if it may turn, either one: the shorter, the likelier."""
    place = state.places[row]
    if may_turn(state, row):
        here = state.arc_length[place.start, place.end]
        if random_below(state, state.tally[0].nodes) < here:
            return place.end, place.start
    return place.start, place.end


@subroutine
def _slot_to_take(state: State, row: int, wavelength: int, start: int, end: int) -> int:
    """Of a few slots drawn at random, the one where the least is in the way; or NONE."""
    leg, slots = state.legs[row], state.wavelengths[wavelength].slots
    size, spans = leg.size, state.arc_spans[start, end]
    if slots < (GROUP_SLOTS if leg.layout == INTERLEAVED else size):
        return NONE
    if leg.layout == SCATTERED:
        return random_below(state, slots)
    if leg.layout == INTERLEAVED:
        group = random_below(state, slots // GROUP_SLOTS)
        return group * GROUP_SLOTS + random_below(state, VT15_SLOTS)
    least, best, choices = size + 1, 0, slots // size
    for _ in range(_SLOT_DRAWS if size > 1 else 1):
        slot = random_below(state, choices) * size
        blocked = busy_slots(state, wavelength, slot, size, spans)
        if blocked < least:
            least, best = blocked, slot
    return best


@subroutine
def force(state: State, row: int, wavelength: int, start: int, end: int) -> bool:
    """Put a lifted leg on a wavelength, lifting the legs in the way if no slot is free."""
    slot = NONE
    if wavelength != state.earlier[row].wavelength:
        slot = slot_for(state, row, wavelength, start, end)
    if slot == NONE:
        slot = _slot_to_take(state, row, wavelength, start, end)
        if slot == NONE or not make_way(state, row, wavelength, slot, start, end):
            return False
    if not within_limits(state, wavelength, start, end):
        return False
    put(state, row, start, end, wavelength, slot)
    return True


@inlined
def move_leg(state: State, row: int) -> bool:
    """One leg goes to another wavelength, slot or arc."""
    tally, place, weight = state.tally[0], state.places[row], state.legs[row].weight
    start, end = pick_arc(state, row)
    wavelength = pick_wavelength(state, start, end)
    if place.wavelength == wavelength:
        if random_fraction(state) > _SAME_WAVELENGTH:
            return False
    elif place.wavelength >= 0:
        # Most moves are too dear on the face of it, and this spares lifting anything for them.
        energy = energy_to_add(state, wavelength, start, end, weight)
        energy += energy_to_add(state, place.wavelength, start, end, -weight)
        if energy > tally.energy_limit + _HOPE:
            return False
    return lift(state, row) and force(state, row, wavelength, start, end)
