"""Where the pricing loops put the patterns that they find."""

from typing import NamedTuple

import numpy as np

from ringgroom_solver.arrays import Floats, Ints
from ringgroom_solver.bounds.loading import BUNDLE, IDLE, ROOM, Loading
from ringgroom_solver.compiled import inlined

_LEAST_SHARE = 1e-7


class Harvest(NamedTuple):
    """The patterns of highest *yield*, which is worth over cost, each on a different node set."""

    shares: Floats  # by pattern and bundle, in rooms
    nodes: Ints  # as a bit mask, or 0 where there is no pattern
    yields: Floats


def new_harvest(bundles: int, patterns: int, least_yield: float) -> Harvest:
    shares = np.zeros((patterns, bundles))
    return Harvest(shares, np.zeros(patterns, np.int64), np.full(patterns, least_yield))


@inlined
def keep_if_good(
    harvest: Harvest, nodes: int, its_yield: float, lp: Loading, stretches: int, items: int
) -> None:
    """Keep the load that `lp` holds in place of a worse pattern, if there is one."""
    place = 0
    for pattern in range(len(harvest.yields)):
        if harvest.nodes[pattern] == nodes:
            place = pattern
            break
        if harvest.yields[pattern] < harvest.yields[place]:
            place = pattern
    if its_yield > harvest.yields[place]:
        harvest.nodes[place], harvest.yields[place] = nodes, its_yield
        for bundle in range(harvest.shares.shape[1]):
            harvest.shares[place, bundle] = 0.0
        for item in range(stretches, items):
            share = 1.0 - lp.amounts[item, IDLE] / lp.amounts[item, ROOM]
            harvest.shares[place, lp.items[item, BUNDLE]] = share if share > _LEAST_SHARE else 0.0
