"""Flows that go round in cycles, and how to take them apart."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ringgroom_solver.core import Flags, Floats, Ints
from ringgroom_solver.programs import Program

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

    def trace(self, values: Floats, listed: Flags) -> Iterator[tuple[Ints, float]]:
        """The cycles that a flow is the sum of, each as its `listed` edges and its amount.

        Each uses up an edge, so the cost does not grow with the amount of flow.
        """
        flow = values[self.column]
        left = {edge: float(flow[edge]) for edge in np.flatnonzero(flow > TOLERANCE).tolist()}
        tail, head, closes = self.tail.tolist(), self.head.tolist(), self.closes.tolist()
        entering = defaultdict(list)
        for edge in left:
            if not closes[edge]:
                entering[head[edge]].append(edge)
        for last in [edge for edge in left if closes[edge]]:
            while left[last] > TOLERANCE:
                path = [last]
                while tail[path[-1]] != head[last] and entering[tail[path[-1]]]:
                    path.append(max(entering[tail[path[-1]]], key=left.__getitem__))
                amount = min(left[edge] for edge in path)
                if amount <= TOLERANCE or tail[path[-1]] != head[last]:
                    break  # what is left is rounding error
                for edge in path:
                    left[edge] -= amount
                yield np.array(path)[listed[path]], amount

    def cycles(self, values: Floats, listed: Flags) -> Cycles:
        """An integer flow, one unit at a time."""
        found, count = [Cycles(*np.zeros((2, 0), np.int64))], 0
        for edges, amount in self.trace(values, listed):
            numbers = np.arange(count, count := count + round(amount))
            found.append(Cycles(np.repeat(numbers, len(edges)), np.tile(edges, len(numbers))))
        return Cycles(*map(np.concatenate, zip(*found, strict=True)))
