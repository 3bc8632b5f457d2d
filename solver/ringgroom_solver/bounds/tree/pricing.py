"""Pricing by going through a list of node sets.

Each set remembers the tolls that last proved it not to pay. Duals change little from one round to
the next, so those tolls, or a few steps of `screening` from them, usually prove it again. Only the
other sets need the simplex method.
"""

from typing import NamedTuple

import numpy as np

from ringgroom_solver.bounds.patterns import load_simplex
from ringgroom_solver.bounds.patterns.column_pool import ColumnPool, keep_if_good
from ringgroom_solver.bounds.patterns.rows import Bundles
from ringgroom_solver.bounds.tree import screening
from ringgroom_solver.bounds.tree.screening import BATCH, Singles, adjust_tolls, value_at_tolls
from ringgroom_solver.core import Floats, Ints
from ringgroom_solver.core.compiled import (
    count_bits,
    holds_tables,
    inlined,
    kernel,
    subroutine,
    trailing_zeros,
    vectorized,
)

_VECTOR = 16  # sets
_MOST_ROUNDS, _DONE = 10, -1
_AIM_BEYOND = 0.01  # of the worth that is allowed
_STEPS_PER_SCREENING = 6


@holds_tables
class Prices(NamedTuple):
    load: Floats  # by layer, node and node
    counts: Ints  # a row for each `Count` that has a dual
    duals: Floats


@holds_tables
class Pricer(NamedTuple):
    """One line's working space."""

    bundles: Bundles
    line_bits: int
    allowance: float
    tolls_of_set: Singles
    batch: screening.Batch
    listed_at: Ints  # by place in the batch: the set's place in the list,
    credit: Floats  # what it is worth with no load,
    rounds: Ints  # and how many steps it has had
    members: Ints
    lp: load_simplex.Tableau
    hint: Floats  # the tolls that the simplex method starts from


def new_pricer(bundles: Bundles, line_bits: int) -> Pricer:
    nodes, spans = len(bundles.span_after), bundles.span_after[-1] + 1
    return Pricer(
        bundles=bundles,
        line_bits=line_bits,
        allowance=screening.allowance_for_rounding(bundles),
        tolls_of_set=np.zeros((1 << nodes, spans), np.float32),
        batch=screening.new_batch(bundles),
        listed_at=np.zeros(BATCH, np.int64),
        credit=np.zeros(BATCH),
        rounds=np.zeros(BATCH, np.int64),
        members=np.zeros(nodes, np.int64),
        lp=load_simplex.new_tableau(bundles),
        hint=np.zeros(nodes + 1),
    )


@kernel
@vectorized
def price_sets(
    pricer: Pricer, prices: Prices, sets: Ints, prices_all: bool, worth: Floats, pool: ColumnPool
) -> tuple[bool, int]:
    """Bound the `worth` of each set, unless the pool gets enough first.

    Returns whether all are bounded, and the steps taken.
    """
    batch, least_yield = pricer.batch, pool.yields[0]
    listed = held = found = steps = 0
    while listed < len(sets) or held:
        new = min(len(sets) - listed, BATCH - held)
        _take_in(pricer, sets, listed, held, new)
        _set_credits(pricer, prices, held, held + new)
        listed, held = listed + new, held + new
        width = -(-held // _VECTOR) * _VECTOR
        value_at_tolls(pricer.bundles, prices.load, batch, width)
        steps += held * _STEPS_PER_SCREENING
        for at in range(held):
            allowed = least_yield * pricer.bundles.cost[count_bits(np.int64(batch.nodes[at]))]
            value = batch.value[at] * pricer.allowance + pricer.credit[at]
            batch.aim[at] = value - allowed + _AIM_BEYOND * allowed
            pricer.rounds[at] += 1
            if value <= allowed:
                _remember_tolls(pricer, at)
            elif pricer.rounds[at] < _MOST_ROUNDS:
                continue
            else:
                value, taken = _price_exactly(pricer, prices, at, pool)
                found, steps, least_yield = found + (value > allowed), steps + taken, _least(pool)
                if found == len(pool.yields) and not prices_all:
                    return False, steps
            worth[pricer.listed_at[at]], pricer.rounds[at] = value, _DONE
        adjust_tolls(batch, width)
        held = _close_ranks(pricer, held)
    return True, steps


@inlined
def _least(pool: ColumnPool) -> float:
    least = np.inf
    for place in range(len(pool.yields)):
        least = min(least, pool.yields[place])
    return least


@inlined
def _take_in(pricer: Pricer, sets: Ints, listed: int, held: int, new: int) -> None:
    tolls, tolls_of_set = pricer.batch.tolls, pricer.tolls_of_set
    for number in range(new):
        at, nodes = held + number, sets[listed + number]
        pricer.batch.nodes[at], pricer.listed_at[at], pricer.rounds[at] = nodes, listed + number, 0
        for span in range(len(tolls)):
            tolls[span, at] = tolls_of_set[nodes, span]


@vectorized
def _set_credits(pricer: Pricer, prices: Prices, first: int, past: int) -> None:
    credit, sets, line_bits = pricer.credit, pricer.batch.nodes, pricer.line_bits
    for at in range(first, past):
        credit[at] = 0.0
    for row in range(len(prices.duals)):
        has, lacks, least_adms = prices.counts[row, 0], prices.counts[row, 1], prices.counts[row, 2]
        dual = prices.duals[row]
        for at in range(first, past):
            nodes = np.int64(sets[at])
            matches = (nodes | line_bits) & (has | lacks) == has
            credit[at] += dual if matches & (count_bits(nodes) >= least_adms) else 0.0


@inlined
def _remember_tolls(pricer: Pricer, at: int) -> None:
    for span in range(len(pricer.batch.tolls) if pricer.rounds[at] > 1 else 0):
        pricer.tolls_of_set[pricer.batch.nodes[at], span] = pricer.batch.tolls[span, at]


@inlined
def _close_ranks(pricer: Pricer, held: int) -> int:
    """Move the last sets of the batch to the places of those that are done. Returns how many."""
    nodes, tolls = pricer.batch.nodes, pricer.batch.tolls
    for at in range(held - 1, -1, -1):
        held -= pricer.rounds[at] == _DONE
        if pricer.rounds[at] == _DONE and at < held:
            pricer.listed_at[at], pricer.rounds[at] = pricer.listed_at[held], pricer.rounds[held]
            pricer.credit[at], nodes[at] = pricer.credit[held], nodes[held]
            for span in range(len(tolls)):
                tolls[span, at] = tolls[span, held]
    return held


@subroutine
def _price_exactly(pricer: Pricer, prices: Prices, at: int, pool: ColumnPool) -> tuple[float, int]:
    """The set's worth, and the steps taken. Its best pattern may join the pool."""
    bundles, lp, size = pricer.bundles, pricer.lp, 0
    nodes = others = int(np.int64(pricer.batch.nodes[at]))
    while others:
        pricer.members[size] = trailing_zeros(others)
        pricer.hint[size] = pricer.batch.toll_at[bundles.span_after[pricer.members[size]], at]
        size, others = size + 1, others & others - 1
    pricer.hint[size] = pricer.batch.toll_at[len(pricer.batch.tolls), at]
    value, stretches, items, steps = load_simplex.best_load(
        bundles, prices.load, pricer.members[:size], lp, pricer.hint
    )
    for stretch in range(stretches):
        span = bundles.span_after[pricer.members[stretch]]
        pricer.tolls_of_set[nodes, span] = lp.tolls[stretch + 1] - lp.tolls[stretch]
    value += pricer.credit[at]
    keep_if_good(pool, nodes, value / bundles.cost[size], lp, stretches, items)
    return value, steps
