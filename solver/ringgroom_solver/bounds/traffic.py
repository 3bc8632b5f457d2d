"""Traffic as node-by-node matrices, the form in which every bound sees it."""

from typing import NamedTuple

import numpy as np

from ringgroom_solver.core import SCATTERED, Flags, Ints, distinct
from ringgroom_solver.model import Architecture, Problem

_MOST_COARSE_UNITS = 3


class Traffic(NamedTuple):
    """The load of each arc, by its start and end, in a unit of which a span holds `capacity`."""

    fixed: Ints
    free: Ints  # may take either arc
    capacity: int
    is_upsr: bool

    @property
    def between(self) -> Ints:
        """The load between each two nodes, whatever its route. Symmetric."""
        load = self.fixed + self.free
        return load + load.T


def divide_up(amount: Ints, divisor: int) -> Ints:
    return -(-amount // divisor)


def measure(problem: Problem, unit: int = 1, among: Flags | bool = True) -> Traffic:
    """The traffic of some types, with each size rounded down to whole units of `unit` slots."""
    types, nodes = problem.types, len(problem.ring.nodes)
    cell = (types.either_arc * nodes + types.start) * nodes + types.end
    load = np.bincount(cell, types.size // unit * types.number * among, 2 * nodes * nodes)
    fixed, free = load.astype(np.int64).reshape(2, nodes, nodes)
    capacity = max(usable_slots(problem, problem.slots_per_wavelength) // unit, 1)
    return Traffic(fixed, free, capacity, problem.ring.architecture is Architecture.UPSR)


def usable_slots(problem: Problem, slots: int) -> int:
    """Circuits are aligned, so the top slots of a line may be out of every circuit's reach."""
    types = problem.types
    is_aligned = (types.layout != SCATTERED) & (not problem.renumbers_slots)
    return int((slots - slots % types.size * is_aligned)[types.size <= slots].max(initial=0))


def measures(problem: Problem) -> list[Traffic]:
    """The traffic in slots, and in units of the main sizes that do not divide a wavelength.

    Three circuits of 3 slots need two wavelengths of 5 by their slots, but three by their number.
    """
    types = problem.types
    wasteful = problem.slots_per_wavelength % types.size != 0
    sizes = distinct(types.size[wasteful])
    if len(sizes) > _MOST_COARSE_UNITS:
        load = np.bincount(types.size, types.size * types.number)[sizes]
        sizes = sizes[np.argsort(-load, kind="stable")[:_MOST_COARSE_UNITS]]
    return [measure(problem, unit) for unit in [1, *sizes.tolist()]]
