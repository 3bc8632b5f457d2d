"""Heaviest matchings in graphs whose vertices come in kinds, each kind with many copies."""

from itertools import product
from typing import NamedTuple

import networkx as nx
import numpy as np

from ringgroom_solver import highs
from ringgroom_solver.arrays import Ints
from ringgroom_solver.published.programs import require_integers, solution
from ringgroom_solver.published.reporting import TOLERANCE
from ringgroom_solver.run import Run

_MOST_BLOSSOM_EDGES = 1000  # networkx cannot be interrupted, and this many take it under 0.1 s
_WORK_PER_BLOSSOM_EDGE = 5e-5


class Kinds(NamedTuple):
    """A graph in which an edge joins every copy of one kind to every copy of another."""

    copies: Ints  # one row for each kind; the other fields have one for each edge
    left: Ints
    right: Ints
    weight: Ints


def heaviest_matching(run: Run, graph: Kinds) -> Ints:
    """How many times a matching of the greatest weight uses each edge. Fewer if the run stops."""
    if graph.copies[graph.left] @ graph.copies[graph.right] <= _MOST_BLOSSOM_EDGES:
        return match_copies(run, graph)
    return match_kinds(run, graph)


def match_copies(run: Run, graph: Kinds) -> Ints:
    """Edmonds' blossom algorithm, with a vertex for each copy."""
    past = np.cumsum(graph.copies).tolist()
    copies = [range(stop - number, stop) for stop, number in zip(past, graph.copies, strict=True)]
    expanded: nx.Graph[int] = nx.Graph()
    for edge, (left, right) in enumerate(zip(graph.left, graph.right, strict=True)):
        pairs = product(copies[left], copies[right])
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
    program = highs.new_program(
        -graph.weight, highs.INFINITY, entries, np.zeros(len(graph.copies)), graph.copies
    )
    program.setOptionValue("presolve", "off")
    if highs.optimize(program, run) != highs.Outcome.kOptimal:
        return np.zeros_like(edge)
    times = solution(program)
    whole = np.floor(times + TOLERANCE).astype(np.int64)
    if (times - whole).max() < TOLERANCE:
        return whole
    require_integers(program)
    if highs.optimize(program, run) != highs.Outcome.kOptimal:
        return whole
    return np.rint(solution(program)).astype(np.int64)
