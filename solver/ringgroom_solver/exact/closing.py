"""Small groomed problems, exactly: the subset model for the bound, the slot model for the rest."""

import numpy as np

from ringgroom_solver.core import Flags, Floats, distinct
from ringgroom_solver.engine import Run, supports
from ringgroom_solver.exact.slot_model import SlotModel, pools_slots
from ringgroom_solver.exact.subset_model import (
    MOST_NODES,
    SubsetModel,
    count_columns,
    useful_subsets,
)
from ringgroom_solver.model import RESTRICTIONS, Baseline, Feature, Objective, Problem
from ringgroom_solver.programs import Goal, branch_and_bound, follow_mip

_MOST_SUBSET_COLUMNS = 8000
_MOST_SLOT_COLUMNS = 2500
_MOST_COLUMNS_TO_FILL = 20_000
_MOST_COLUMNS_TO_BREAK_TIES = 500
_SECONDS_TO_FILL = 1.0


def can_close(problem: Problem) -> bool:
    """Whether the problem is small enough for `close_gap` to stand a chance."""
    if not len(problem.circuits.size):
        return False
    wavelengths = min(len(problem.circuits.size), problem.ring.max_wavelengths or np.inf)
    fits_slot_model = wavelengths * _places_a_wavelength(problem, None) <= _MOST_SLOT_COLUMNS
    return fits_slot_model or _subsets(problem, problem.ring.max_wavelengths is None) is not None


@supports(Feature.SPLITTING, *RESTRICTIONS)
def close_gap(run: Run) -> None:
    """Prove the optimum, or that there is no plan, reporting bounds and better plans on the way.

    It is quickest once the run has a good plan. It returns without a proof if the subset model's
    best has no valid slots and the slot model is too large.
    """
    problem = run.problem
    limit = problem.ring.max_wavelengths
    subsets = _subsets(problem, limit is None or limit >= _most_wavelengths_of_use(run))
    if subsets is not None:
        model = SubsetModel(problem, subsets)

        def fill(values: Floats) -> None:
            _fill_wavelengths(run.stage(run.method, _SECONDS_TO_FILL), model.sites(values))

        branch_and_bound(run, model.program, Goal.first(run), fill)
    # Twice the size that `can_close` allows, for the wavelengths of a baseline.
    _search_slots(run, Goal.first(run), 2 * _MOST_SLOT_COLUMNS)
    if run.best.is_proved:
        stage = run.second_measure_stage(run.method)
        _search_slots(stage, Goal.second(run), _MOST_COLUMNS_TO_BREAK_TIES)


def _subsets(problem: Problem, has_spare_wavelengths: bool) -> Flags | None:
    """The subset model's sets of nodes, if it applies and is small enough."""
    types = problem.types
    nodes = len(np.union1d(types.start, types.end))
    if problem.allow_splitting or nodes > MOST_NODES or len(types.size) > MOST_NODES**2:
        return None
    connected = has_spare_wavelengths and problem.objective is Objective.ADMS
    subsets = useful_subsets(problem, connected)
    if not 0 < len(subsets) <= _MOST_SUBSET_COLUMNS:
        return None
    return subsets if count_columns(problem, subsets) <= _MOST_SUBSET_COLUMNS else None


def _fill_wavelengths(run: Run, sites: Flags) -> None:
    """Look for a plan with ADMs at these sites only."""
    if len(sites) * _places_a_wavelength(run.problem, None) > _MOST_COLUMNS_TO_FILL:
        return
    model = SlotModel(run.problem, sites)
    for _, values in follow_mip(model.program.load_mip(0 * model.program.upper, {}), run):
        if values is not None:
            run.report_plan(model.legs(values))
            return


def _search_slots(run: Run, goal: Goal, most_columns: int) -> None:
    problem, baseline = run.problem, _binding_baseline(run)
    in_service = 0 if baseline is None else len(distinct(baseline.legs.wavelength))
    wavelengths = _most_wavelengths_of_use(run) + in_service
    wavelengths = min(wavelengths, problem.ring.max_wavelengths or wavelengths)
    columns = wavelengths * _places_a_wavelength(problem, baseline)
    if run.should_stop() or columns > most_columns:
        return
    model = SlotModel(problem, np.ones((wavelengths, len(problem.ring.nodes)), np.bool_), baseline)
    branch_and_bound(run, model.program, goal, lambda values: run.report_plan(model.legs(values)))


def _binding_baseline(run: Run) -> Baseline | None:
    return run.baseline if Feature.MOVE_LIMITS in run.features else None


def _most_wavelengths_of_use(run: Run) -> int:
    """A plan with more than these is worse than one that is known, or than one leg on each."""
    if (plan := run.best.plan) is not None:
        return plan.adms // 2 if run.problem.objective is Objective.ADMS else plan.wavelengths
    circuits = len(run.problem.circuits.size)
    if run.baseline is None:
        return circuits
    return circuits - int(run.baseline.in_service.sum()) + len(run.baseline.legs.circuit)


def _places_a_wavelength(problem: Problem, baseline: Baseline | None) -> int:
    """About how many columns the slot model has for each wavelength."""
    types, nodes = problem.types, len(problem.ring.nodes)
    if pools_slots(problem, baseline):
        return len(types.size)
    pieces = 1 + types.either_arc
    if problem.allow_splitting:
        length = (types.end - types.start) % nodes
        pieces = (length * (length + 1) + types.either_arc * (nodes - length) ** 2) // 2
    return int(pieces @ (problem.slots_per_wavelength // types.size))
