"""How many ADMs each node needs, from its own circuits alone."""

import numpy as np

from ringgroom_solver.bounds.traffic import Traffic, divide_up
from ringgroom_solver.core import Ints, peak_loads


def adms_for_ends(traffic: Traffic) -> Ints:
    """The node bound: an ADM ends at most a full wavelength on each side, or one on a UPSR.

    It holds with splitting. From Wan, Liu and Frieder, "Grooming of Arbitrary Traffic in
    SONET/WDM Rings". O(nodes²).
    """
    ends = traffic.between.sum(axis=1)
    if traffic.is_upsr:
        return divide_up(ends, traffic.capacity)
    one_side = np.maximum(traffic.fixed.sum(axis=0), traffic.fixed.sum(axis=1))
    return divide_up(np.maximum(one_side, divide_up(ends, 2)), traffic.capacity)


def adms_for_overlaps(traffic: Traffic) -> Ints:
    """The matching bound: a node's circuits share its ADMs only as far as they fit on every span.

    Liu, Li, Wan and Frieder ("Wavelength Assignment in WDM Rings to Minimize SONET ADMs") match
    the lightpaths that end at a node with those that start there. Cut at that node they are
    intervals, so the count is their peak load, which needs no matching and extends to grooming.
    It fails with splitting. O(nodes²).
    """
    if traffic.is_upsr:
        return adms_for_ends(traffic)
    return np.maximum(
        divide_up(peak_loads(traffic.fixed), traffic.capacity), adms_for_ends(traffic)
    )


def adms_for_neighbours(traffic: Traffic, most_adms: int) -> Ints:
    """Each ADM reaches at most `most_adms - 1` other nodes. It fails with splitting."""
    return divide_up(visits(traffic).sum(axis=1), max(most_adms - 1, 1))


def visits(traffic: Traffic) -> Ints:
    """For each two nodes, how many wavelengths need an ADM at both, if nothing is split."""
    if traffic.is_upsr:
        return divide_up(traffic.between, traffic.capacity)
    one_way = np.maximum(traffic.fixed, traffic.fixed.T)
    return divide_up(np.maximum(one_way, divide_up(traffic.between, 2)), traffic.capacity)
