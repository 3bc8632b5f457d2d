"""The lap model: one circuit a wavelength as integer flows, of a size set by the ring alone.

Cut the ring at one span and number the nodes from there. A wavelength is then one lap: a path
through a DAG in which each node has two states, *ADM here* and *passing*. The DAG has one copy
for each node where an arc across the cut ends, and one for the laps that leave the cut idle.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ringgroom_solver.core import Floats, Ints, Legs, distinct, pair_equals
from ringgroom_solver.exact.flows import Network
from ringgroom_solver.exact.routing import Routing
from ringgroom_solver.model import Problem
from ringgroom_solver.programs import Program

_NONE = -1


class _Edges(NamedTuple):
    tail: Ints
    head: Ints
    closes: Ints
    arc: Ints  # the arc that the edge carries, or _NONE
    adm_node: Ints  # where it adds an ADM, or _NONE


class LapModel:
    """The program for some of a problem's circuits, and the way back from solutions to legs."""

    def __init__(self, problem: Problem, circuits: Ints, *, splits: bool) -> None:
        self.program = program = Program()
        self._nodes = nodes = len(problem.ring.nodes)
        table = problem.circuits
        self.circles = _pair_into_circles(
            problem, circuits[~table.either_arc[circuits] & (not splits)]
        )
        rest = np.setdiff1d(circuits, self.circles.circuit, assume_unique=True)
        circles = len(self.circles.circuit) // 2
        constant = program.add_columns(1, circles, adms=2, wavelengths=1)
        program.add(program.add_rows(1, circles, circles), constant)

        self._routing = routing = Routing(program, problem, rest, by_shape=False, splits=splits)
        self.choices = routing.ways  # the columns that shape the rest
        arcs, arc_of_piece = np.unique(routing.start * nodes + routing.end, return_inverse=True)
        self._start, self._end = np.divmod(arcs, nodes)
        edges = _lap_edges(nodes, self._start, self._end)
        carries = edges.arc != _NONE
        # No lap is worth having empty, so there are at most as many laps as legs.
        supply = np.bincount(arc_of_piece, program.upper[routing.column], len(arcs))
        upper = np.full(len(carries), supply.sum())
        upper[carries] = supply[edges.arc[carries]]
        column = program.add_columns(
            len(upper), upper, adms=edges.adm_node != _NONE, wavelengths=edges.closes
        )
        self._arc = edges.arc
        self._laps = Network(column, edges.tail, edges.head, edges.closes == 1)
        self._laps.conserve_flow(program)
        carried = program.add_rows(len(arcs), 0, 0)
        program.add(carried[edges.arc[carries]], column[carries])
        program.add(carried[arc_of_piece], routing.column, -1)

        # Left alone, the LP sends half of a free circuit each way and calls that a circle.
        if table.either_arc[rest].any():
            ends = table.start[rest], table.end[rest]
            self._round_up_ends(edges, *ends)
            self._round_down_circles(edges, *ends)

    def legs(self, values: Floats) -> Legs:
        """The plan of an integer solution."""
        values = np.rint(values)
        circuit, piece = self._routing.pieces(values)
        start, end = self._routing.start[piece], self._routing.end[piece]
        lap, edge = self._laps.cycles(values, listed=self._arc != _NONE)
        arc = self._arc[edge]
        wavelength = np.empty_like(circuit)
        leg, place = pair_equals(
            start * self._nodes + end, self._start[arc] * self._nodes + self._end[arc]
        )
        wavelength[leg] = np.unique(lap, return_inverse=True)[1][place]
        wavelength += len(self.circles.circuit) // 2
        return self.circles.joined(Legs(circuit, start, end, wavelength, np.zeros_like(circuit)))

    def laps(self, values: Floats) -> Iterator[tuple[list[tuple[int, int]], float]]:
        """The laps of any solution, other than `circles`: the arcs of each, and its amount."""
        for edges, amount in self._laps.trace(values, listed=self._arc != _NONE):
            start, end = self._start[self._arc[edges]], self._end[self._arc[edges]]
            yield list(zip(start.tolist(), end.tolist(), strict=True)), amount

    def _round_up_ends(self, edges: _Edges, start: Ints, end: Ints) -> None:
        """An ADM ends two legs at most, and a split makes two more ends."""
        ends = np.bincount(np.append(start, end), minlength=self._nodes)
        rows = self.program.add_rows(self._nodes, lower=(ends + 1) // 2)
        adds = edges.adm_node != _NONE
        self.program.add(rows[edges.adm_node[adds]], self._laps.column[adds])
        routing = self._routing
        splits = routing.start != routing.origin
        self.program.add(rows[routing.start[splits]], routing.column[splits], -1)

    def _round_down_circles(self, edges: _Edges, start: Ints, end: Ints) -> None:
        """A lap that goes straight to a node and straight back takes two circuits of that pair."""
        between = np.zeros((self._nodes, self._nodes), np.int64)
        np.add.at(between, (np.append(start, end), np.append(end, start)), 1)
        back = np.flatnonzero((edges.closes == 1) & (edges.arc != _NONE))
        back = back[between[self._start, self._end][edges.arc[back]] % 2 == 1]
        pair = self._start[edges.arc[back]], self._end[edges.arc[back]]
        rows = self.program.add_rows(len(back), upper=between[pair] // 2)
        self.program.add(rows, self._laps.column[back])
        # A state has one closing edge at most. Laps that reach it in other ways are no circles.
        closed_by = np.full(max(edges.tail.max(), edges.head.max()) + 1, _NONE)
        closed_by[edges.tail[back]] = np.arange(len(back))
        into = np.flatnonzero(closed_by[edges.head] != _NONE)
        into = into[edges.tail[into] != edges.head[back[closed_by[edges.head[into]]]]]
        self.program.add(rows[closed_by[edges.head[into]]], self._laps.column[into], -1)
        # A piece that follows a split, and the piece before it, can each make one more circle.
        row_of_pair = np.full_like(between, _NONE)
        row_of_pair[pair] = row_of_pair[pair[::-1]] = rows
        routing = self._routing
        for other_end in (routing.end, routing.origin):
            row = row_of_pair[routing.start, other_end]
            eases = (routing.start != routing.origin) & (row != _NONE)
            self.program.add(row[eases], routing.column[eases], -1)


def _pair_into_circles(problem: Problem, fixed: Ints) -> Legs:
    """Wavelengths for the pairs of fixed arcs that make a circle.

    If two such arcs are on different wavelengths, what lies beside them fits on one. Trading
    places adds neither an ADM nor a wavelength, so some best plan keeps every pair together.
    """
    circuits, nodes = problem.circuits, len(problem.ring.nodes)
    start, end = circuits.start, circuits.end
    out, back = fixed[start[fixed] < end[fixed]], fixed[start[fixed] > end[fixed]]
    in_out, in_back = pair_equals(start[out] * nodes + end[out], end[back] * nodes + start[back])
    paired = np.append(out[in_out], back[in_back])
    wavelength = np.tile(np.arange(len(in_out)), 2)
    return Legs(paired, start[paired], end[paired], wavelength, np.zeros_like(paired))


def _lap_edges(nodes: int, start: Ints, end: Ints) -> _Edges:
    origin = _best_origin(nodes, start, end)
    start, end = (start - origin) % nodes, (end - origin) % nodes
    crosses = end < start
    blocks = []

    def connect(tail: Ints, head: Ints, arc: Ints | int, adm: Ints | int, closes: int = 0) -> None:
        blocks.append(np.broadcast_arrays(tail, head, closes, arc, adm))

    for copy, first in enumerate([*distinct(end[crosses]).tolist(), _NONE]):
        adm, passing = np.arange(2 * nodes).reshape(2, nodes) + 2 * nodes * copy
        closing = np.flatnonzero(crosses & (end == first))
        last = start[closing].max() if len(closing) else nodes - 1
        inside = np.flatnonzero(~crosses & (start >= first) & (end <= last))
        connect(adm[start[inside]], adm[end[inside]], inside, end[inside])
        # A lap adds an ADM only where an arc starts, and falls idle only where one ends.
        stops = distinct(np.concatenate([start[inside], start[closing]]))
        if first == _NONE:
            stops = np.append(stops, last)
            connect(passing[[last]], passing[stops[:1]], _NONE, _NONE, closes=1)
            connect(adm[[last]], passing[stops[:1]], _NONE, _NONE, closes=1)
            boarding = stops[:-1]
        else:
            connect(adm[start[closing]], adm[[first]], closing, first, closes=1)
            stops = boarding = stops[stops > first]
        connect(passing[boarding], adm[boarding], _NONE, boarding)
        connect(passing[stops[:-1]], passing[stops[1:]], _NONE, _NONE)
        leaving = distinct(np.append(end[inside], end[closing]))
        leaving = leaving[leaving < last]
        next_stop = stops[np.searchsorted(stops, leaving, "right")]
        connect(adm[leaving], passing[next_stop], _NONE, _NONE)
    edges = _Edges(*map(np.concatenate, zip(*blocks, strict=True)))
    node = np.where(edges.adm_node == _NONE, _NONE, (edges.adm_node + origin) % nodes)
    return edges._replace(adm_node=node)


def _best_origin(nodes: int, start: Ints, end: Ints) -> int:
    """The node after the span that the fewest arcs cross."""
    origins = np.arange(nodes)[:, None]
    return int(np.argmin(((end - origins) % nodes < (start - origins) % nodes).sum(axis=1)))
