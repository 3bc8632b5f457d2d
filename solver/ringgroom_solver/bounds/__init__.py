"""Lower bounds on a plan's first measure, and proofs of infeasibility. See docs/proofs.md."""

from ringgroom_solver.bounds.budget import bounds_by_budget, budget_bound
from ringgroom_solver.bounds.in_service import in_service_bound
from ringgroom_solver.bounds.patterns.bound import pattern_bound, warm_up
from ringgroom_solver.bounds.quick import least_adms, least_wavelengths, quick_bounds
from ringgroom_solver.bounds.tree import PatternTree
from ringgroom_solver.bounds.tree import warm_up as warm_up_tree

__all__ = [
    "PatternTree",
    "bounds_by_budget",
    "budget_bound",
    "in_service_bound",
    "least_adms",
    "least_wavelengths",
    "pattern_bound",
    "quick_bounds",
    "warm_up",
    "warm_up_tree",
]
