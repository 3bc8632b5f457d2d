"""Moves of all the legs that share an ADM. One leg at a time, these would be steep climbs."""

from ringgroom_solver.core.compiled import subroutine
from ringgroom_solver.search.chance import random_below, random_fraction
from ringgroom_solver.search.edits import lift
from ringgroom_solver.search.leg_moves import force, pick_arc, pick_wavelength
from ringgroom_solver.search.occupancy import find_candidates, may_turn
from ringgroom_solver.search.state import NONE, State

_EXCHANGE = 0.4  # the chance that an ADM that moves sends one back


@subroutine
def _lift_ending_at(state: State, wavelength: int, node: int, other_node: int) -> bool:
    """Lift a wavelength's legs that end at `node` and, unless that is NONE, at `other_node`."""
    tally = state.tally[0]
    nodes = tally.nodes
    touching = state.arc_spans[node, (node + 1) % nodes]
    touching |= state.arc_spans[(node + nodes - 1) % nodes, node]
    for slot in range(tally.slots):
        if not state.traffic[wavelength, node]:
            break
        tally.effort += 1
        row = state.first_in_slot[wavelength, slot] - 1
        while row != NONE and state.busy[wavelength, slot] & touching:
            place, following = state.places[row], state.legs[row].next_in_slot
            far = place.start + place.end - node
            ends_here = place.start == node or place.end == node
            if ends_here and other_node in (NONE, far) and not lift(state, row):
                return False
            row = following
    return True


@subroutine
def move_bundle(state: State, row: int) -> bool:
    """All of a wavelength's legs between two nodes go to another wavelength."""
    place = state.places[row]
    source = place.wavelength
    start, end = pick_arc(state, row)
    wavelength = pick_wavelength(state, start, end)
    if source < 0 or wavelength == source or not _lift_ending_at(state, source, start, end):
        return False
    for index in range(state.tally[0].lifted):
        member = state.lifted[index]
        if state.legs[member].lead != member:
            continue
        place = state.places[member]
        here, there = (start, end) if may_turn(state, member) else (place.start, place.end)
        if not force(state, member, wavelength, here, there):
            return False
    return True


@subroutine
def close_adm(state: State, row: int) -> bool:
    """The lighter of a leg's ADMs loses all its legs."""
    place = state.places[row]
    wavelength = place.wavelength
    if wavelength < 0:
        return False
    is_lighter = state.traffic[wavelength, place.start] < state.traffic[wavelength, place.end]
    return _lift_ending_at(state, wavelength, place.start if is_lighter else place.end, NONE)


@subroutine
def move_adm(state: State, row: int) -> bool:
    """The lighter of a leg's ADMs goes to another wavelength, often in exchange for one there."""
    tally, place = state.tally[0], state.places[row]
    source, node, far = place.wavelength, place.start, place.end
    if source < 0:
        return False
    if state.traffic[source, far] < state.traffic[source, node]:
        node, far = far, node
    count = find_candidates(state, node, far, 1)
    if not count:
        return False
    target = state.candidates[random_below(state, count)]
    tally.guest, tally.host = node, target
    if random_fraction(state) < _EXCHANGE:
        other = random_below(state, tally.nodes)
        while not state.traffic[target, other]:
            other = other + 1 if other + 1 < tally.nodes else 0
        is_heavy = state.traffic[target, other] > 2 * state.traffic[source, node]
        if other in (node, far) or is_heavy:
            return False
        tally.other_guest, tally.other_host = other, source
        if not _lift_ending_at(state, target, other, NONE):
            return False
    return _lift_ending_at(state, source, node, NONE)
