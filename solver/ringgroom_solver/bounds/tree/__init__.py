"""Branch and price over every node set of a small ring: a complete search for the optimum.

`levels` holds the search, and `targets` paces it. A case (`cases`) has a `tableau` whose columns
come from `screening` and `pricing` its `node_sets`. `branching` divides it on `counts`, and
`diving` takes a short cut. Both end at `leaves`.
"""

from ringgroom_solver.bounds.tree.levels import PatternTree, warm_up

__all__ = ["PatternTree", "warm_up"]
