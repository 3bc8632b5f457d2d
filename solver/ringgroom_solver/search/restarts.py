"""Which rounds to run, and how long each should be, so that any time limit is well used."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ringgroom_solver.engine import Run, supports
from ringgroom_solver.model import Objective
from ringgroom_solver.search.annealing import send_all_home
from ringgroom_solver.search.construction import cheapest_insertion
from ringgroom_solver.search.lines import try_other_lines
from ringgroom_solver.search.parameters import (
    GROOM,
    GROOM_THIN_LINE,
    PACK,
    SPEND_MOVES,
    TAKE_BACK_MOVES,
    TRADE_ADMS_FOR_MOVES,
    Parameters,
)
from ringgroom_solver.search.rounds import run_round
from ringgroom_solver.search.siting import improve_sites, sites_suit
from ringgroom_solver.search.splitting import hops_suit, improve_hops
from ringgroom_solver.search.workspace import SEARCHABLE, TooLargeError, load

# Seconds for each circuit that may move.
_FIRST_ROUND = 3e-5
_ROUND_THAT_MELTS = 3e-4
_LONG_ROUND = 3e-3

_SHORTEST_ROUND, _GROWTH = 1e-3, 3  # seconds, and a factor
_MOST_LONG_ROUNDS = 30
_PATIENCE = 0.02  # seconds without a better plan, for each pair of circuits that may move
_RESPLIT_SHARE = 0.2
_MANY_MOVES, _TRADING_SHARE = 20, 0.7
_NEW_ADM_PRICE = 0.03
SECONDS_BEFORE_SITES = 0.2
_SITES_SHARE = 6.0  # times the round before
_LEGS_SHARE = 0.3  # of the time left, at most, if another search waits
_THIN_LINE = 8  # circuits side by side, at most
_THIN_LINE_SHARE = 0.7  # of the rounds that melt the plan


class Rounds:
    """Each turn goes on with the round that is due, since a good plan has no use for short ones."""

    def __init__(self, *, moves_sites: bool) -> None:
        self._moves_sites, self._number, self._spent = moves_sites, 0, 0.0

    def take_turn(self, run: Run) -> None:
        score, improved_at = run.best.score, run.elapsed
        patience = _PATIENCE * _movable(run) ** 2
        moves_sites = self._moves_sites and run.remaining > SECONDS_BEFORE_SITES / 2
        opening = min(SECONDS_BEFORE_SITES, (self._spent + run.remaining) / 5)
        with suppress(TooLargeError):
            for seconds in _round_lengths(run, self._number):
                length = seconds
                if moves_sites and self._spent > opening and (sites_suit(run) or hops_suit(run)):
                    length = min(seconds, max(_LEGS_SHARE * run.remaining, _SHORTEST_ROUND))
                began = run.elapsed
                _move_legs(run, length, self._number)
                self._number, self._spent = self._number + 1, self._spent + run.elapsed - began
                if moves_sites and self._spent > opening:
                    turn = _SITES_SHARE * max(length, SECONDS_BEFORE_SITES)
                    improve_sites(run, turn)
                    improve_hops(run, turn)
                if run.best.score != score:
                    score, improved_at = run.best.score, run.elapsed
                if run.elapsed - improved_at > patience:
                    return


def _move_legs(run: Run, seconds: float, number: int) -> None:
    # Splits come in once there is a fair plan without them to improve on.
    parameters = _for_grooming(run, seconds, may_split=number > 0)
    if run.best.plan is None:
        _find_a_plan(run, parameters, seconds)
    elif run.problem.has_choice_of_lines:
        _groom(run, parameters, seconds / 2, number)
        _mix_lines(run.stage(run.method, seconds))
    elif run.problem.objective is not Objective.WAVELENGTHS:
        _groom(run, parameters, seconds, number)
    else:
        _save_wavelengths(run, parameters, min(seconds, run.remaining / 3))
        _groom(run, parameters, seconds / 2, number)


@supports(*SEARCHABLE)
def improve_second_measure(run: Run) -> None:
    """Anneal on the second measure, holding the first."""
    with suppress(TooLargeError):
        for number, seconds in enumerate(_round_lengths(run)):
            parameters = _for_grooming(run, seconds, may_split=True)
            if run.problem.objective is not Objective.ADMS:
                _groom(run, parameters, seconds, number)
            elif not _drop_a_wavelength(run, parameters, seconds) and number:
                return


@supports(*SEARCHABLE)
def take_back_moves(run: Run) -> None:
    """Look for as good a plan with fewer new ADMs and moves. However late, undo needless moves."""
    if run.best.score is None or not (work := run.best.score.moves + _avoidable_adms(run)):
        return
    parameters = TAKE_BACK_MOVES
    if run.problem.objective is Objective.WAVELENGTHS:
        parameters = replace(parameters, adm_step=1e3, wavelength_price=1e7)
    with suppress(TooLargeError):
        assert run.best.plan is not None
        assert run.baseline is not None
        if (
            work > _MANY_MOVES
            and run.problem.objective is Objective.ADMS
            and not run.baseline.limits_moves
        ):
            run_round(
                run,
                run.best.plan.legs,
                TRADE_ADMS_FOR_MOVES,
                min(_TRADING_SHARE * run.remaining, 2 * _LONG_ROUND * work),
            )
        if not run.should_stop():
            seconds = min(run.remaining, _LONG_ROUND * work)
            run_round(run, run.best.plan.legs, parameters, seconds)
        space = load(run.problem, run.best.plan.legs, run.baseline, spare_wavelengths=0)
        parameters.apply(space)
        send_all_home(space.state)
        run.report_plan(space.read(space.state.places))


def _avoidable_adms(run: Run) -> int:
    """The new ADMs for which the plan leaves an installed one unused."""
    if run.baseline is None or run.best.plan is None or run.best.score is None:
        return 0
    new = run.best.score.new_adms
    return min(new, len(run.baseline.installed_adms) - (run.best.plan.adms - new))


def _movable(run: Run) -> int:
    fixed = np.count_nonzero(run.baseline.fixed) if run.baseline else 0
    return len(run.problem.circuits.size) - int(fixed)


def _round_lengths(run: Run, done: int = 0) -> Iterator[float]:
    """Short rounds first, for early plans. They grow until more rounds beat longer ones."""
    movable = _movable(run)
    longest = max(_LONG_ROUND * movable, run.remaining / _MOST_LONG_ROUNDS)
    seconds = max(_FIRST_ROUND * movable, _SHORTEST_ROUND)
    for _ in range(done):
        seconds = min(seconds * _GROWTH, longest)
    while movable and not run.should_stop():
        yield seconds if run.remaining > 2 * seconds else run.remaining
        seconds = min(seconds * _GROWTH, longest)


def _for_grooming(run: Run, seconds: float, *, may_split: bool) -> Parameters:
    baseline, movable = run.baseline, _movable(run)
    if baseline is not None and baseline.max_moves and baseline.max_moves < movable / 2:
        parameters = SPEND_MOVES
    else:
        # A round too short to melt the plan and freeze it again stays cool, and refines it.
        heat = min(1.0, max(0.4, (seconds / movable / _ROUND_THAT_MELTS) ** 0.25))
        is_thin = run.problem.slots_per_wavelength <= _THIN_LINE * run.problem.types.size.min()
        suits_count = is_thin and heat == 1 and run.rng.random() < _THIN_LINE_SHARE
        parameters = GROOM_THIN_LINE if suits_count else GROOM
        parameters = replace(parameters, hot=parameters.hot * heat, cold=parameters.cold * heat)
        if baseline is not None and baseline.max_moves != 0:
            parameters = replace(
                parameters, move_price=0.01, mix=parameters.mix._replace(send_home=0.05)
            )
    if seconds >= _LONG_ROUND * movable:
        # Some plans need a gentle shake and some a fresh start, so long rounds try both.
        parameters = replace(parameters, hot=parameters.hot * 2 ** run.rng.uniform(-0.5, 0.8))
    if baseline is not None:
        parameters = replace(parameters, new_adm_price=_NEW_ADM_PRICE)
    if may_split and run.problem.allow_splitting:
        parameters = replace(parameters, mix=parameters.mix._replace(resplit=_RESPLIT_SHARE))
    return parameters


def _for_packing(grooming: Parameters) -> Parameters:
    return replace(PACK, mix=grooming.mix, move_price=min(grooming.move_price, 0.1))


def _find_a_plan(run: Run, parameters: Parameters, seconds: float) -> None:
    """A wavelength limit needs a round that only packs; an ADM limit, one that minds ADMs."""
    start = cheapest_insertion(run.problem, run.baseline)
    run_round(run.until(run.best.has_plan), start, _for_packing(parameters), seconds / 2)
    run_round(run, run.best.plan.legs if run.best.plan else start, parameters, seconds / 2)


def _save_wavelengths(run: Run, parameters: Parameters, seconds: float) -> None:
    """Grooming often frees a wavelength, and keeps the ADMs few. Pure packing comes second."""
    for attempt in (parameters, _for_packing(parameters)):
        while _drop_a_wavelength(run, attempt, seconds / 2):
            pass


def _groom(run: Run, parameters: Parameters, seconds: float, number: int) -> None:
    """A round for fewer ADMs, on no more wavelengths if those come first."""
    plan, limit = run.best.plan, run.problem.ring.max_wavelengths
    assert plan is not None
    if run.problem.objective is Objective.WAVELENGTHS:
        limit = plan.wavelengths
    start = plan.legs
    if limit is not None and number % 2 == 0 and not run.should_stop():
        # A tightly packed plan is so poor in ADMs that a fresh one, with some left out, is nearer.
        fresh = cheapest_insertion(run.problem, run.baseline, limit)
        if fresh.count_adms() < plan.adms and fresh.count_wavelengths() <= limit:
            start = fresh
    run_round(run, start, parameters, seconds, limit)


def _mix_lines(run: Run) -> None:
    seconds = _ROUND_THAT_MELTS * _movable(run)
    while not run.should_stop():
        try_other_lines(run, _for_grooming(run, seconds, may_split=True), seconds)


def _drop_a_wavelength(run: Run, parameters: Parameters, seconds: float) -> bool:
    """Try to do without the wavelength that carries least. Returns whether that worked."""
    assert run.best.plan is not None
    legs, fewer = run.best.plan.legs, run.best.plan.wavelengths - 1
    numbers, group = np.unique(legs.wavelength, return_inverse=True)
    carried = np.bincount(group, run.problem.circuits.width[legs.circuit])
    if run.baseline is not None:
        carried[group[run.baseline.fixed[legs.circuit]]] = np.inf
    if not fewer or carried.min() == np.inf:
        return False
    evicted = legs.circuit[legs.wavelength == numbers[carried.argmin()]]
    rest = legs.select(~np.isin(legs.circuit, evicted))

    def worked() -> bool:
        return run.best.plan is not None and run.best.plan.wavelengths <= fewer

    run_round(run.until(worked), rest, parameters, seconds, fewer)
    return worked()
