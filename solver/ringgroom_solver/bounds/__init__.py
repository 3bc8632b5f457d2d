"""Lower bounds on ADMs and wavelengths, and proofs of infeasibility. See docs/bounds.md."""

from ringgroom_solver.bounds.budget import bounds_by_budget, budget_bound
from ringgroom_solver.bounds.patterns.bound import pattern_bound, warm_up
from ringgroom_solver.bounds.quick import least_adms, least_wavelengths, quick_bounds

__all__ = [
    "bounds_by_budget",
    "budget_bound",
    "least_adms",
    "least_wavelengths",
    "pattern_bound",
    "quick_bounds",
    "warm_up",
]
