"""The pattern LP's view of a problem, and the prices at which its patterns are valued.

A *bundle* is all the traffic between two nodes that has the same choice of arcs and of lines, and
its *capacity* is the most of it that one wavelength can carry. A *pattern* is one wavelength: a
line, a set of nodes with ADMs, and a share of the capacity of each bundle among them. Loads are in
wavelengths, so a span holds 1. Nodes with no traffic are left out.

The LP has a row for each bundle; one for each node's ADMs; and one for each size from 2, which
counts the wavelengths with at least that many ADMs.
"""

import math
from typing import NamedTuple

import numpy as np

from ringgroom_solver.bounds.offers import Offer
from ringgroom_solver.bounds.quick import QuickBounds
from ringgroom_solver.bounds.traffic import Traffic, measure, usable_slots
from ringgroom_solver.core import Floats, Ints
from ringgroom_solver.core.compiled import inlined
from ringgroom_solver.model import Problem

# A bundle's arcs, as bits. The inner arc runs clockwise from the lower-numbered of its nodes.
INNER, OUTER = 1, 2


class Bundles(NamedTuple):
    """What may be carried. A layer holds at most one bundle for each two nodes."""

    arcs: Ints  # for each layer
    bundle: Ints  # by layer, node and node: its row of the LP, or -1
    capacity: Floats  # the same shape
    span_after: Ints  # for each node. A UPSR is one span, with every bundle on its outer arc.
    cost: Floats  # of a pattern, by its number of nodes, up to the most allowed


class Prices(NamedTuple):
    """The LP's duals, laid out for the pricing loops."""

    load: Floats  # by layer, node and node: of a whole wavelength of the bundle
    adm: Floats  # for each node
    size: Floats  # of a wavelength, by its number of nodes


class Rows:
    """The rows of the LP and what each needs. `lines` say what a pattern gives to each.

    A load of q capacities and a remainder r takes at least q + 1 wavelengths, which fractions of
    full patterns would hide. So it becomes two bundles: the first r on each wavelength, whose row
    needs q + 1 of those, and the rest, whose row counts both and needs the whole load.

    Attributes:
        unit: Of the objective's first measure. Every plan costs a whole number of these.
        cheapest: The least that a pattern costs, in those units.
        adm_cost: About what an ADM costs, in those units. Tolerances are shares of it.
    """

    def __init__(self, bounds: QuickBounds, offers: list[Offer]) -> None:
        self.nodes, self.slots = np.flatnonzero(bounds.node_adms), bounds.traffic.capacity
        arcs, load, least_slots = _layers_by_line(bounds.problem, self.nodes, offers)
        most = self.slots * np.bitwise_count(arcs).astype(np.int64)[:, None, None]
        remainder = load % most
        capacity = np.concatenate([remainder, (most - remainder) * (load >= most)])
        needed = np.concatenate([(load // most + 1) * remainder, load])
        exists = capacity > 0
        bundle = np.cumsum(exists).reshape(capacity.shape) * exists - 1
        is_divided = np.logical_and(*np.split(exists, 2))
        self.first_part, self.second_part = (half[is_divided] for half in np.split(bundle, 2))
        self.capacities: Floats = capacity[exists] / self.slots
        self.bundle_rows = len(self.capacities)
        self.wavelength_row = self.bundle_rows + len(self.nodes)
        sizes = np.arange(min(bounds.most_adms, len(self.nodes)) + 1.0)
        by_size = bounds.least_wavelengths * (sizes[2:] == 2)
        by_node = bounds.node_adms[self.nodes]
        self.needs: Floats = np.concatenate([needed[exists] / capacity[exists], by_node, by_size])

        self.unit = math.gcd(*(price for one in offers for price in (one.adm, one.wavelength)))
        self.lines: list[LineRows] = []
        for offer in offers:
            slots = usable_slots(bounds.problem, offer.slots)
            layers = exists.any(axis=(1, 2)) & np.tile(least_slots <= offer.slots, 2)
            line_arcs = np.tile(arcs, 2)[layers]
            fitting = np.minimum(capacity[layers].T / slots, np.bitwise_count(line_arcs)).T
            bundles = Bundles(
                arcs=line_arcs,
                bundle=np.maximum(bundle, bundle.transpose(0, 2, 1))[layers].copy(),
                capacity=(fitting + fitting.transpose(0, 2, 1)).copy(),
                span_after=np.arange(len(self.nodes)) * (not bounds.traffic.is_upsr),
                cost=(offer.adm * sizes + offer.wavelength) / self.unit,
            )
            self.lines.append(LineRows(self, offer, bundles, slots / self.slots))
        pairs = [float(line.bundles.cost[2]) for line in self.lines]
        self.cheapest, self.adm_cost = min(pairs), max(sum(pairs) / len(pairs) / 2, 1.0)


class LineRows:
    """The LP's rows as the patterns of one line see them, with loads in wavelengths of it."""

    def __init__(self, rows: Rows, offer: Offer, bundles: Bundles, share_of_largest: float) -> None:
        self.rows, self.offer, self.bundles = rows, offer, bundles
        self._entry_per_load = share_of_largest / rows.capacities
        capacities = np.zeros(rows.bundle_rows + 1)
        capacities[bundles.bundle] = bundles.capacity
        self._capacities = capacities[:-1]

    def load_prices(self, duals: Floats) -> Floats:
        by_bundle = np.append(duals[: self.rows.bundle_rows] * self._entry_per_load, 0.0)
        by_bundle[self.rows.first_part] += by_bundle[self.rows.second_part]
        return by_bundle[self.bundles.bundle]

    def prices(self, duals: Floats) -> Prices:
        by_node = duals[self.rows.bundle_rows : self.rows.wavelength_row]
        by_size = np.append([0.0, 0.0], duals[self.rows.wavelength_row :].cumsum())
        return Prices(self.load_prices(duals), by_node, by_size)

    def bundle_entries(self, shares: Floats) -> Floats:
        """By pattern and bundle, from the share of its capacity on this line."""
        loads = shares * self._capacities
        loads[:, self.rows.second_part] += loads[:, self.rows.first_part]
        return loads * self._entry_per_load

    def columns(self, shares: Floats, node_sets: Ints) -> tuple[Floats, Floats]:
        """Each pattern's entries by row, and its cost."""
        has_adm = node_sets[:, None] >> np.arange(len(self.rows.nodes)) & 1
        sizes = has_adm.sum(axis=1)
        at_least = sizes[:, None] >= np.arange(2, len(self.bundles.cost))
        return np.hstack([self.bundle_entries(shares), has_adm, at_least]), self.bundles.cost[sizes]


def _layers_by_line(problem: Problem, nodes: Ints, offers: list[Offer]) -> tuple[Ints, Ints, Ints]:
    """`_layers` of the circuits that each line is the smallest to hold, and that line's slots."""
    slots = np.array([offer.slots for offer in offers])
    smallest = np.searchsorted(slots, problem.types.size)
    parts = [_layers(measure(problem, among=smallest == at), nodes) for at in range(len(slots))]
    arcs, load = map(np.concatenate, zip(*parts, strict=True))
    return arcs, load, slots.repeat(len(arcs) // len(slots))


def _layers(traffic: Traffic, nodes: Ints) -> tuple[Ints, Ints]:
    """Each choice of arcs, and the load with that choice from each node to each later one."""
    fixed, free = (load[np.ix_(nodes, nodes)] for load in (traffic.fixed, traffic.free))
    if traffic.is_upsr:
        return np.array([OUTER]), fixed[None]
    loads = np.triu(np.array([fixed, fixed.T, free + free.T]))
    return np.array([INNER, OUTER, INNER | OUTER]), loads


@inlined
def least_toll(arcs: int, inner: float, whole_ring: float) -> float:
    """The toll on a bundle's cheaper arc, given those on its inner arc and on the whole ring."""
    return min(inner if arcs & INNER else np.inf, whole_ring - inner if arcs & OUTER else np.inf)
