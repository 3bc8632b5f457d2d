"""Heaviest matchings in graphs whose vertices come in kinds, each kind with many copies.

networkx finds the small ones. It cannot be interrupted, so HiGHS finds the large ones and those of
Assign First, with the same weight.
"""

from itertools import product
from typing import NamedTuple

import networkx as nx
import numpy as np

from ringgroom_solver.core import Ints
from ringgroom_solver.engine import Run
from ringgroom_solver.programs import highs
from ringgroom_solver.published.programs import TOLERANCE, follow_integers, solution

_MOST_BLOSSOM_EDGES = 1000  # networkx cannot be interrupted, and this many take it under 0.1 s
_WORK_PER_BLOSSOM_EDGE = 5e-5


class Kinds(NamedTuple):
    """A graph in which an edge joins every copy of one kind to every copy of another."""

    copies: Ints  # one row for each kind; the other fields have one for each edge
    left: Ints
    right: Ints
    weight: Ints

    @property
    def is_small(self) -> bool:
        return bool(self.copies[self.left] @ self.copies[self.right] <= _MOST_BLOSSOM_EDGES)


def heaviest_matching(run: Run, graph: Kinds) -> Ints:
    """How many times a matching of the greatest weight uses each edge. Fewer if the run stops."""
    return match_copies(run, graph) if graph.is_small else match_kinds(run, graph)


def match_copies(run: Run, graph: Kinds) -> Ints:
    """Edmonds' blossom algorithm, with a vertex for each copy."""
    past = np.cumsum(graph.copies).tolist()
    copies = [range(stop - number, stop) for stop, number in zip(past, graph.copies, strict=True)]
    expanded: nx.Graph[int] = nx.Graph()
    for edge in np.flatnonzero(graph.copies[graph.left] * graph.copies[graph.right]):
        pairs = product(copies[graph.left[edge]], copies[graph.right[edge]])
        expanded.add_edges_from(pairs, weight=int(graph.weight[edge]), edge=edge)
    run.charge(expanded.number_of_edges() * _WORK_PER_BLOSSOM_EDGE)
    used = [expanded.edges[pair]["edge"] for pair in nx.max_weight_matching(expanded)]
    return np.bincount(np.array(used, np.int64), minlength=len(graph.weight))


def match_kinds(run: Run, graph: Kinds) -> Ints:
    """A program with a variable for each edge. Its LP is enough if the graph is bipartite."""
    edge = np.arange(len(graph.weight))
    if not len(edge):
        return edge
    is_loop = graph.left == graph.right
    entries = (
        np.concatenate([graph.left, graph.right[~is_loop]]),
        np.concatenate([edge, edge[~is_loop]]),
        np.concatenate([1 + is_loop, np.ones_like(edge[~is_loop])]),
    )
    most = np.minimum(graph.copies[graph.left], graph.copies[graph.right]) // (1 + is_loop)
    program = highs.new_program(
        -graph.weight, most, entries, np.zeros(len(graph.copies)), graph.copies
    )
    program.setOptionValue("presolve", "off")
    if highs.optimize(program, run) != highs.Outcome.kOptimal:
        return np.zeros_like(edge)
    heaviest = -highs.round_up(program.getObjectiveValue())
    times = np.floor(solution(program) + TOLERANCE).astype(np.int64)
    if times @ graph.weight < heaviest:
        times += _match_spare_copies(run, graph, times)
    if times @ graph.weight < heaviest:
        for step in follow_integers(program, run):
            if step.values is not None and step.values @ graph.weight > times @ graph.weight:
                times = np.rint(step.values).astype(np.int64)
    return times


def _match_spare_copies(run: Run, graph: Kinds, times: Ints) -> Ints:
    """Matching what rounding down has left over often meets the LP, and so saves a MIP."""
    spare = graph.copies.copy()
    np.subtract.at(spare, graph.left, times)
    np.subtract.at(spare, graph.right, times)
    rest = graph._replace(copies=spare)
    return match_copies(run, rest) if rest.is_small else np.zeros_like(times)
