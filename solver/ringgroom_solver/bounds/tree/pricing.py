"""Pricing by going through a list of node sets.

Each set remembers the tolls that last proved it not to pay (see patterns/lagrangian.py). Duals
change little from one round to the next, so those tolls, or a few subgradient steps from them,
usually prove it again. Only the other sets need the simplex method.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringgroom_solver.bounds.patterns.column_pool import ColumnPool, keep_if_good
from ringgroom_solver.bounds.patterns.load_simplex import Tableau, best_load
from ringgroom_solver.bounds.patterns.rows import INNER, Bundles, least_toll
from ringgroom_solver.core import Floats, Ints
from ringgroom_solver.core.compiled import holds_tables, inlined, kernel

_SUBGRADIENT_STEPS = 8
_AIM_BEYOND = 0.01  # of the worth that is allowed
_LEAST_NORM = 0.05


@holds_tables
class Prices(NamedTuple):
    load: Floats  # by layer, node and node
    counts: Ints  # a row for each `Count` that has a dual
    duals: Floats
    line_bits: int


@holds_tables
class Memory(NamedTuple):
    """Tolls are running totals from a set's first node, and end with that of the whole ring."""

    tolls_of_set: NDArray[np.float32]
    tolls: Floats
    excess: Floats  # for each stretch: how its load differs from that of the one before
    members: Ints


def new_memory(nodes: int) -> Memory:
    tolls_of_set = np.zeros((1 << nodes, nodes + 1), np.float32)
    return Memory(tolls_of_set, np.zeros(nodes + 1), np.zeros(nodes), np.zeros(nodes, np.int64))


@kernel
def price_sets(
    bundles: Bundles,
    prices: Prices,
    sets: Ints,
    at_least: int,
    worth: Floats,
    memory: Memory,
    lp: Tableau,
    pool: ColumnPool,
) -> tuple[int, int]:
    """Bound the `worth` of each set in turn, until the pool is full and `at_least` are done.

    Returns the number of sets done, and of steps taken.
    """
    steps, least_yield, is_full = 0, pool.yields[0], False
    for done in range(len(sets)):
        if is_full and done >= at_least:
            return done, steps
        nodes, size = sets[done], 0
        for node in range(len(memory.members)):
            memory.members[size] = node
            size += nodes >> node & 1
        credit = _credit(prices, nodes | prices.line_bits, size)
        allowed = least_yield * bundles.cost[size]
        value, rounds = _screen(bundles, prices.load, memory, nodes, size, allowed, credit)
        steps += rounds * len(bundles.arcs) * size * size // 4 + 10
        if value + credit > allowed:
            members = memory.members[:size]
            value, stretches, items, taken = best_load(bundles, prices.load, members, lp)
            for member in range(size + 1):
                tolls = lp.tolls[member % stretches if member < size else stretches]
                memory.tolls_of_set[nodes, member] = tolls
            keep_if_good(pool, nodes, (value + credit) / bundles.cost[size], lp, stretches, items)
            steps, least_yield, is_full = steps + taken, np.inf, True
            for place in range(len(pool.yields)):
                least_yield = min(least_yield, pool.yields[place])
                is_full &= pool.nodes[place] != 0
        worth[done] = value + credit
    return len(sets), steps


@inlined
def _credit(prices: Prices, key: int, size: int) -> float:
    """What a pattern is worth with no load."""
    credit = 0.0
    for row in range(len(prices.duals)):
        has, lacks, least_adms = prices.counts[row, 0], prices.counts[row, 1], prices.counts[row, 2]
        credit += prices.duals[row] * ((key & (has | lacks) == has) & (size >= least_adms))
    return credit


@inlined
def _screen(
    bundles: Bundles,
    load_prices: Floats,
    memory: Memory,
    nodes: int,
    size: int,
    allowed: float,
    credit: float,
) -> tuple[float, int]:
    """At least the value of the set's best load, and the rounds that it took."""
    for member in range(size + 1):
        memory.tolls[member] = memory.tolls_of_set[nodes, member]
    rounds, most_rounds = 0, 1 + _SUBGRADIENT_STEPS * (bundles.span_after[-1] > 0)
    while True:
        (value, wrapping), rounds = _value_at_tolls(bundles, load_prices, memory, size), rounds + 1
        surplus = value + credit - allowed
        if surplus <= 0 or rounds == most_rounds:
            break
        _adjust_tolls(memory, size, wrapping, surplus + _AIM_BEYOND * allowed)
    for member in range(size + 1 if rounds > 1 else 0):
        memory.tolls_of_set[nodes, member] = memory.tolls[member]
    return value, rounds


@inlined
def _value_at_tolls(
    bundles: Bundles, load_prices: Floats, memory: Memory, size: int
) -> tuple[float, float]:
    """The Lagrangian bound, and the load that passes the first node. It also sets `excess`."""
    tolls, excess, members = memory.tolls, memory.excess, memory.members
    value = whole_ring = tolls[size]
    wrapping = 0.0
    for member in range(size):
        excess[member] = 0.0
    for layer in range(len(bundles.arcs)):
        arcs = bundles.arcs[layer]
        for high in range(size):
            ending = 0.0
            for low in range(high):
                cell = layer, np.uint64(members[high]), np.uint64(members[low])
                inner = tolls[high] - tolls[low]
                toll = least_toll(arcs, inner, whole_ring)
                load = bundles.capacity[cell] * (load_prices[cell] > toll)
                value += load * (load_prices[cell] - toll)
                is_inner = arcs & INNER & (toll == inner)
                wrapping += load * (1 - is_inner)
                excess[low] += load * (2 * is_inner - 1)
                ending += load * (2 * is_inner - 1)
            excess[high] -= ending
    return value, wrapping


@inlined
def _adjust_tolls(memory: Memory, size: int, load: float, surplus: float) -> None:
    """A subgradient step of Polyak's length, to take `surplus` off the last bound."""
    tolls, excess, norm = memory.tolls, memory.excess, 0.0
    for stretch in range(size):
        load += excess[stretch]
        excess[stretch] = load - 1 if load > 1 or tolls[stretch + 1] > tolls[stretch] else 0.0
        norm += excess[stretch] ** 2
    step, before = surplus / max(norm, _LEAST_NORM), 0.0
    for stretch in range(size):
        toll = max(tolls[stretch + 1] - before + step * excess[stretch], 0.0)
        before, tolls[stretch + 1] = tolls[stretch + 1], tolls[stretch] + toll
