"""Where the pricing loops put the patterns that they find."""

from typing import NamedTuple

import numpy as np

from ringgroom_solver.bounds.patterns.load_simplex import BUNDLE, CAPACITY, IDLE, Tableau
from ringgroom_solver.core import Floats, Ints
from ringgroom_solver.core.compiled import inlined

_LEAST_SHARE = 1e-7


class ColumnPool(NamedTuple):
    """The patterns of highest *yield*, which is worth over cost, each on a different node set."""

    shares: Floats  # by pattern and bundle, in capacities
    nodes: Ints  # as a bit mask, or 0 where there is no pattern
    yields: Floats


def new_pool(bundles: int, patterns: int, least_yield: float) -> ColumnPool:
    shares = np.zeros((patterns, bundles))
    return ColumnPool(shares, np.zeros(patterns, np.int64), np.full(patterns, least_yield))


@inlined
def keep_if_good(
    pool: ColumnPool, nodes: int, its_yield: float, lp: Tableau, stretches: int, items: int
) -> None:
    """Keep the load that `lp` holds in place of a worse pattern, if there is one."""
    place = 0
    for pattern in range(len(pool.yields)):
        if pool.nodes[pattern] == nodes:
            place = pattern
            break
        if pool.yields[pattern] < pool.yields[place]:
            place = pattern
    if its_yield > pool.yields[place]:
        pool.nodes[place], pool.yields[place] = nodes, its_yield
        for bundle in range(pool.shares.shape[1]):
            pool.shares[place, bundle] = 0.0
        for item in range(stretches, items):
            share = 1.0 - lp.amounts[item, IDLE] / lp.amounts[item, CAPACITY]
            pool.shares[place, lp.items[item, BUNDLE]] = share if share > _LEAST_SHARE else 0.0
