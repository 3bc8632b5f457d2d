"""An upper bound on the worth of every pattern in a branch of the search over node sets.

A branch has some nodes *chosen*, some still *open*, and a number of open nodes *wanted*. Put any
toll on each span, and let a bundle earn its price less the toll of its cheaper arc. A pattern is
then worth at most all the tolls plus the earnings among its nodes (Lagrangian relaxation). An
open node's *merit* is what it earns with the chosen nodes, plus half of the most that it could
earn with the other wanted ones. The bound takes the nodes of highest merit.
"""

from typing import NamedTuple

import numpy as np

from ringgroom_solver.bounds.patterns.rows import INNER, Bundles, Prices, least_toll
from ringgroom_solver.core import Floats, Ints
from ringgroom_solver.core.compiled import inlined

_OVERSHOOT = 1.1


class Branch(NamedTuple):
    """Working space for one branch. Its nodes are numbered with the chosen ones first."""

    node: Ints
    toll_at: Floats
    earning: Floats  # by node and node
    merit: Floats
    least_counted: Floats  # the smallest earning with another open node that is in the merit
    ranking: Ints  # the open nodes, by falling merit
    largest: Floats
    excess: Floats  # for each span


class Sizes(NamedTuple):
    chosen: int
    nodes: int  # chosen or open
    wanted: int


def new_branch(nodes: int) -> Branch:
    node, ranking = np.zeros((2, nodes), np.int64)
    toll_at, merit, least_counted, largest, excess = np.zeros((5, nodes))
    earning = np.zeros((nodes, nodes))
    return Branch(node, toll_at, earning, merit, least_counted, ranking, largest, excess)


@inlined
def upper_bound(
    bundles: Bundles, prices: Prices, tolls: Floats, branch: Branch, sizes: Sizes
) -> float:
    whole_ring = _find_earnings(bundles, prices, tolls, branch, sizes.nodes)
    total: float = prices.size[sizes.chosen + sizes.wanted] + whole_ring
    for one in range(sizes.nodes):
        merit = prices.adm[branch.node[one]]
        for other in range(min(one, sizes.chosen)):
            merit += branch.earning[one, other]
        if one < sizes.chosen:
            total += merit
        else:
            branch.merit[one] = merit + _largest_earnings(branch, sizes, one) / 2
            _rank(branch, one - sizes.chosen, one)
    for rank in range(sizes.wanted):
        total += branch.merit[branch.ranking[rank]]
    return total


@inlined
def _find_earnings(
    bundles: Bundles, prices: Prices, tolls: Floats, branch: Branch, nodes: int
) -> float:
    whole_ring = 0.0
    for span in range(len(tolls)):
        branch.excess[span] = whole_ring
        whole_ring += tolls[span]
    for one in range(nodes):
        branch.toll_at[one] = branch.excess[bundles.span_after[branch.node[one]]]
    for layer in range(len(bundles.arcs)):
        arcs = bundles.arcs[layer]
        for one in range(nodes):
            for other in range(one):
                cell = layer, np.uint64(branch.node[one]), np.uint64(branch.node[other])
                inner = abs(branch.toll_at[one] - branch.toll_at[other])
                profit = max(prices.load[cell] - least_toll(arcs, inner, whole_ring), 0.0)
                earning = bundles.capacity[cell] * profit + (
                    branch.earning[one, other] if layer else 0
                )
                branch.earning[one, other] = branch.earning[other, one] = earning
    return whole_ring


@inlined
def _largest_earnings(branch: Branch, sizes: Sizes, one: int) -> float:
    """The most that an open node can earn with the other wanted ones."""
    count = sizes.wanted - 1
    branch.least_counted[one] = np.inf
    if count <= 0:
        return 0.0
    for place in range(count):
        branch.largest[place] = 0.0
    for other in range(sizes.chosen, sizes.nodes):
        earning = branch.earning[one, other]
        for place in range(count if earning > branch.largest[count - 1] else 0):
            kept = branch.largest[place]
            branch.largest[place], earning = max(kept, earning), min(kept, earning)
    branch.least_counted[one] = branch.largest[count - 1]
    total = 0.0
    for place in range(count):
        total += branch.largest[place]
    return total


@inlined
def _rank(branch: Branch, ranked: int, one: int) -> None:
    while ranked > 0 and branch.merit[branch.ranking[ranked - 1]] < branch.merit[one]:
        branch.ranking[ranked] = branch.ranking[ranked - 1]
        ranked -= 1
    branch.ranking[ranked] = one


@inlined
def adjust_tolls(
    bundles: Bundles, prices: Prices, tolls: Floats, branch: Branch, sizes: Sizes, surplus: float
) -> None:
    """Raise the tolls of overloaded spans and cut the rest, to take `surplus` off the last bound.

    This is a subgradient step of Polyak's length.
    """
    load = _find_load_changes(bundles, prices, tolls, branch, sizes)
    norm = 1e-12
    for span in range(len(tolls)):
        load += branch.excess[span]
        branch.excess[span] = load - 1.0 if load > 1.0 or tolls[span] > 0.0 else 0.0
        norm += branch.excess[span] ** 2
    step = _OVERSHOOT * surplus / max(norm, 0.25)
    for span in range(len(tolls)):
        tolls[span] = max(tolls[span] + step * branch.excess[span], 0.0)


@inlined
def _find_load_changes(
    bundles: Bundles, prices: Prices, tolls: Floats, branch: Branch, sizes: Sizes
) -> float:
    """Put in `excess` how the load changes at each span. Returns the load before the first."""
    whole_ring = wrapping = 0.0
    for span in range(len(tolls)):
        branch.excess[span] = 0.0
        whole_ring += tolls[span]
    for rank in range(-sizes.chosen, sizes.wanted):
        one = rank + sizes.chosen if rank < 0 else branch.ranking[rank]
        for other in range(one if rank < 0 else sizes.nodes):
            earning, is_open = branch.earning[one, other], other >= sizes.chosen
            if earning <= 0.0 or (is_open and earning < branch.least_counted[one]):
                continue
            low = min(branch.node[one], branch.node[other])
            high = max(branch.node[one], branch.node[other])
            inner = abs(branch.toll_at[one] - branch.toll_at[other])
            for layer in range(len(bundles.arcs)):
                toll = least_toll(bundles.arcs[layer], inner, whole_ring)
                load = bundles.capacity[layer, low, high] * (prices.load[layer, low, high] > toll)
                load *= 0.5 if is_open else 1.0
                is_inner = bundles.arcs[layer] & INNER and toll == inner
                wrapping += 0.0 if is_inner else load
                branch.excess[bundles.span_after[low]] += load if is_inner else -load
                branch.excess[bundles.span_after[high]] -= load if is_inner else -load
    return wrapping
