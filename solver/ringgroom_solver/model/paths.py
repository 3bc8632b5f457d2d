"""Legs as the paths of a problem's circuits."""

import numpy as np

from ringgroom_solver.core import MAX_NODES, Flags, Ints, Legs
from ringgroom_solver.model.problem import Problem
from ringgroom_solver.model.ring import Architecture


def in_order(problem: Problem, legs: Legs) -> Legs:
    """The one way to write these legs: by circuit, then clockwise along the circuit's arc."""
    circuits = problem.circuits
    if problem.ring.architecture is Architecture.UPSR:
        legs = legs._replace(
            start=np.minimum(legs.start, legs.end), end=np.maximum(legs.start, legs.end)
        )
    origin = np.where(runs_clockwise(problem, legs), circuits.source, circuits.target)
    distance = (legs.start - origin[legs.circuit]) % len(problem.ring.nodes)
    return legs.select(np.argsort(legs.circuit * MAX_NODES + distance, kind="stable"))


def left_out(problem: Problem, legs: Legs) -> Ints:
    """The circuits that have no legs."""
    return np.flatnonzero(np.bincount(legs.circuit, minlength=len(problem.circuits.size)) == 0)


def runs_clockwise(problem: Problem, legs: Legs) -> Flags:
    """For each circuit, whether its arc starts at its source."""
    source = problem.circuits.source
    clockwise = np.zeros(len(source), np.bool_)
    clockwise[legs.circuit[legs.start == source[legs.circuit]]] = True
    return clockwise
