"""Why a run has no plan: which demand, what blocks it, and what would make it fit."""

from dataclasses import replace

import numpy as np

from ringgroom_solver.core import Legs
from ringgroom_solver.engine import Incumbent, Run
from ringgroom_solver.model import Kind, Problem, left_out
from ringgroom_solver.model.placement import arcs_of, in_the_way, openings_for
from ringgroom_solver.search import cheapest_insertion, improve, take_back_moves

_EXTRA_MOVES = (1, 2, 4, 12)
_SECONDS_PER_BUDGET = 0.025
_BLOCKERS_NAMED = 4
_TOO_MANY_SLOTS = "the ring has too many slots in use to search them"


def moves_needed(run: Run) -> int | None:
    """A number of moves above the baseline's budget with which a plan was found, if one was."""
    if run.baseline is None or run.baseline.max_moves is None:
        return None
    for budget in (*(run.baseline.max_moves + more for more in _EXTRA_MOVES), None):
        best = Incumbent(run.problem, replace(run.baseline, max_moves=budget), None)
        trial = run.trial(best, _SECONDS_PER_BUDGET)
        improve(trial.until(best.has_plan))
        take_back_moves(trial)
        if best.plan is not None and best.score is not None:
            is_within_budget = run.stage("search").report_plan(best.plan.legs)
            return None if is_within_budget else best.score.moves
    return None


def explain_no_plan(run: Run, moves: int | None) -> str:
    """The proof's own reason, if there is one, and what a quick attempt ran into."""
    problem, reason = run.problem, run.best.no_plan_reason
    if run.baseline is None and reason:
        return reason
    if not improve.suits(run):
        return reason or Kind.NOT_FOUND()
    legs = cheapest_insertion(problem, run.baseline)
    missing = left_out(problem, legs)
    if not len(missing):
        return reason or Kind.NOT_FOUND()
    circuit = int(missing[0])
    others = f" (one of {len(missing)} circuits left out)" * (len(missing) > 1)
    with_moves = f"it fits with {moves} move{'s' * (moves != 1)}" if moves else ""
    remedies = ", or ".join(filter(None, [with_moves, _wavelengths_needed(run)]))
    return Kind.DOES_NOT_FIT(
        id=problem.circuit_id(circuit)[0],
        others=others,
        obstacle=_obstacle(problem, legs, circuit),
        remedies=remedies and f"; {remedies}",
        verdict="The proof" if reason else "There is no proof",
        reason=reason or Kind.NOT_FOUND(),
    )


def _obstacle(problem: Problem, legs: Legs, circuit: int) -> str:
    openings, limit = openings_for(problem, legs, circuit), problem.ring.max_adms_per_wavelength
    if limit == 1:
        return "it needs two ADMs on a wavelength"
    if (openings.has_free_slots & openings.within_adm_limit).any():
        return _TOO_MANY_SLOTS
    if openings.has_free_slots.any():
        number = openings.wavelength[openings.has_free_slots][0] + 1
        return f"wavelength {number} has free slots, but would pass its limit of {limit} ADMs"
    crossing = in_the_way(problem, legs, *arcs_of(problem, circuit)[0])
    if not len(crossing.circuit):
        return _TOO_MANY_SLOTS
    numbers, counts = np.unique(crossing.wavelength, return_counts=True)
    number = numbers[counts.argmin()]
    holders = crossing.circuit[crossing.wavelength == number]
    names = [
        problem.circuit_name(holder) + " (pinned)" * bool(problem.circuits.pinned[holder])
        for holder in holders[:_BLOCKERS_NAMED].tolist()
    ]
    more = f" and {len(holders) - len(names)} more" * (len(holders) > len(names))
    return (
        "no wavelength has free slots along its arc "
        f"(the least busy, {number + 1}, holds {', '.join(names)}{more})"
    )


def _wavelengths_needed(run: Run) -> str:
    problem, limit = run.problem, run.problem.ring.max_wavelengths
    if limit is None:
        return ""
    for wider_limit in (limit + 1, None):
        wider = replace(problem, ring=replace(problem.ring, max_wavelengths=wider_limit))
        legs = cheapest_insertion(wider, run.baseline and replace(run.baseline, problem=wider))
        if not len(left_out(wider, legs)):
            more = legs.count_wavelengths() - limit
            return (
                "it needs one more wavelength"
                if more <= 1
                else f"it fits with {more} more wavelengths"
            )
    return ""
