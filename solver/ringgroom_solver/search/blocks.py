"""A smaller problem, in which a node pair's circuits travel side by side in blocks.

Good plans keep a pair's circuits together anyway, and one move of a block does the work of many.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ringgroom_solver.core import Ints, Legs, distinct, occurrence, run_starts, type_keys
from ringgroom_solver.model import Demand, Problem, Route

_FEWEST_BLOCKS_A_LINE = 4
_MOST_BLOCKS_A_CIRCUIT = 0.6


@dataclass(frozen=True)
class Blocks:
    """`problem` has a circuit for each block."""

    problem: Problem
    block: Ints  # by circuit of the original problem,
    offset: Ints  # and its first slot within the block

    def unpack(self, legs: Legs) -> Legs:
        """The original problem's plan, from a plan of the blocks that is `in_order`."""
        first = np.flatnonzero(run_starts(legs.circuit))
        count = np.diff(first, append=len(legs.circuit))
        circuit = np.repeat(np.arange(len(self.block)), count[self.block])
        legs = legs.select(first[self.block[circuit]] + occurrence(circuit))
        return legs._replace(circuit=circuit, slot=legs.slot + self.offset[circuit])


def pack_into_blocks(problem: Problem) -> Blocks | None:
    """`None` if too few circuits share an arc for blocks to be worth having."""
    if problem.has_strands or problem.vt_groups or not len(problem.circuits.size):
        return None
    if len(sizes := list(_nested_sizes(problem))) < 2:
        return None
    size, offset, leader = _pack(problem, sizes)
    is_worth_it = np.mean(offset == 0) <= _MOST_BLOCKS_A_CIRCUIT
    return _as_problem(problem, size, offset, leader) if is_worth_it else None


def _nested_sizes(problem: Problem) -> Iterator[int]:
    """Each divides the next, by way of the circuits' own sizes. Many sizes slow the search."""
    slots = problem.slots_per_wavelength
    size, *larger = distinct(problem.types.size).tolist()
    while size * _FEWEST_BLOCKS_A_LINE <= slots:
        yield size
        goal = next((one for one in larger if one > size and one % size == 0), slots)
        ratio = goal // size
        size *= next((factor for factor in range(3, ratio) if ratio % factor == 0), ratio)


def _pack(problem: Problem, sizes: list[int]) -> tuple[Ints, Ints, Ints]:
    """For each circuit: the size of its block, its offset there, and the circuit at offset 0."""
    circuits = problem.circuits
    arc = type_keys(circuits.start, circuits.end, circuits.either_arc)
    size, offset, leader = circuits.size.copy(), np.zeros_like(arc), np.arange(len(arc))
    # Laid end to end, largest first, an arc's circuits are aligned and straddle no block.
    rows = np.flatnonzero(np.isin(size, sizes))
    rows = rows[np.lexsort((-size[rows], arc[rows]))]
    begins, position = run_starts(arc[rows]), np.cumsum(size[rows]) - size[rows]
    group = np.cumsum(begins) - 1
    position -= position[begins][group]
    total = np.add.reduceat(size[rows], np.flatnonzero(begins))[group]
    for block_size in sizes:
        in_full_block = rows[position < total - total % block_size]
        size[in_full_block] = np.maximum(size[in_full_block], block_size)
    offset[rows] = position % size[rows]
    leads = offset[rows] == 0
    leader[rows] = rows[leads][np.cumsum(leads) - 1]
    return size, offset, leader


def _as_problem(problem: Problem, size: Ints, offset: Ints, leader: Ints) -> Blocks:
    circuits, ring = problem.circuits, problem.ring
    kind = type_keys(circuits.start, circuits.end, circuits.either_arc, size)
    leaders = np.flatnonzero(offset == 0)
    leaders = leaders[np.argsort(kind[leaders], kind="stable")]
    firsts = np.flatnonzero(run_starts(kind[leaders]))
    fixed_route = Route.CLOCKWISE if ring.architecture.is_blsr else None
    demands = [
        Demand(
            id=str(row),
            source=ring.nodes[circuits.start[row]],
            target=ring.nodes[circuits.end[row]],
            count=int(count),
            slots=int(size[row]),
            route=None if circuits.either_arc[row] else fixed_route,
        )
        for row, count in zip(leaders[firsts], np.diff(firsts, append=len(leaders)), strict=True)
    ]
    block = np.empty_like(leader)
    block[leaders] = np.arange(len(leaders))
    return Blocks(replace(problem, demands=demands), block[leader], offset)
