"""Legs as the paths of a problem's circuits."""

import numpy as np

from ringgroom_solver.core import (
    BLOCK,
    MAX_NODES,
    Flags,
    Ints,
    Legs,
    distinct,
    run_starts,
    shape_keys,
)
from ringgroom_solver.model.problem import Problem
from ringgroom_solver.model.ring import Architecture


def in_order(problem: Problem, legs: Legs) -> Legs:
    """The one way to write these legs: by circuit, then clockwise along the circuit's arc."""
    circuits = problem.circuits
    if problem.ring.architecture is Architecture.UPSR:
        legs = legs._replace(
            start=np.minimum(legs.start, legs.end), end=np.maximum(legs.start, legs.end)
        )
    origin = np.where(_runs_clockwise(problem, legs), circuits.source, circuits.target)
    distance = (legs.start - origin[legs.circuit]) % len(problem.ring.nodes)
    key = legs.circuit * MAX_NODES + distance
    if problem.has_strands:
        return legs.select(np.lexsort((legs.slot, key)))
    return legs.select(np.argsort(key, kind="stable"))


def first_strands(problem: Problem, legs: Legs) -> Flags:
    """For each row of legs that are `in_order`, whether a leg begins with it."""
    is_block: Flags = problem.circuits.layout[legs.circuit] == BLOCK
    return is_block | run_starts(legs.circuit * MAX_NODES + legs.start)


def into_strands(problem: Problem, blocks: Legs) -> Legs:
    """The same legs, given as one aligned block each, with a row for each strand."""
    if not problem.has_strands:
        return blocks
    circuits = problem.circuits
    shapes, parts = shape_keys(circuits)[blocks.circuit], [blocks.select(np.zeros(0, np.int64))]
    for key in distinct(shapes):
        rows = np.flatnonzero(shapes == key)
        slots = circuits.shape(blocks.circuit[rows[0]]).strands_at(blocks.slot[rows])
        parts.append(blocks.select(rows.repeat(slots.shape[1]))._replace(slot=slots.ravel()))
    return Legs(*map(np.concatenate, zip(*parts, strict=True)))


def onto_plain_wavelengths(problem: Problem, blocks: Legs) -> Legs | None:
    """A plan of a method that knows only blocks on like wavelengths. None if there are too few."""
    numbers, rank = np.unique(blocks.wavelength, return_inverse=True)
    if len(numbers) > problem.table.plain_count:
        return None
    return into_strands(problem, blocks._replace(wavelength=problem.table.plain_numbers(rank)))


def left_out(problem: Problem, legs: Legs) -> Ints:
    """The circuits that have no legs."""
    return np.flatnonzero(np.bincount(legs.circuit, minlength=len(problem.circuits.size)) == 0)


def _runs_clockwise(problem: Problem, legs: Legs) -> Flags:
    """For each circuit, whether its arc starts at its source."""
    source = problem.circuits.source
    clockwise = np.zeros(len(source), np.bool_)
    clockwise[legs.circuit[legs.start == source[legs.circuit]]] = True
    return clockwise
