"""The most valuable load for one wavelength whose nodes are given.

This is an LP with one row for each *stretch* of ring between two of the nodes. Pricing solves many
thousands a second, so this is a primal simplex method made for it. Each *item* divides its capacity
between idling and its two arcs. One of these choices, its *key*, takes whatever the others leave,
and so needs no place in the basis (Dantzig and Van Slyke's generalized upper bounds). A stretch's
slack is an item of no value.

No proof rests on the pivots: `best_load` returns a dual bound, valid wherever they stopped.
"""

from typing import NamedTuple

import numpy as np

from ringgroom_solver.bounds.patterns.rows import INNER, OUTER, Bundles, least_toll
from ringgroom_solver.core import Floats, Ints
from ringgroom_solver.core.compiled import holds_tables, inlined

IDLE = 0
_TOLERANCE = 1e-9
_SLACK_CAPACITY = 4.0  # more than a stretch holds, so a slack's key is always to idle
_MOST_PIVOTS_PER_ITEM = 8
_MARGINS = 1.3, 1.0  # of an item's value over its toll

# The columns of `Tableau.items`. An item's inner arc covers the stretches from FIRST up to PAST.
BUNDLE, ARCS, FIRST, PAST, KEY = range(5)
# The columns of `Tableau.amounts`, after the share of each of the three choices.
CAPACITY, VALUE, KEY_FALL = range(3, 6)
# The columns of `Tableau.basis`.
ITEM, CHOICE = range(2)


@holds_tables
class Tableau(NamedTuple):
    """Working space, which holds the last solution.

    The rows of `inverse` and the `tolls` (the duals) are running totals along the ring, so that
    the sum over an arc is one subtraction.
    """

    items: Ints
    amounts: Floats
    basis: Ints
    inverse: Floats
    direction: Floats
    tolls: Floats


def new_tableau(bundles: Bundles) -> Tableau:
    nodes = len(bundles.span_after)
    items = nodes + np.count_nonzero(bundles.bundle >= 0) // 2 + 1  # slacks, bundles, a spare
    return Tableau(
        items=np.zeros((items, KEY + 1), np.int64),
        amounts=np.zeros((items, KEY_FALL + 1)),
        basis=np.zeros((nodes, CHOICE + 1), np.int64),
        inverse=np.zeros((nodes, nodes + 1)),
        direction=np.zeros(nodes),
        tolls=np.zeros(nodes + 1),
    )


@inlined
def best_load(
    bundles: Bundles, load_prices: Floats, nodes: Ints, lp: Tableau, likely_tolls: Floats
) -> tuple[float, int, int, int]:
    """At least the value of any load among `nodes` (in order), and normally just that.

    Also returns the number of stretches, of items with the slacks first, and of steps taken.
    `likely_tolls` is a guess at the solution's, to start from. It may be empty.
    """
    stretches = len(nodes) if bundles.span_after[-1] > 0 else 1
    items = _set_up(bundles, load_prices, nodes, lp, stretches)
    if len(likely_tolls):
        _load_likely_items(lp, stretches, items, likely_tolls, len(nodes))
    item, steps, enough = 0, 4 * items, np.inf
    for _ in range(_MOST_PIVOTS_PER_ITEM * items):
        item, choice, gain, enough, looks = _next_entry(lp, stretches, items, item, enough)
        steps += looks + stretches * (stretches // 8 + 1) + 8
        if gain <= _TOLERANCE:
            break
        _enter(lp, stretches, item, choice, gain)
    for stretch in range(stretches):
        lp.tolls[stretch + 1] = max(lp.tolls[stretch + 1], lp.tolls[stretch])
    bound = lp.tolls[stretches]
    for item in range(stretches, items):
        inner = lp.tolls[lp.items[item, PAST]] - lp.tolls[lp.items[item, FIRST]]
        toll = least_toll(lp.items[item, ARCS], inner, lp.tolls[stretches])
        bound += lp.amounts[item, CAPACITY] * max(lp.amounts[item, VALUE] - toll, 0.0)
    return bound, stretches, items, steps


@inlined
def _set_up(bundles: Bundles, load_prices: Floats, nodes: Ints, lp: Tableau, stretches: int) -> int:
    """List the items that have a price, all idle, with the slacks in the basis."""
    row, amounts = lp.items, lp.amounts
    for item in range(stretches):
        row[item, ARCS], row[item, FIRST], row[item, PAST] = INNER, item, item + 1
        amounts[item, VALUE], amounts[item, CAPACITY] = 0.0, _SLACK_CAPACITY
        lp.basis[item, ITEM], lp.basis[item, CHOICE] = item, INNER
        lp.tolls[item + 1] = 0.0
        for stretch in range(stretches + 1):
            lp.inverse[item, stretch] = stretch > item
    items = stretches
    for layer in range(len(bundles.arcs)):
        for high in range(len(nodes)):
            for low in range(high):
                cell = layer, nodes[high], nodes[low]
                row[items, BUNDLE], row[items, ARCS] = bundles.bundle[cell], bundles.arcs[layer]
                row[items, FIRST], row[items, PAST] = low % stretches, high % stretches
                amounts[items, VALUE], amounts[items, CAPACITY] = (
                    load_prices[cell],
                    bundles.capacity[cell],
                )
                items += load_prices[cell] > 0
    for item in range(items):
        row[item, KEY], amounts[item, INNER], amounts[item, OUTER] = IDLE, item < stretches, 0.0
        amounts[item, IDLE] = amounts[item, CAPACITY] - amounts[item, INNER]
    return items


@inlined
def _load_likely_items(lp: Tableau, stretches: int, items: int, tolls: Floats, nodes: int) -> None:
    """Carry all of each item that pays at these tolls, if it fits. The clear winners go first."""
    row, amounts = lp.items, lp.amounts
    for margin in _MARGINS:
        for item in range(stretches, items):
            first, past, amount = row[item, FIRST], row[item, PAST], amounts[item, CAPACITY]
            inner = tolls[past] - tolls[first]
            toll = least_toll(row[item, ARCS], inner, tolls[nodes])
            if row[item, KEY] != IDLE or amounts[item, VALUE] <= margin * toll:
                continue
            arc = INNER if row[item, ARCS] & INNER and toll == inner else OUTER
            room = 1.0
            for stretch in range(stretches):
                is_held = (first <= stretch < past) == (arc == INNER)
                room = min(room, amounts[stretch, INNER] if is_held else 1.0)
            if amount <= room:
                row[item, KEY], amounts[item, arc], amounts[item, IDLE] = arc, amount, 0.0
                for stretch in range(stretches):
                    taken = amount * ((first <= stretch < past) == (arc == INNER))
                    amounts[stretch, INNER] -= taken
                    amounts[stretch, IDLE] += taken


@inlined
def _next_entry(
    lp: Tableau, stretches: int, items: int, item: int, enough: float
) -> tuple[int, int, float, float, int]:
    """Look on from `item` for a choice that gains enough over its key, or else for the best."""
    whole_ring = lp.tolls[stretches]
    best_item, best_choice, best_gain, best_rate = 0, IDLE, 0.0, 0.0
    for looks in range(items):
        item = item + 1 if item + 1 < items else 0
        first, past, key = lp.items[item, FIRST], lp.items[item, PAST], lp.items[item, KEY]
        toll, value = lp.tolls[past] - lp.tolls[first], lp.amounts[item, VALUE]
        inner = value - toll if lp.items[item, ARCS] & INNER else -np.inf
        outer = value - whole_ring + toll if lp.items[item, ARCS] & OUTER else -np.inf
        most = max(inner, outer, 0.0)
        gain = most - (inner if key == INNER else outer if key == OUTER else 0.0)
        if gain > _TOLERANCE:
            choice = INNER if most == inner else OUTER if most == outer else IDLE
            length = past - first if (choice or key) == INNER else stretches - past + first
            rate = gain / length
            if rate >= enough:
                return item, choice, gain, enough, looks
            if rate > best_rate:
                best_item, best_choice, best_gain, best_rate = item, choice, gain, rate
    return best_item, best_choice, best_gain, best_rate * 0.6, items


@inlined
def _enter(lp: Tableau, stretches: int, item: int, choice: int, gain: float) -> None:
    """Move as much of the item as will go from its key to `choice`, and change the basis."""
    first, past, key = lp.items[item, FIRST], lp.items[item, PAST], lp.items[item, KEY]
    on_outer = int(choice == OUTER) - int(key == OUTER)
    on_inner = int(choice == INNER) - int(key == INNER) - on_outer
    for place in range(stretches):
        inner = lp.inverse[place, past] - lp.inverse[place, first]
        lp.direction[place] = on_inner * inner + on_outer * lp.inverse[place, stretches]
    step, limiting, is_key = _longest_step(lp, stretches, item)
    lp.amounts[item, choice] += step
    lp.amounts[item, key] -= step
    for place in range(stretches):
        owner, moved = lp.basis[place, ITEM], step * lp.direction[place]
        lp.amounts[owner, lp.basis[place, CHOICE]] -= moved
        lp.amounts[owner, lp.items[owner, KEY]] += moved
    if limiting < 0:
        lp.items[item, KEY] = choice
        return
    if is_key:
        _swap_with_key(lp, stretches, limiting)
    _pivot(lp, stretches, limiting, gain)
    lp.basis[limiting, ITEM], lp.basis[limiting, CHOICE] = item, choice


@inlined
def _longest_step(lp: Tableau, stretches: int, item: int) -> tuple[float, int, bool]:
    """The step, the place in the basis that limits it, and whether it is its key that runs out.

    The place is -1 if the entering item's own key runs out and the item is not in the basis.
    """
    for place in range(stretches):
        lp.amounts[lp.basis[place, ITEM], KEY_FALL] = lp.basis[place, ITEM] == item
    for place in range(stretches):
        lp.amounts[lp.basis[place, ITEM], KEY_FALL] -= lp.direction[place]
    step, limiting, is_key, is_basic = np.inf, -1, False, False
    for place in range(stretches):
        owner = lp.basis[place, ITEM]
        is_basic |= owner == item
        share, fall = lp.amounts[owner, lp.basis[place, CHOICE]], lp.direction[place]
        if fall > _TOLERANCE and share < step * fall:
            step, limiting, is_key = share / fall, place, False
        share, fall = lp.amounts[owner, lp.items[owner, KEY]], lp.amounts[owner, KEY_FALL]
        if fall > _TOLERANCE and share < step * fall:
            step, limiting, is_key = share / fall, place, True
    if not is_basic and lp.amounts[item, CAPACITY] <= step:
        return lp.amounts[item, CAPACITY], -1, True
    return max(step, 0.0), limiting, is_key


@inlined
def _swap_with_key(lp: Tableau, stretches: int, place: int) -> None:
    """Put the key in the basis, in place of another choice of its item, so that it can leave."""
    owner = lp.basis[place, ITEM]
    lp.items[owner, KEY], lp.basis[place, CHOICE] = lp.basis[place, CHOICE], lp.items[owner, KEY]
    lp.direction[place] = lp.amounts[owner, KEY_FALL]
    for stretch in range(stretches + 1):
        lp.inverse[place, stretch] = -lp.inverse[place, stretch]
    for other in range(stretches):
        if other != place and lp.basis[other, ITEM] == owner:
            for stretch in range(stretches + 1):
                lp.inverse[place, stretch] -= lp.inverse[other, stretch]


@inlined
def _pivot(lp: Tableau, stretches: int, place: int, gain: float) -> None:
    scale = 1.0 / lp.direction[place]
    for stretch in range(stretches + 1):
        lp.inverse[place, stretch] *= scale
        lp.tolls[stretch] += gain * lp.inverse[place, stretch]
    for other in range(stretches):
        factor = lp.direction[other]
        if other != place and factor != 0.0:
            for stretch in range(stretches + 1):
                lp.inverse[other, stretch] -= factor * lp.inverse[place, stretch]
