"""Upper bounds on the loads of many node sets at once, from tolls on their spans.

Any tolls give a bound (see patterns/lagrangian.py), and subgradient steps bring it down. Every loop
here runs along a batch of sets, in single precision, so that the processor takes 8 or 16 at a time.
The compiler does that only for arrays that are named before the loop.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringgroom_solver.bounds.patterns.rows import INNER, OUTER, Bundles
from ringgroom_solver.core import Floats
from ringgroom_solver.core.compiled import holds_tables, vectorized

Singles = NDArray[np.float32]

BATCH = 128
_ZERO, _ONE, _BARRED = np.float32(0), np.float32(1), np.float32(np.inf)
_LEAST_NORM = np.float32(0.05)
_PRECISION = 2.0**-23  # twice the most that one rounding can lose


@holds_tables
class Batch(NamedTuple):
    """The last index of each array is a set's place in the batch."""

    nodes: NDArray[np.int32]  # as a bit mask
    has_adm: Singles  # the same by node: 1 or 0
    tolls: Singles  # by span. Only a span that leaves an ADM has any.
    toll_at: Singles  # by span: their running total, which ends with that of the whole ring
    excess: Singles  # by span: how its load differs from that of the one before
    wrapping: Singles  # the load before the first span
    value: Singles
    norm: Singles
    aim: Singles  # how much the next step should take off the value


def new_batch(bundles: Bundles) -> Batch:
    nodes, spans = len(bundles.span_after), bundles.span_after[-1] + 1
    by_set = [np.zeros((rows, BATCH), np.float32) for rows in (nodes, spans, spans + 1, spans)]
    return Batch(np.zeros(BATCH, np.int32), *by_set, *np.zeros((4, BATCH), np.float32))


def allowance_for_rounding(bundles: Bundles) -> float:
    """A factor that makes a value a true bound.

    A value is a sum of terms that are not negative, one of which is the whole ring's toll. Each
    addition loses at most one rounding of the sum, and each profit at most three of that toll.
    """
    terms = np.count_nonzero(bundles.capacity) / 2 + 4
    return float(1 + _PRECISION * (terms + 3 * bundles.capacity.sum() / 2))


@vectorized
def value_at_tolls(bundles: Bundles, load_prices: Floats, batch: Batch, sets: int) -> None:
    """Set `value`, and the loads that `adjust_tolls` needs."""
    tolls, toll_at, excess = batch.tolls, batch.toll_at, batch.excess
    value, wrapping, nodes, has_adm = batch.value, batch.wrapping, batch.nodes, batch.has_adm
    spans = len(tolls)
    for span in range(spans):
        for at in range(sets):
            toll_at[span + 1, at] = toll_at[span, at] + tolls[span, at]
            excess[span, at] = _ZERO
    for node in range(len(has_adm)):
        for at in range(sets):
            has_adm[node, at] = _ONE if np.int32(nodes[at] & 1 << node) else _ZERO
    for at in range(sets):
        value[at], wrapping[at] = toll_at[spans, at], _ZERO
    for layer in range(len(bundles.arcs)):
        for high in range(len(bundles.span_after)):
            for low in range(high):
                price, capacity = load_prices[layer, high, low], bundles.capacity[layer, high, low]
                if price > 0 and spans == 1:
                    _add_to_one_span(batch, sets, low, high, price, capacity)
                elif price > 0:
                    _add_to_ring(batch, sets, low, high, bundles.arcs[layer], price, capacity)


@vectorized
def _add_to_one_span(
    batch: Batch, sets: int, low: int, high: int, price: float, capacity: float
) -> None:
    toll_at, has_adm, value = batch.toll_at, batch.has_adm, batch.value
    wrapping = batch.wrapping
    for at in range(sets):
        profit = np.float32(price) - toll_at[1, at]
        load = np.float32(capacity) * has_adm[low, at] * has_adm[high, at]
        load = load if profit > _ZERO else _ZERO
        value[at] += load * profit
        wrapping[at] += load


@vectorized
def _add_to_ring(
    batch: Batch, sets: int, low: int, high: int, arcs: int, price: float, capacity: float
) -> None:
    tolls, toll_at, has_adm = batch.tolls, batch.toll_at, batch.has_adm
    value, wrapping, excess = batch.value, batch.wrapping, batch.excess
    spans = len(tolls)
    if_inner, if_outer = _ZERO if arcs & INNER else _BARRED, _ZERO if arcs & OUTER else _BARRED
    for at in range(sets):
        between = toll_at[high, at] - toll_at[low, at]
        inner, outer = between + if_inner, toll_at[spans, at] - between + if_outer
        profit = np.float32(price) - (inner if inner <= outer else outer)
        load = np.float32(capacity) * has_adm[low, at] * has_adm[high, at]
        load = load if profit > _ZERO else _ZERO
        rise = load if inner <= outer else -load
        value[at] += load * profit
        wrapping[at] += _ZERO if inner <= outer else load
        excess[low, at] += rise
        excess[high, at] -= rise


@vectorized
def adjust_tolls(batch: Batch, sets: int) -> None:
    """A subgradient step of Polyak's length."""
    tolls, norm, wrapping = batch.tolls, batch.norm, batch.wrapping
    excess, has_adm, aim = batch.excess, batch.has_adm, batch.aim
    spans = len(tolls)
    for at in range(sets):
        norm[at] = _ZERO
    for span in range(spans):
        for at in range(sets):
            wrapping[at] = load = wrapping[at] + excess[span, at]
            slope = (load - _ONE) * (has_adm[span, at] if spans > 1 else _ONE)
            slope = slope if (slope > _ZERO) | (tolls[span, at] > _ZERO) else _ZERO
            excess[span, at] = slope
            norm[at] += slope * slope
    for at in range(sets):
        aim[at] /= norm[at] if norm[at] > _LEAST_NORM else _LEAST_NORM
    for span in range(spans):
        for at in range(sets):
            toll = tolls[span, at] + aim[at] * excess[span, at]
            tolls[span, at] = toll if toll > _ZERO else _ZERO
