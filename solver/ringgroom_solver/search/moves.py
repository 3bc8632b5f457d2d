"""The moves of the search. Each lifts some legs and puts some down; `conclude` does the rest.

A move returns False if it cannot be made.
"""

from ringgroom_solver.compiled import inlined
from ringgroom_solver.search.edits import (
    clear,
    drop,
    energy_to_add,
    lift,
    slot_for,
    least_blocked_slot,
)
from ringgroom_solver.search.grid import (
    find_candidates,
    may_turn,
    random_below,
    random_fraction,
    within_limits,
)
from ringgroom_solver.search.state import NEW, NONE, UNUSED, WAITING, State


@inlined
def pick_wavelength(state: State, start: int, end: int) -> int:
    """Mostly one that has both ADMs, often one that has either, now and then any."""
    luck, count = random_fraction(state), 0
    if luck < state.knobs[0]:
        count = find_candidates(state, start, end, 2)
    if luck < state.knobs[1] and not count:
        count = find_candidates(state, start, end, 1)
    if count:
        return int(state.candidates[random_below(state, count)])
    return random_below(state, state.tally[0].rows)


@inlined
def pick_arc(state: State, row: int) -> tuple[int, int]:
    """The leg's arc or, if it may turn, either one: the shorter, the likelier."""
    place = state.places[row]
    if may_turn(state, row):
        here = state.arc_length[place.start, place.end]
        if random_below(state, state.tally[0].nodes) < here:
            return place.end, place.start
    return place.start, place.end


@inlined
def force(state: State, row: int, wavelength: int, start: int, end: int) -> bool:
    """Put a lifted leg on a wavelength, lifting the legs in the way if no slot is free."""
    size = state.legs[row].size
    slot = NONE
    if wavelength != state.earlier[row].wavelength:
        slot = slot_for(state, row, wavelength, start, end)
    if slot == NONE:
        slot = least_blocked_slot(
            state, wavelength, start, end, size, int(state.knobs[2]) if size > 1 else 1
        )
        if not clear(state, wavelength, slot, size, start, end):
            return False
    if not within_limits(state, wavelength, start, end):
        return False
    drop(state, row, start, end, wavelength, slot)
    return True


@inlined
def move_leg(state: State, row: int) -> bool:
    """One leg goes to another wavelength, slot or arc."""
    tally, place, weight = state.tally[0], state.places[row], state.legs[row].weight
    start, end = pick_arc(state, row)
    wavelength = pick_wavelength(state, start, end)
    if place.wavelength == wavelength:
        if random_fraction(state) > state.knobs[3]:
            return False
    elif place.wavelength >= 0:
        # Most moves are too dear on the face of it, and this spares lifting anything for them.
        energy = energy_to_add(state, wavelength, start, end, weight)
        energy += energy_to_add(state, place.wavelength, start, end, -weight)
        if energy > tally.energy_limit + state.knobs[4]:
            return False
    return lift(state, row) and force(state, row, wavelength, start, end)


@inlined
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
            if ends_here and (other_node == NONE or other_node == far) and not lift(state, row):
                return False
            row = following
    return True


@inlined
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
        place = state.places[member]
        here, there = (start, end) if may_turn(state, member) else (place.start, place.end)
        if not force(state, member, wavelength, here, there):
            return False
    return True


@inlined
def close_adm(state: State, row: int) -> bool:
    """The lighter of a leg's ADMs loses all its legs."""
    place = state.places[row]
    wavelength = place.wavelength
    if wavelength < 0:
        return False
    is_lighter = state.traffic[wavelength, place.start] < state.traffic[wavelength, place.end]
    return _lift_ending_at(state, wavelength, place.start if is_lighter else place.end, NONE)


@inlined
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
    tally.guest, tally.guest_wavelength = node, target
    if random_fraction(state) < state.knobs[14]:
        other = random_below(state, tally.nodes)
        while not state.traffic[target, other]:
            other = other + 1 if other + 1 < tally.nodes else 0
        if (
            other == far
            or other == node
            or state.traffic[target, other] > state.knobs[16] * state.traffic[source, node]
        ):
            return False
        tally.other_guest, tally.other_guest_wavelength = other, source
        if not _lift_ending_at(state, target, other, NONE):
            return False
    return _lift_ending_at(state, source, node, NONE)


@inlined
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


@inlined
def send_home(state: State, row: int) -> bool:
    """A circuit that has moved goes back to where the baseline has it."""
    leg = state.legs[row]
    first = leg.first_row
    if state.homes[row].wavelength == NEW or not state.legs[first].rows_away:
        return False
    if _lift_circuit(state, row)[0] == NONE:
        return False
    for member in range(first, first + leg.rows):
        home = state.homes[member]
        if home.wavelength >= 0:
            if not (
                clear(state, home.wavelength, home.slot, leg.size, home.start, home.end)
                and within_limits(state, home.wavelength, home.start, home.end)
            ):
                return False
            drop(state, member, home.start, home.end, home.wavelength, home.slot)
    return True


@inlined
def resplit(state: State, row: int) -> bool:
    """A circuit becomes whole, or is split at a node on its way: a hub, more often than not."""
    leg, nodes = state.legs[row], state.tally[0].nodes
    first = leg.first_row
    if leg.rows == 1:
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
