"""Starts from finite planes, for rings on which nearly every pair of nodes has traffic.

With nodes on the points and a wavelength for each line, every pair meets and hardly any meets
twice. Annealing does not find so regular a design by itself.
"""

import numpy as np

from ringgroom_solver.core import Ints, Masks, node_masks
from ringgroom_solver.model import Plan

# Singer's difference sets, by order. The shifts of each are the lines of a projective plane.
_FIRST_LINES = {
    2: (0, 1, 3),
    3: (0, 1, 3, 9),
    4: (0, 1, 4, 14, 16),
    5: (0, 1, 3, 8, 12, 18),
    7: (0, 1, 3, 13, 32, 36, 43, 52),
}
_FEWEST_ADMS, _MOST_ADMS = 0.7, 1.12  # of the plan's, for a plane to be worth a try


def plane_sites(plan: Plan, fewest_wavelengths: int, rng: np.random.Generator) -> Masks | None:
    """A node set for each wavelength, or `None` if no plane is about the plan's size."""
    problem = plan.problem
    nodes, ring = np.union1d(problem.types.start, problem.types.end), problem.ring
    suitable = [
        lines
        for order in _FIRST_LINES
        if _FEWEST_ADMS <= len(nodes) * (order + 1) / plan.adms <= _MOST_ADMS
        for lines in planes_of_order(order)
        if fewest_wavelengths <= len(lines) <= ring.last_wavelength
    ]
    if not suitable:
        return None
    lines = suitable[rng.integers(len(suitable))]
    points = rng.permutation(np.unique(lines))
    point = rng.permutation(np.resize(points, len(nodes)))
    is_on_line = (lines[:, :, None] == point).any(axis=1)
    if is_on_line.sum(axis=1).max() > ring.most_adms:
        return None
    node_sets: Masks = np.where(is_on_line, node_masks(nodes), np.uint64(0)).sum(axis=1)
    return node_sets


def planes_of_order(order: int) -> tuple[Ints, Ints]:
    """The points of each line: of the projective plane, and of the affine one that it holds."""
    first, count = np.array(_FIRST_LINES[order]), order * order + order + 1
    projective = (first + np.arange(count)[:, None]) % count
    others = projective[1:]
    return projective, others[~np.isin(others, first)].reshape(count - 1, order)
