"""The part of a program that picks each circuit's arc and, if it may, cuts that into pieces."""

import numpy as np

from ringgroom_solver.core import Floats, Ints, pair_equals, shape_keys, type_keys
from ringgroom_solver.exact.flows import Network
from ringgroom_solver.model import Problem
from ringgroom_solver.programs import Program


class Routing:
    """Columns that count the pieces to be placed, for circuits grouped into kinds.

    `column`, `start`, `end`, `shape` and `origin` (where its circuit starts) have a row for each
    kind of piece. `demanded` has, for each of `circuits`, the row that asks for all of its kind.

    With splitting, the circuits of one shape that start at one node are a single flow along the
    ring, whose edges are the pieces. Without it, a piece is a whole arc.
    """

    def __init__(
        self, program: Program, problem: Problem, circuits: Ints, *, by_shape: bool, splits: bool
    ) -> None:
        nodes, table = len(problem.ring.nodes), problem.circuits
        shape = shape_keys(table)[circuits] * by_shape
        start, end = table.start[circuits], table.end[circuits]
        either_arc = table.either_arc[circuits]
        _, first, kind, number = np.unique(
            type_keys(start, end, either_arc, shape),
            return_index=True,
            return_inverse=True,
            return_counts=True,
        )
        self._circuits, self._kind = circuits, kind
        # A way is one arc of one kind.
        self._way_kind = np.append(np.arange(len(first)), np.flatnonzero(either_arc[first]))
        example, is_reversed = first[self._way_kind], np.arange(len(self._way_kind)) >= len(first)
        self.start = np.where(is_reversed, end[example], start[example])
        self.end = np.where(is_reversed, start[example], end[example])
        self.shape, self.origin = shape[example], self.start
        self.column = self.ways = program.add_columns(len(example), number[self._way_kind])
        demanded = program.add_rows(len(number), number, number)
        program.add(demanded[self._way_kind], self.ways)
        self.demanded = demanded[kind]
        self._splits = splits
        if self._splits:
            self._network = self._cut_into_pieces(program, nodes, self.ways)

    @property
    def kinds(self) -> tuple[Ints, Ints]:
        """The kind of each of `circuits`, and of each of `ways`."""
        return self._kind, self._way_kind

    def pieces(self, values: Floats, placed: Ints | None = None) -> tuple[Ints, Ints]:
        """The circuit and the kind of each piece of an integer solution.

        `placed` holds the positions in `circuits` of those that the program served otherwise.
        """
        if self._splits:
            network = self._network
            path, edge = network.cycles(values, listed=np.ones_like(network.closes))
            is_way = network.closes[edge]
            way = edge[is_way] - len(self.column)
            path, piece = path[~is_way], edge[~is_way]
        else:
            amount = np.rint(values[self.column]).astype(np.int64)
            way = piece = np.repeat(np.arange(len(amount)), amount)
            path = np.arange(len(way))
        waiting = np.delete(np.arange(len(self._kind)), [] if placed is None else placed)
        in_ways, in_waiting = pair_equals(self._way_kind[way], self._kind[waiting])
        circuit = np.empty_like(way)
        circuit[in_ways] = self._circuits[waiting[in_waiting]]
        return circuit[path], piece

    def _cut_into_pieces(self, program: Program, nodes: int, ways: Ints) -> Network:
        length = (self.end - self.start) % nodes
        flows, flow_of_way = np.unique(self.shape * nodes + self.start, return_inverse=True)
        # For each flow and distance, how many of its circuits can go at least that far.
        ending = np.zeros((len(flows), nodes))
        np.add.at(ending, (flow_of_way, length), program.upper[ways])
        reaching = np.cumsum(ending[:, ::-1], axis=1)[:, ::-1]
        is_forward = np.arange(nodes)[:, None] < np.arange(nodes)
        flow, near, far = np.nonzero(is_forward & (reaching[:, None, :] > 0))
        self.shape, self.origin = np.divmod(flows[flow], nodes)
        self.start, self.end = (self.origin + near) % nodes, (self.origin + far) % nodes
        self.column = program.add_columns(len(flow), reaching[flow, far])
        network = Network(
            column=np.append(self.column, ways),
            tail=np.append(flow * nodes + near, flow_of_way * nodes + length),
            head=np.append(flow * nodes + far, flow_of_way * nodes),
            closes=np.arange(len(flow) + len(ways)) >= len(flow),
        )
        network.conserve_flow(program)
        return network
