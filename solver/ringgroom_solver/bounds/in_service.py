"""Bounds from the circuits that may not move, and from the budget for those that may."""

import numpy as np

from ringgroom_solver.bounds.quick import QuickBounds
from ringgroom_solver.core import MAX_NODES, Ints, Legs, distinct, node_masks
from ringgroom_solver.engine import Run, supports
from ringgroom_solver.model import (
    FREE_POSITIONS,
    RESTRICTIONS,
    Baseline,
    Feature,
    Kind,
    Message,
)
from ringgroom_solver.model.placement import Gaps

_TYPES_TRIED = 16


@supports(Feature.SPLITTING, Feature.PRICES, *RESTRICTIONS, *FREE_POSITIONS)
def in_service_bound(run: Run) -> None:
    """Exact for one new circuit when nothing may move, so that such a change ends at once."""
    problem, baseline = run.problem, run.baseline
    assert baseline is not None
    fixed = baseline.legs.select(baseline.fixed[baseline.legs.circuit])
    forced = _forced_by_new_circuits(baseline, fixed)
    reason = _what_forbids_retiring(baseline) or _what_the_cap_forbids(baseline)
    if reason or forced is None:
        run.report_infeasible(reason or Kind.NO_FREE_SLOTS())
        return
    ends = np.concatenate([problem.circuits.start, problem.circuits.end])
    more_adms = max(forced[0], len(np.setdiff1d(ends, fixed.adms()[1])))
    # Whatever stays costs what it does now, and the rest at least the lowest price.
    usage = problem.evaluator.usage(fixed, baseline.table)
    more_adms = max(more_adms, _adms_kept(baseline) - int(usage.adms.sum()))
    more_wavelengths = max(forced[1], _wavelengths_kept(baseline) - len(usage.number))
    weights = problem.evaluator.first
    more = more_adms * weights.adm.min() + more_wavelengths * weights.wavelength.min()
    run.report_bound(weights.total(usage) + int(more))


def _what_forbids_retiring(baseline: Baseline) -> Message | None:
    problem, evicted = baseline.problem, np.flatnonzero(baseline.evicted)
    for circuit in evicted[problem.circuits.pinned[evicted]][:1].tolist():
        wavelength = int(baseline.legs.wavelength[baseline.legs.circuit == circuit][0]) + 1
        return Kind.PINNED_ON_RETIRED(circuit=problem.circuit_name(circuit), wavelength=wavelength)
    if baseline.max_moves is not None and len(evicted) > baseline.max_moves:
        return Kind.RETIRING_TAKES_MOVES(needed=len(evicted), limit=baseline.max_moves)
    return None


def _what_the_cap_forbids(baseline: Baseline) -> Message | None:
    """Each node needs its own count of ADMs, and can use only those that are installed there."""
    if baseline.max_new_adms is None:
        return None
    rows, needs = baseline.table.rows(baseline.table.open), QuickBounds(baseline.problem).node_adms
    has = (rows.installed & ~rows.barred)[:, None] & node_masks(np.arange(len(needs))) != 0
    needed = int(np.maximum(needs - has.sum(axis=0), 0).sum())
    if needed <= baseline.max_new_adms:
        return None
    return Kind.TOO_FEW_NEW_ADMS(needed=needed, limit=baseline.max_new_adms)


def _forced_by_new_circuits(baseline: Baseline, fixed: Legs) -> tuple[int, int] | None:
    """The most ADMs and wavelengths that any one new circuit must add. None if one cannot fit."""
    problem, new = baseline.problem, np.flatnonzero(~baseline.in_service)
    if problem.allow_splitting or problem.renumbers_slots or not len(fixed.circuit) * len(new):
        return 0, 0
    gaps = Gaps(problem, baseline.table, fixed)
    adms = wavelengths = 0
    _, firsts = np.unique(problem.types.of_circuit[new], return_index=True)
    for circuit in new[firsts[-_TYPES_TRIED:]]:  # types are in order of size
        openings = gaps.openings_for(circuit)
        fits = openings.has_free_slots & openings.adms_allowed
        if not fits.any() and not gaps.has_dark_wavelength:
            return None
        adms = max(adms, openings.adms_added[fits].min(initial=2))
        wavelengths = max(wavelengths, not openings.is_lit[fits].any())
    return int(adms), int(wavelengths)


def _adms_kept(baseline: Baseline) -> int:
    legs = baseline.legs
    base = legs.wavelength * MAX_NODES
    adm = np.concatenate([base + legs.start, base + legs.end])
    return _kept(baseline, adm, np.tile(legs.circuit, 2))


def _wavelengths_kept(baseline: Baseline) -> int:
    return _kept(baseline, baseline.legs.wavelength, baseline.legs.circuit)


def _kept(baseline: Baseline, resource: Ints, user: Ints) -> int:
    """How many resources stay in use, given that one is freed only when all its users move."""
    if baseline.max_moves is None or not len(user):
        return 0
    circuits = len(baseline.fixed)
    _, resource = np.unique(resource, return_inverse=True)
    resource, user = np.divmod(distinct(resource * circuits + user), circuits)
    users = np.bincount(resource)
    fixed_users = np.bincount(resource, baseline.fixed[user])
    may_be_freed = (fixed_users == 0) & (users <= baseline.max_moves)
    # The moves end at most this many uses, and free the most if spent on the least used.
    uses_ended = np.sort(np.bincount(user))[::-1][: baseline.max_moves].sum()
    freed = np.count_nonzero(np.cumsum(np.sort(users[may_be_freed])) <= uses_ended)
    return len(users) - int(freed)
