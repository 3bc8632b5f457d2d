"""Quick pricing: local search from known node sets, by adding and dropping nodes."""

from typing import NamedTuple

import numpy as np

from ringgroom_solver.bounds.patterns.column_pool import ColumnPool, keep_if_good
from ringgroom_solver.bounds.patterns.load_simplex import Tableau, best_load
from ringgroom_solver.bounds.patterns.rows import Bundles, Prices, least_toll
from ringgroom_solver.core import Floats, Ints
from ringgroom_solver.core.compiled import inlined, kernel

_SEEN_PLACES = 4093  # a prime
_TRIES = 2


class _Scratch(NamedTuple):
    seen: Ints
    moves: Ints
    members: Ints
    toll_at: Floats
    merit: Floats


def local_search(
    bundles: Bundles, prices: Prices, starts: Ints, most_steps: int, lp: Tableau, pool: ColumnPool
) -> tuple[float, int]:
    """Price every start, and improve each in turn while steps are left.

    Returns a yield that no pattern on any of the starts passes, and the steps taken.
    """
    nodes = len(prices.adm)
    seen, moves, members = (np.zeros(size, np.int64) for size in (_SEEN_PLACES, 3 * _TRIES, nodes))
    scratch = _Scratch(seen, moves, members, np.empty(nodes), np.empty(nodes))
    return _climb(bundles, prices, starts, most_steps, lp, pool, scratch)


@kernel
def _climb(
    bundles: Bundles,
    prices: Prices,
    starts: Ints,
    most_steps: int,
    lp: Tableau,
    pool: ColumnPool,
    scratch: _Scratch,
) -> tuple[float, int]:
    seen, moves, members = scratch.seen, scratch.moves, scratch.members
    toll_at, merit = scratch.toll_at, scratch.merit
    top_yield, steps = 0.0, 0
    for start in starts:
        moves[0], count, height = start, 1, -np.inf
        while count > 0:
            count -= 1
            nodes = moves[count]
            if seen[nodes % _SEEN_PLACES] == nodes:
                continue
            seen[nodes % _SEEN_PLACES] = nodes
            size, credit = _list_members(prices, nodes, members)
            value, stretches, items, taken = best_load(
                bundles, prices.load, members[:size], lp, toll_at[:0]
            )
            found, steps = (value + credit) / bundles.cost[size], steps + taken
            keep_if_good(pool, nodes, found, lp, stretches, items)
            top_yield = max(top_yield, found)
            if found > height and steps < most_steps:
                height, steps = found, steps + size * len(merit) * len(bundles.arcs)
                _spread_tolls(nodes, lp.tolls, stretches, toll_at)
                _rate_nodes(bundles, prices, members[:size], lp.tolls[stretches], toll_at, merit)
                count = _list_moves(bundles, nodes, size, merit, moves)
    return top_yield, steps


@inlined
def _list_members(prices: Prices, nodes: int, members: Ints) -> tuple[int, float]:
    """How many nodes the set has, and what it is worth with no load."""
    size, credit = 0, 0.0
    for node in range(len(members)):
        if nodes >> node & 1:
            members[size] = node
            size, credit = size + 1, credit + prices.adm[node]
    return size, credit + prices.size[size]


@inlined
def _spread_tolls(nodes: int, tolls: Floats, stretches: int, toll_at: Floats) -> None:
    """The toll from the first ADM to each node, which is in mid-stretch if it has no ADM."""
    passed = 0
    for node in range(len(toll_at)):
        if stretches == 1:
            toll_at[node] = 0.0
        elif nodes >> node & 1:
            toll_at[node] = tolls[passed]
            passed += 1
        elif passed == 0:
            toll_at[node] = (tolls[stretches - 1] - tolls[stretches]) / 2
        else:
            toll_at[node] = (tolls[passed - 1] + tolls[passed]) / 2


@inlined
def _rate_nodes(
    bundles: Bundles,
    prices: Prices,
    members: Ints,
    whole_ring: float,
    toll_at: Floats,
    merit: Floats,
) -> None:
    """What each node's bundles to the members are worth after tolls."""
    for node in range(len(merit)):
        total = prices.adm[node]
        for layer in range(len(bundles.arcs)):
            for member in members:
                inner = abs(toll_at[node] - toll_at[member])
                toll = least_toll(bundles.arcs[layer], inner, whole_ring)
                profit = max(prices.load[layer, node, member] - toll, 0.0)
                total += bundles.capacity[layer, node, member] * profit
        merit[node] = total


@inlined
def _list_moves(bundles: Bundles, nodes: int, size: int, merit: Floats, moves: Ints) -> int:
    """Add the best nodes, drop the worst, or do both. The likeliest move is listed last."""
    tried = count = 0
    for _ in range(_TRIES):
        add = drop = 0
        most, least = -np.inf, np.inf
        for node in range(len(merit)):
            if tried >> node & 1:
                continue
            if nodes >> node & 1:
                if merit[node] < least:
                    drop, least = 1 << node, merit[node]
            elif merit[node] > most:
                add, most = 1 << node, merit[node]
        tried |= add | drop
        for move, is_allowed in (
            (nodes | add, add != 0 and size + 1 < len(bundles.cost)),
            (nodes ^ drop, drop != 0 and size > 2),
            (nodes ^ drop | add, add != 0 and drop != 0),
        ):
            if is_allowed:
                moves[count] = move
                count += 1
    for index in range(count // 2):
        moves[index], moves[count - 1 - index] = moves[count - 1 - index], moves[index]
    return count
