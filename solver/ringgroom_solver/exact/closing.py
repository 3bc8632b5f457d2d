"""Small groomed problems, exactly: the subset model for the bound, the slot model for the rest."""

import numpy as np

from ringgroom_solver.core import Flags, Floats
from ringgroom_solver.engine import Run, supports
from ringgroom_solver.exact.slot_model import places_a_wavelength
from ringgroom_solver.exact.slots import fill_wavelengths, solve_slot_model
from ringgroom_solver.exact.subset_model import (
    MOST_NODES,
    SubsetModel,
    count_columns,
    useful_subsets,
)
from ringgroom_solver.model import (
    FREE_POSITIONS,
    RESTRICTIONS,
    Feature,
    Objective,
    Problem,
)
from ringgroom_solver.programs import Goal, branch_and_bound, most_wavelengths

_MOST_SUBSET_COLUMNS = 8000
_MOST_SLOT_COLUMNS = 2500
_SECONDS_TO_FILL = 1.0


def can_close(problem: Problem) -> bool:
    """Whether the problem is small enough for `close_gap` to stand a chance."""
    if not len(problem.circuits.size):
        return False
    wavelengths = min(len(problem.circuits.size), problem.ring.max_wavelengths or np.inf)
    fits_slot_model = wavelengths * places_a_wavelength(problem, None) <= _MOST_SLOT_COLUMNS
    return fits_slot_model or _subsets(problem, problem.ring.max_wavelengths is None) is not None


@supports(Feature.SPLITTING, Feature.PRICES, *RESTRICTIONS, *FREE_POSITIONS)
def close_gap(run: Run) -> None:
    """Prove the optimum, or that there is no plan, reporting bounds and better plans on the way.

    It is quickest once the run has a good plan. It returns without a proof if the subset model's
    best has no valid slots and the slot model is too large.
    """
    _solve_subsets(run)
    solve_slot_model(run)


@supports(Feature.SPLITTING, *RESTRICTIONS, *FREE_POSITIONS)
def _solve_subsets(run: Run) -> None:
    problem = run.problem
    limit = problem.ring.max_wavelengths
    subsets = _subsets(problem, limit is None or limit >= most_wavelengths(run))
    if subsets is not None:
        model = SubsetModel(problem, subsets)

        def fill(values: Floats) -> None:
            fill_wavelengths(run.stage(run.method, _SECONDS_TO_FILL), model.sites(values))

        branch_and_bound(run, model.program, Goal.first(run), fill)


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
