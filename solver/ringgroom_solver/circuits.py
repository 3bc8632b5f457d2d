"""Demands as arrays, the form in which every method sees them.

Methods know one direction only. An *arc* runs clockwise from `start` to `end`, so a
counterclockwise circuit from A to B is the arc from B to A.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ringgroom_solver.arrays import Flags, Ints
from ringgroom_solver.ring import Architecture, Demand, Ring, Route
from ringgroom_solver.validation import MAX_NODES


class Circuits(NamedTuple):
    """One row for each circuit, in input order."""

    source: Ints
    target: Ints
    start: Ints
    end: Ints
    either_arc: Flags  # may run from `end` to `start` instead, which is never the shorter way
    size: Ints
    pinned: Flags
    demand: Ints
    first_of_demand: Ints  # one row for each demand


class CircuitTypes(NamedTuple):
    """One row for each set of circuits that can take each other's place."""

    start: Ints
    end: Ints
    either_arc: Flags
    size: Ints
    number: Ints  # how many circuits have this type
    of_circuit: Ints  # one row for each circuit


def expand(ring: Ring, demands: Sequence[Demand]) -> Circuits:
    at = ring.position
    rows = [
        (
            at[demand.source],
            at[demand.target],
            demand.slots,
            demand.count,
            demand.route is None,
            demand.route is Route.COUNTERCLOCKWISE,
            demand.pinned,
        )
        for demand in demands
    ]
    table = np.array(rows, np.int64).reshape(-1, 7).T
    source, target, size, count = table[:4]
    free, backward, pinned = table[4:] == 1
    either_arc = free & ring.architecture.is_blsr
    if ring.architecture is Architecture.UPSR:
        backward = source > target
    else:
        surplus = 2 * ((target - source) % len(ring.nodes)) - len(ring.nodes)
        is_longer = (surplus > 0) | ((surplus == 0) & (source > target))
        backward = np.where(either_arc, is_longer, backward)
    demand = np.repeat(np.arange(len(demands)), count)
    return Circuits(
        source=source[demand],
        target=target[demand],
        start=np.where(backward, target, source)[demand],
        end=np.where(backward, source, target)[demand],
        either_arc=either_arc[demand],
        size=size[demand],
        pinned=pinned[demand],
        demand=demand,
        first_of_demand=np.cumsum(count) - count,
    )


def type_keys(start: Ints, end: Ints, either_arc: Flags, size: Ints | int = 0) -> Ints:
    """A number for each arc and size, which sorts by size first."""
    return ((size * MAX_NODES + start) * MAX_NODES + end) * 2 + either_arc


def group_by_type(circuits: Circuits) -> CircuitTypes:
    keys = type_keys(circuits.start, circuits.end, circuits.either_arc, circuits.size)
    _, first, of_circuit, number = np.unique(
        keys, return_index=True, return_inverse=True, return_counts=True
    )
    return CircuitTypes(
        start=circuits.start[first],
        end=circuits.end[first],
        either_arc=circuits.either_arc[first],
        size=circuits.size[first],
        number=number,
        of_circuit=of_circuit,
    )
