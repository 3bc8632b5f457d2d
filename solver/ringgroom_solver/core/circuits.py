"""Demands as arrays, the form in which every method sees them.

Methods know one direction only. An *arc* runs clockwise from `start` to `end`, so a
counterclockwise circuit from A to B is the arc from B to A.
"""

from typing import NamedTuple

import numpy as np

from ringgroom_solver.core.arrays import Flags, Ints
from ringgroom_solver.core.limits import MAX_NODES
from ringgroom_solver.core.slots import LAYOUTS, Shape


class Circuits(NamedTuple):
    """One row for each circuit, in input order."""

    source: Ints
    target: Ints
    start: Ints
    end: Ints
    either_arc: Flags  # may run from `end` to `start` instead, which is never the shorter way
    size: Ints
    layout: Ints  # see core/slots.py
    width: Ints  # the slots of each strand
    pinned: Flags
    demand: Ints
    first_of_demand: Ints  # one row for each demand

    def shape(self, circuit: int) -> Shape:
        return Shape(int(self.size[circuit]), int(self.layout[circuit]))


class CircuitTypes(NamedTuple):
    """One row for each set of circuits that can take each other's place."""

    start: Ints
    end: Ints
    either_arc: Flags
    size: Ints
    layout: Ints
    number: Ints  # how many circuits have this type
    of_circuit: Ints  # one row for each circuit


def type_keys(start: Ints, end: Ints, either_arc: Flags, size: Ints | int = 0) -> Ints:
    """A number for each arc and size, which sorts by size first."""
    return ((size * MAX_NODES + start) * MAX_NODES + end) * 2 + either_arc


def shape_keys(circuits: Circuits) -> Ints:
    """A number for each size and layout, which sorts by size first."""
    return circuits.size * len(LAYOUTS) + circuits.layout


def group_by_type(circuits: Circuits) -> CircuitTypes:
    keys = type_keys(circuits.start, circuits.end, circuits.either_arc, shape_keys(circuits))
    _, first, of_circuit, number = np.unique(
        keys, return_index=True, return_inverse=True, return_counts=True
    )
    return CircuitTypes(
        start=circuits.start[first],
        end=circuits.end[first],
        either_arc=circuits.either_arc[first],
        size=circuits.size[first],
        layout=circuits.layout[first],
        number=number,
        of_circuit=of_circuit,
    )
