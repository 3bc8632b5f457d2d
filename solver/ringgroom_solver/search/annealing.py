"""The inner loop: many moves at one temperature."""

import math

from ringgroom_solver.core import Ints
from ringgroom_solver.core.compiled import inlined, kernel, subroutine
from ringgroom_solver.model import Score
from ringgroom_solver.search.adm_moves import close_adm, move_adm, move_bundle
from ringgroom_solver.search.chance import random_below, random_fraction
from ringgroom_solver.search.circuit_moves import resplit, send_home
from ringgroom_solver.search.edits import begin
from ringgroom_solver.search.leg_moves import move_leg
from ringgroom_solver.search.line_moves import change_line
from ringgroom_solver.search.settling import conclude
from ringgroom_solver.search.state import (
    BUNDLE,
    CHANGE_LINE,
    CLOSE_ADM,
    MOVE_ADM,
    NO_SCORE,
    NONE,
    RESPLIT,
    SEND_HOME,
    UNUSED,
    State,
)

_POOL_SHARE = 0.33  # of the steps, while a leg is waiting
_COMPLETE_SHARE = 0.4  # of the time, which the pool's price steers towards
_STEPS_PER_PRICE, _PRICE_RATE, _LOWEST_PRICE = 256, 0.09, 0.01


def best_score(state: State) -> Score | None:
    """That of the plan in `best`, if it holds one."""
    return None if state.best_score[0] == NO_SCORE else Score(*state.best_score.tolist())


@kernel
def anneal(state: State, movable: Ints, temperature: float, effort: int) -> None:
    """Make moves until `effort` is spent, keeping the best plan seen in `best`."""
    tally = state.tally[0]
    until = tally.effort + effort
    while tally.effort < until:
        steps = complete = 0
        while steps < _STEPS_PER_PRICE and tally.effort < until:
            _step(state, movable, temperature)
            tally.effort += 4
            steps += 1
            complete += tally.waiting == 0
        # The pool is the way through tight spots, but only a plan with an empty one counts.
        shortfall = (_COMPLETE_SHARE * steps - complete) / _STEPS_PER_PRICE
        price = tally.pool_price * math.exp(_PRICE_RATE * shortfall)
        tally.pool_price = min(max(price, _LOWEST_PRICE), tally.highest_pool_price)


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
def _step(state: State, movable: Ints, temperature: float) -> None:
    tally = state.tally[0]
    if tally.waiting and random_fraction(state) < _POOL_SHARE:
        row = state.legs[state.pool[random_below(state, tally.waiting)]].lead
    else:
        row = movable[random_below(state, len(movable))]
    if state.places[row].wavelength != UNUSED:
        # Metropolis' rule, drawn first so that a move can give up as soon as it is too dear.
        begin(state, -temperature * math.log(random_fraction(state)))
        is_sound = _make_move(state, row)
        has_begun = tally.lifted or tally.relined != NONE
        if has_begun and conclude(state, is_sound) and not tally.waiting:
            _save_if_best(state)


@inlined
def _make_move(state: State, row: int) -> bool:
    luck, mix = random_fraction(state), state.move_mix
    # Legs that may settle anywhere are dear to settle, so then they move one at a time.
    if luck >= mix[CHANGE_LINE] or (luck < mix[MOVE_ADM] and state.tally[0].opens_adms):
        return move_leg(state, row)
    if luck < mix[BUNDLE]:
        return move_bundle(state, row)
    if luck < mix[CLOSE_ADM]:
        return close_adm(state, row)
    if luck < mix[MOVE_ADM]:
        return move_adm(state, row)
    if luck < mix[RESPLIT]:
        return resplit(state, row)
    if luck < mix[SEND_HOME]:
        return send_home(state, row)
    return change_line(state)


@subroutine
def _save_if_best(state: State) -> None:
    """Copy the rows that changed to `best`, if the state's plan beats it."""
    tally = state.tally[0]
    second, best = tally.wavelengths if tally.wavelengths_second else tally.adms, state.best_score
    score = tally.first_measure, second, tally.new_adms, tally.moves, tally.adm_changes
    if score >= (best[0], best[1], best[2], best[3], best[4]):
        return
    best[0], best[1], best[2], best[3], best[4] = score
    for index in range(tally.unsaved):
        row = state.unsaved[index]
        state.best[row] = state.places[row]
        state.legs[row].is_unsaved = False
    tally.unsaved = 0
