"""The pattern LP's view of a problem, and the prices at which its patterns are valued.

A *bundle* is all the traffic between two nodes that has the same choice of arcs, and its *capacity*
is the most of it that one wavelength can carry. A *pattern* is one wavelength: a set of nodes with
ADMs, and a share of the capacity of each bundle among them. Loads are in wavelengths, so a span
holds 1. Nodes with no traffic are left out.

The LP has a row for each bundle; one for each node's ADMs; and one for each size from 2, which
counts the wavelengths with at least that many ADMs.
"""

from typing import NamedTuple

import numpy as np

from ringgroom_solver.bounds.quick import QuickBounds
from ringgroom_solver.bounds.traffic import Traffic
from ringgroom_solver.core import Floats, Ints
from ringgroom_solver.core.compiled import inlined
from ringgroom_solver.model import Objective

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
    """The rows of the LP: what each needs, and what a pattern gives to each.

    A load of q capacities and a remainder r takes at least q + 1 wavelengths, which fractions of
    full patterns would hide. So it becomes two bundles: the first r on each wavelength, whose row
    needs q + 1 of those, and the rest, whose row counts both and needs the whole load.
    """

    def __init__(self, bounds: QuickBounds) -> None:
        self.nodes = np.flatnonzero(bounds.node_adms)
        arcs, load = _layers(bounds.traffic, self.nodes)
        slots = bounds.traffic.capacity
        most = slots * np.bitwise_count(arcs).astype(np.int64)[:, None, None]
        remainder = load % most
        capacity = np.concatenate([remainder, (most - remainder) * (load >= most)])
        needed = np.concatenate([(load // most + 1) * remainder, load])
        exists = capacity > 0
        bundle = np.cumsum(exists).reshape(capacity.shape) * exists - 1
        is_divided = np.logical_and(*np.split(exists, 2))
        self._first_part, self._second_part = (half[is_divided] for half in np.split(bundle, 2))
        self.capacities: Floats = capacity[exists] / slots
        self._part_ratio = self.capacities[self._first_part] / self.capacities[self._second_part]

        sizes = np.arange(min(bounds.most_adms, len(self.nodes)) + 1.0)
        in_use = exists.any(axis=(1, 2))
        self.bundles = Bundles(
            arcs=np.tile(arcs, 2)[in_use],
            bundle=np.maximum(bundle, bundle.transpose(0, 2, 1))[in_use].copy(),
            capacity=(capacity + capacity.transpose(0, 2, 1))[in_use].copy() / slots,
            span_after=np.arange(len(self.nodes)) * (not bounds.traffic.is_upsr),
            cost=sizes if bounds.problem.objective is Objective.ADMS else np.ones_like(sizes),
        )
        self.bundle_rows = len(self.capacities)
        self.wavelength_row = self.bundle_rows + len(self.nodes)
        by_size = bounds.least_wavelengths * (sizes[2:] == 2)
        by_node = bounds.node_adms[self.nodes]
        self.needs: Floats = np.concatenate([needed[exists] / capacity[exists], by_node, by_size])

    def prices(self, duals: Floats) -> Prices:
        bundles = self.bundles
        by_bundle = np.append(duals[: self.bundle_rows] / self.capacities, 0.0)
        by_bundle[self._first_part] += by_bundle[self._second_part]
        by_size = np.append([0.0, 0.0], duals[self.wavelength_row :].cumsum())
        return Prices(
            by_bundle[bundles.bundle], duals[self.bundle_rows : self.wavelength_row], by_size
        )

    def columns(self, shares: Floats, node_sets: Ints) -> tuple[Floats, Floats]:
        """Each pattern's entries by row, and its cost."""
        has_adm = node_sets[:, None] >> np.arange(len(self.nodes)) & 1
        sizes = has_adm.sum(axis=1)
        at_least = sizes[:, None] >= np.arange(2, len(self.bundles.cost))
        columns = np.hstack([shares, has_adm, at_least])
        columns[:, self._second_part] += shares[:, self._first_part] * self._part_ratio
        return columns, self.bundles.cost[sizes]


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
