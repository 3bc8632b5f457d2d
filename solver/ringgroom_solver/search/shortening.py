"""The cost ignores a circuit that goes the long way round for nothing, but a planner would not."""

import numpy as np

from ringgroom_solver.core import Legs
from ringgroom_solver.core.compiled import kernel
from ringgroom_solver.model import Baseline, Problem
from ringgroom_solver.search.occupancy import free_slot, may_turn, put, vacate
from ringgroom_solver.search.state import NEW, NONE, State
from ringgroom_solver.search.workspace import TooLargeError, load


def take_short_arcs(problem: Problem, legs: Legs, baseline: Baseline | None) -> Legs:
    """Turn each new, whole circuit onto its shorter arc, if that is free on its wavelength."""
    nodes = len(problem.ring.nodes)
    is_long = 2 * ((legs.end - legs.start) % nodes) > nodes
    may_shorten = is_long & problem.circuits.either_arc[legs.circuit]
    if baseline is not None:
        may_shorten &= ~baseline.in_service[legs.circuit]
    if not np.any(may_shorten):
        return legs
    try:
        space = load(problem, legs, baseline, spare_wavelengths=0)
    except TooLargeError:
        return legs
    while turn_long_legs(space.state):
        pass
    return space.read(space.state.places)


@kernel
def turn_long_legs(state: State) -> bool:
    """Returns whether any turned, which may have made room for more."""
    has_turned = False
    for row in range(len(state.places)):
        place = state.places[row]
        start, end = place.start, place.end
        is_free_to_turn = state.homes[row].wavelength == NEW and may_turn(state, row)
        is_long = state.arc_length[start, end] > state.arc_length[end, start]
        if place.wavelength >= 0 and is_free_to_turn and is_long and state.legs[row].lead == row:
            # The two arcs share no span, so the leg is not in its own way.
            slot = free_slot(state, row, place.wavelength, end, start, 0)
            if slot != NONE:
                for strand in range(row, row + state.legs[row].strands):
                    vacate(state, strand)
                put(state, row, end, start, place.wavelength, slot)
                has_turned = True
    return has_turned
