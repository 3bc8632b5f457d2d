"""Flows that go round in cycles, and how to take them apart."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ringgroom_solver.arrays import Flags, Floats, Ints
from ringgroom_solver.exact.program import Program

TOLERANCE = 1e-6


class Cycles(NamedTuple):
    """Cycles of one unit of flow each, numbered from 0. One row for each edge of each."""

    cycle: Ints
    edge: Ints


class Network(NamedTuple):
    """Acyclic parts, each closed by edges back to its one origin. One row for each edge."""

    column: Ints
    tail: Ints
    head: Ints
    closes: Flags

    def conserve_flow(self, program: Program) -> None:
        states, state = np.unique(np.stack([self.tail, self.head]), return_inverse=True)
        program.add(program.add_rows(len(states), 0, 0)[state], self.column, [[1], [-1]])

    def cycles(self, values: Floats, listed: Flags) -> Cycles:
        """The whole cycles of a flow, which are all of it if it is integer, by `listed` edges.

        Equal cycles are traced once, so the cost does not grow with the amount of flow.
        """
        flow = np.floor(values[self.column] + TOLERANCE).astype(np.int64)
        left = {edge: int(flow[edge]) for edge in np.flatnonzero(flow > 0).tolist()}
        tail, head, closes = self.tail.tolist(), self.head.tolist(), self.closes.tolist()
        entering = defaultdict(list)
        for edge in left:
            if not closes[edge]:
                entering[head[edge]].append(edge)
        found = [Cycles(*np.zeros((2, 0), np.int64))]
        count = 0
        for last in [edge for edge in left if closes[edge]]:
            path = [last]
            while path and left[last]:
                state = tail[path[-1]]
                if state == head[last]:
                    units = min(left[edge] for edge in path)
                    for edge in path:
                        left[edge] -= units
                    edges = np.array(path)[listed[path]]
                    numbers = np.arange(count, count + units)
                    found.append(Cycles(np.repeat(numbers, len(edges)), np.tile(edges, units)))
                    count, path = count + units, [last]
                elif onward := [edge for edge in entering[state] if left[edge]]:
                    path.append(onward[0])
                else:  # a dead end, which only a fractional flow has
                    left[path.pop()] = 0
        return Cycles(*map(np.concatenate, zip(*found, strict=True)))
