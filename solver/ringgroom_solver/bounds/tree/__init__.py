"""Branch and price over every node set of a small ring: a complete search for the optimum."""

from ringgroom_solver.bounds.tree.levels import PatternTree, warm_up

__all__ = ["PatternTree", "warm_up"]
