"""The hop bound: the efficiency bound, extended to repeated arcs, mixed sizes and uneven nodes.

Call the stretch between two neighbouring ADMs of a wavelength a *hop*. A wavelength has one hop for
each ADM, and each holds a full load. An ADM has one neighbour at each distance in hops on each
side, so a node with few ADMs must send most of its traffic many hops. The hops that the ADMs
supply must cover those that the traffic takes. On a UPSR the same holds with one side, if the
j-th heaviest of an ADM's far ends is counted as j hops. With splitting, no traffic counts for more
than two hops, since a relay may reach any node.
"""

import heapq

import numpy as np

from ringgroom_solver.bounds.quick import QuickBounds
from ringgroom_solver.bounds.traffic import Traffic
from ringgroom_solver.core import Ints


def adms_for_hops(quick: QuickBounds) -> int:
    """The fewest ADMs that supply enough hops, with each node at or above its quick bound."""
    traffic, node_adms = quick.traffic, quick.node_adms
    most_hops = 2 if quick.problem.allow_splitting else None
    left_over = {node: _left_over(traffic, node) for node in np.flatnonzero(node_adms).tolist()}

    def hops(node: int, adms: int) -> int:
        return sum(int(loads[::adms][:most_hops].sum()) for loads in left_over[node])

    def next_adm(node: int, adms: int) -> tuple[int, int, int]:
        return hops(node, adms + 1) - hops(node, adms), node, adms + 1

    total = int(node_adms.sum())
    taken = sum(hops(node, node_adms[node]) for node in left_over)
    # Each ADM saves a node fewer hops than the one before, so it is exact to add them greedily.
    offers = sorted(next_adm(node, node_adms[node]) for node in left_over)
    while taken > 2 * traffic.capacity * total:  # each hop is counted from both ends
        change, node, adms = offers[0]
        heapq.heapreplace(offers, next_adm(node, adms))
        taken, total = taken + change, total + 1
    return total


def _left_over(traffic: Traffic, node: int) -> list[Ints]:
    """For each side of a node, the least load left after 0, 1, 2... hops of a single ADM."""
    if not (traffic.is_upsr or traffic.free.any()):
        sides = traffic.fixed[node], traffic.fixed[:, node]
        return [_after_heaviest(loads, traffic.capacity) for loads in sides]
    left = _after_heaviest(traffic.between[node], traffic.capacity)
    return [2 * left if traffic.is_upsr else left[::2]]


def _after_heaviest(loads: Ints, capacity: int) -> Ints:
    whole, rest = np.divmod(loads, capacity)
    pieces = np.concatenate([np.sort(rest), np.full(whole.sum(), capacity)])
    return pieces.cumsum()[::-1]
