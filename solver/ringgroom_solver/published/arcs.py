"""Arcs on a ring: the spans that they cover, and circuits as legs yet to be placed."""

import numpy as np

from ringgroom_solver.core import MAX_NODES, Ints, Legs, Masks, arc_masks, pair_equals
from ringgroom_solver.model import Problem


def whole_legs(problem: Problem) -> Legs:
    """One leg for each circuit, each on a wavelength of its own."""
    circuits = problem.circuits
    index = np.arange(len(circuits.size))
    return Legs(index, circuits.start, circuits.end, index, np.zeros_like(index))


def split_legs(legs: Legs, rows: Ints, node: Ints) -> Legs:
    """The same legs, with each of `rows` cut in two at its `node`."""
    end = legs.end.copy()
    end[rows] = node
    return legs._replace(end=end).joined(legs.select(rows)._replace(start=node))


def find_legs(legs: Legs, start: Ints, end: Ints) -> tuple[Ints, Ints]:
    """Give each arc a leg of its own, while they last. Returns the rows of the legs and arcs."""
    return pair_equals(legs.start * MAX_NODES + legs.end, start * MAX_NODES + end)


def lightpath_masks(problem: Problem) -> Masks:
    return arc_masks(problem.circuits.start, problem.circuits.end, len(problem.ring.nodes))


def span_loads(legs: Legs, nodes: int) -> Ints:
    """How many legs cover each span."""
    change = np.bincount(legs.start, minlength=nodes) - np.bincount(legs.end, minlength=nodes)
    loads: Ints = np.count_nonzero(legs.start > legs.end) + np.cumsum(change)
    return loads


def positions_after(span: int, legs: Legs, nodes: int) -> tuple[Ints, Ints]:
    """The legs' ends on the line left by cutting a span. Those that cross it run backwards."""
    return (legs.start - span - 1) % nodes, (legs.end - span - 1) % nodes
