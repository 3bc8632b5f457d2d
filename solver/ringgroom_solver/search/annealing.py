"""The inner loop: many moves at one temperature."""

import math

from ringgroom_solver.arrays import Ints
from ringgroom_solver.compiled import inlined, kernel
from ringgroom_solver.search.edits import begin, conclude
from ringgroom_solver.search.grid import random_below, random_fraction
from ringgroom_solver.search.moves import (
    close_adm,
    move_adm,
    move_bundle,
    move_leg,
    resplit,
    send_home,
)
from ringgroom_solver.search.state import NO_SCORE, UNUSED, State

_SECOND_BITS, _MOVES_BITS = 22, 18  # a score is packed into one integer


def best_score(state: State) -> tuple[int, int, int] | None:
    """The two measures and the moves of the plan in `best`, if it holds one."""
    score = int(state.tally[0]["best_score"])
    measures, moves = divmod(score, 1 << _MOVES_BITS)
    return None if score == NO_SCORE else (*divmod(measures, 1 << _SECOND_BITS), moves)


@kernel
def anneal(state: State, movable: Ints, temperature: float, effort: int) -> bool:
    """Make moves until `effort` is spent. Returns whether `best` got better."""
    tally, knobs = state.tally[0], state.knobs
    until, improved, steps, empty = tally.effort + effort, False, 0, 0
    while tally.effort < until:
        tally.effort += 4
        if tally.waiting and random_fraction(state) < knobs[5]:
            row = state.pool[random_below(state, tally.waiting)]
        else:
            row = movable[random_below(state, len(movable))]
        if state.places[row].wavelength != UNUSED:
            begin(state, -temperature * math.log(random_fraction(state)))
            is_sound = _make_move(state, row)
            if tally.lifted and conclude(state, is_sound) and not tally.waiting:
                improved |= save_if_best(state)
        steps += 1
        empty += tally.waiting == 0
        if steps == 256:
            factor = math.exp(knobs[10] * (knobs[11] - empty / steps))
            tally.pool_price = min(max(tally.pool_price * factor, 0.01), knobs[12])
            steps = empty = 0
    return improved


@kernel
def send_all_home(state: State) -> None:
    """Take back every move that gains nothing."""
    moves = state.tally[0].moves + 1
    while state.tally[0].moves < moves:
        moves = state.tally[0].moves
        for row in range(len(state.legs)):
            begin(state, 0.0)
            conclude(state, send_home(state, row))


@inlined
def _make_move(state: State, row: int) -> bool:
    luck, knobs = random_fraction(state), state.knobs
    if luck >= knobs[9]:
        return move_leg(state, row)
    if luck < knobs[6]:
        return move_bundle(state, row)
    if luck < knobs[7]:
        return close_adm(state, row)
    if luck < knobs[13]:
        return move_adm(state, row)
    if luck < knobs[8]:
        return resplit(state, row)
    return send_home(state, row)


@inlined
def save_if_best(state: State) -> bool:
    """Copy the rows that changed to `best`, if the state's plan beats it."""
    tally = state.tally[0]
    first, second = tally.adms, tally.wavelengths
    if tally.wavelengths_first:
        first, second = second, first
    score = (((first << _SECOND_BITS) + second) << _MOVES_BITS) + tally.moves
    if score >= tally.best_score:
        return False
    tally.best_score = score
    for index in range(tally.unsaved):
        row = state.unsaved[index]
        state.best[row] = state.places[row]
        state.legs[row].is_unsaved = False
    tally.unsaved = 0
    return True
