"""Bounds from the circuits that may not move, and from the budget for those that may."""

import numpy as np

from ringgroom_solver.core import MAX_NODES, Ints, Legs, distinct
from ringgroom_solver.engine import Run, supports
from ringgroom_solver.model import RESTRICTIONS, Baseline, Feature, Kind, Objective
from ringgroom_solver.model.placement import openings_for

_TYPES_TRIED = 16


@supports(Feature.SPLITTING, *RESTRICTIONS)
def in_service_bound(run: Run) -> None:
    """Exact for one new circuit when nothing may move, so that such a change ends at once."""
    baseline = run.baseline
    assert baseline is not None
    fixed = baseline.legs.select(baseline.fixed[baseline.legs.circuit])
    forced = _forced_by_new_circuits(baseline, fixed)
    if forced is None:
        run.report_infeasible(Kind.NO_FREE_SLOTS())
    elif run.problem.objective is Objective.WAVELENGTHS:
        run.report_bound(max(fixed.count_wavelengths() + forced[1], _wavelengths_kept(baseline)))
    else:
        circuits = run.problem.circuits
        unserved = np.setdiff1d(np.concatenate([circuits.start, circuits.end]), fixed.adms()[1])
        run.report_bound(
            max(fixed.count_adms() + max(forced[0], len(unserved)), _adms_kept(baseline))
        )


def _forced_by_new_circuits(baseline: Baseline, fixed: Legs) -> tuple[int, int] | None:
    """The most ADMs and wavelengths that any one new circuit must add. None if one cannot fit."""
    problem, new = baseline.problem, np.flatnonzero(~baseline.in_service)
    if problem.allow_splitting or not len(fixed.circuit):
        return 0, 0
    may_light_another = fixed.count_wavelengths() != problem.ring.max_wavelengths
    adms = wavelengths = 0
    _, firsts = np.unique(problem.types.of_circuit[new], return_index=True)
    for circuit in new[firsts[-_TYPES_TRIED:]]:  # types are in order of size
        openings = openings_for(problem, fixed, circuit)
        costs = openings.new_adms[openings.has_free_slots & openings.within_adm_limit]
        if not len(costs) and not may_light_another:
            return None
        adms, wavelengths = max(adms, costs.min(initial=2)), max(wavelengths, not len(costs))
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
    may_be_freed = (np.bincount(resource, baseline.fixed[user]) == 0) & (
        users <= baseline.max_moves
    )
    # The moves end at most this many uses, and free the most if spent on the least used.
    uses_ended = np.sort(np.bincount(user))[::-1][: baseline.max_moves].sum()
    freed = np.count_nonzero(np.cumsum(np.sort(users[may_be_freed])) <= uses_ended)
    return len(users) - int(freed)
