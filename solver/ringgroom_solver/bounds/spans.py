"""How many wavelengths the busiest spans need. Both bounds hold with splitting."""

import numpy as np

from ringgroom_solver.bounds.traffic import Traffic, divide_up
from ringgroom_solver.core import Ints


def wavelengths_for_spans(traffic: Traffic) -> Ints:
    """The span-load bound of each span, from the circuits that cannot avoid it. O(nodes²)."""
    return divide_up(_fixed_loads(traffic), traffic.capacity)


def wavelengths_for_cuts(traffic: Traffic) -> Ints:
    """The cut bound of each two spans, which share every circuit that they separate. O(nodes²)."""
    corner = (traffic.free + traffic.free.T).cumsum(axis=0).cumsum(axis=1)
    # Spans i and j cut off nodes i + 1 to j. Take all their ends, less those that stay among them.
    ends, square = corner[:, -1], corner.diagonal()
    separated = np.abs(ends - ends[:, None]) - (square + square[:, None] - 2 * corner)
    loads = _fixed_loads(traffic)
    needed: Ints = divide_up(separated + loads + loads[:, None], 2 * traffic.capacity)
    return needed


def _fixed_loads(traffic: Traffic) -> Ints:
    fixed = traffic.fixed
    if traffic.is_upsr:
        return np.full(len(fixed), fixed.sum())
    loads: Ints = np.tril(fixed).sum() + np.cumsum(fixed.sum(axis=1) - fixed.sum(axis=0))
    return loads
