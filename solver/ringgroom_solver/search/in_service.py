"""Searches that serve the other methods for a ring in service."""

from contextlib import suppress
from dataclasses import replace

from ringgroom_solver.engine import Incumbent, Run, supports
from ringgroom_solver.model import Adm, Objective, left_out
from ringgroom_solver.search.parameters import SPEND_MOVES, MoveMix, Parameters
from ringgroom_solver.search.rounds import run_round
from ringgroom_solver.search.trials import improve
from ringgroom_solver.search.workspace import SEARCHABLE, TooLargeError

_SECONDS_A_MOVE, _LEAST_SECONDS = 3e-4, 0.02

# Only the pool and the moves count, and a leg may settle at any of the ADMs.
_FILL = Parameters(
    hot=0.3,
    cold=0.1,
    adm_step=0.0,
    adm_slope=0.01,
    load_price=0.0,
    move_price=1.0,
    packs=True,
    mix=MoveMix(0.0, 0.0, 0.0, send_home=0.3),
)
_SPEND_AT_ONCE = replace(SPEND_MOVES, move_price=0.8, move_price_fall=3.0)
_REPAIR = replace(SPEND_MOVES, hot=0.2, move_price=0.25, move_price_fall=1.0)


@supports(*SEARCHABLE)
def do_without(run: Run, closed: tuple[Adm, ...], new_adms: int) -> None:
    """Look for a plan that has none of these ADMs, or else for a good one nearby."""
    assert run.baseline is not None
    narrower = replace(run.baseline, retire=closed + run.baseline.retire, max_new_adms=new_adms)
    staying = narrower.legs.select(~narrower.evicted[narrower.legs.circuit])
    seconds = _LEAST_SECONDS + _SECONDS_A_MOVE * len(left_out(run.problem, staying))
    best, run = Incumbent(run.problem, narrower, None), run.stage("search")
    with suppress(TooLargeError):
        run_round(run.trial(best, seconds).until(best.has_plan), staying, _FILL, seconds)
        if best.plan is None:
            run_round(run, staying, _REPAIR, seconds)
        else:
            run.report_plan(best.plan.legs)


@supports(*SEARCHABLE)
def spend_moves(run: Run) -> None:
    """One round from the best plan, with all the time that there is."""
    if run.best.plan is None or run.problem.objective is not Objective.ADMS:
        improve(run)
        return
    with suppress(TooLargeError):
        run_round(run, run.best.plan.legs, _SPEND_AT_ONCE, run.remaining)
