"""Why a run has no plan: which demand, what blocks it, and what would make it fit."""

from dataclasses import replace

import numpy as np

from ringgroom_solver.core import Legs, distinct
from ringgroom_solver.engine import Incumbent, Run
from ringgroom_solver.model import Kind, left_out, some_of
from ringgroom_solver.model.messages import Message, counted
from ringgroom_solver.model.placement import Gaps, arcs_of, in_the_way
from ringgroom_solver.search import cheapest_insertion, improve, take_back_moves

_STEPS = (1, 2, 4, 12)
_SECONDS_PER_BUDGET = 0.025
_BLOCKERS_NAMED = 4
_RETIRING = (Kind.PINNED_ON_RETIRED, Kind.RETIRING_TAKES_MOVES)
_TOO_MANY_SLOTS = "the ring has too many slots in use to search them"


def remedies_by_search(run: Run) -> list[str]:
    """For each limit of the baseline, a higher value with which a brief search found a plan."""
    if (baseline := run.baseline) is None:
        return []
    remedies = []
    for name, measure, thing in (
        ("max_moves", "moves", "move"),
        ("max_new_adms", "new_adms", "new ADM"),
    ):
        if (limit := getattr(baseline, name)) is None:
            continue
        floor = max(limit, int(baseline.evicted.sum()) - 1) if name == "max_moves" else limit
        for eased in (*(floor + more for more in _STEPS), None):
            best = Incumbent(run.problem, replace(baseline, **{name: eased}), None)  # type: ignore[arg-type]
            trial = run.trial(best, _SECONDS_PER_BUDGET)
            improve(trial.until(best.has_plan))
            take_back_moves(trial)
            if best.plan is not None:
                if run.stage("search").report_plan(best.plan.legs):
                    return []
                needed = getattr(best.score, measure)
                remedies.append(f"it fits with {counted(needed, thing)}")
                break
    return remedies


def explain_no_plan(run: Run, found: list[str]) -> str:
    """The proof's own reason, if there is one, and what a quick attempt ran into."""
    problem, reason = run.problem, run.best.no_plan_reason
    if run.baseline is None and reason:
        return reason
    if not improve.suits(run):
        return reason or Kind.NOT_FOUND()
    legs = cheapest_insertion(problem, run.baseline)
    missing = left_out(problem, legs)
    is_about_retiring = isinstance(reason, Message) and reason.kind in _RETIRING
    if is_about_retiring or not len(missing):
        reason = reason or Kind.NOT_FOUND()
        remedies = ", or ".join(found)
        return Kind.WITH_REMEDIES(reason=reason, remedies=f"I{remedies[1:]}") if found else reason
    circuit = int(missing[0])
    others = f" (one of {len(missing)} circuits left out)" * (len(missing) > 1)
    remedies = ", or ".join(filter(None, [*found, _wavelengths_needed(run)]))
    return Kind.DOES_NOT_FIT(
        id=problem.circuit_id(circuit)[0],
        others=others,
        obstacle=_obstacle(run, legs, circuit),
        remedies=remedies and f"; {remedies}",
        verdict="The proof" if reason else "There is no proof",
        reason=reason or Kind.NOT_FOUND(),
    )


def _obstacle(run: Run, legs: Legs, circuit: int) -> str:
    problem, cap = run.problem, run.baseline.max_new_adms if run.baseline else None
    gaps, limit = Gaps(problem, run.best.table, legs), problem.ring.max_adms_per_wavelength
    openings = gaps.openings_for(circuit)
    if limit == 1:
        return "it needs two ADMs on a wavelength"
    if (openings.has_free_slots & openings.adms_allowed).any() or gaps.has_dark_wavelength:
        if cap is None:
            return _TOO_MANY_SLOTS
        return f"it would pass the limit of {counted(cap, 'new ADM')}"
    if openings.has_free_slots.any():
        number = openings.wavelength[openings.has_free_slots][0] + 1
        why = f"pass its limit of {limit} ADMs" if limit else "need an ADM that is to retire"
        return f"wavelength {number} has free slots, but would {why}"
    crossing = in_the_way(problem, legs, *arcs_of(problem, circuit)[0])
    if not len(crossing.circuit):
        return "the slots that it could take are reserved or retired, or on too small a line"
    numbers, counts = np.unique(crossing.wavelength, return_counts=True)
    number = numbers[counts.argmin()]
    holders = distinct(crossing.circuit[crossing.wavelength == number])
    names = [
        problem.circuit_name(holder) + " (pinned)" * bool(problem.circuits.pinned[holder])
        for holder in holders.tolist()
    ]
    return (
        "no wavelength has free slots along its arc "
        f"(the least busy, {number + 1}, holds {some_of(names, _BLOCKERS_NAMED)})"
    )


def _wavelengths_needed(run: Run) -> str:
    problem, limit = run.problem, run.problem.ring.max_wavelengths
    if limit is None:
        return ""
    for wider_limit in (limit + 1, None):
        wider = replace(problem, ring=replace(problem.ring, max_wavelengths=wider_limit))
        legs = cheapest_insertion(wider, run.baseline and replace(run.baseline, problem=wider))
        if not len(left_out(wider, legs)):
            more = int((distinct(legs.wavelength) >= limit).sum())
            if more <= 1:
                return "it needs one more wavelength"
            return f"it fits with {more} more wavelengths"
    return ""
