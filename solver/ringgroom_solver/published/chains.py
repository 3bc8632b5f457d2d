"""Lightpaths strung into chains by Euler tours. Unlike a segment, a chain may lap the ring."""

from collections.abc import Iterator
from typing import TypeAlias

import networkx as nx
import numpy as np

from ringgroom_solver.core import Ints
from ringgroom_solver.engine import Run
from ringgroom_solver.published.segments import Segments

Chain: TypeAlias = list[int]  # the nodes where its lightpaths meet, and its two ends

_WORK_PER_LIGHTPATH = 2e-5


def surplus(segments: Segments) -> Ints:
    """For each node, the open segments that start there, less those that end there."""
    difference: Ints = segments.count.sum(axis=1) - segments.count.sum(axis=0)
    return difference


def euler_chains(run: Run, lightpaths: Segments) -> Iterator[Chain]:
    """Balance the nodes with dummy arcs, tour each component, and cut the tours at the dummies.

    A chain is closed, ending where it starts, only if its component needed no dummy.
    """
    excess, node = surplus(lightpaths), np.arange(lightpaths.nodes)
    dummies = zip(
        node.repeat(np.maximum(-excess, 0)), node.repeat(np.maximum(excess, 0)), strict=True
    )
    arcs = [(start, end, False) for start, end in lightpaths.open_segments()]
    arcs += [(int(start), int(end), True) for start, end in dummies]
    run.charge(len(arcs) * _WORK_PER_LIGHTPATH)
    graph: nx.MultiDiGraph[int] = nx.MultiDiGraph()
    for key in run.rng.permutation(len(arcs)).tolist():
        graph.add_edge(arcs[key][0], arcs[key][1], key=key)
    for component in list(nx.weakly_connected_components(graph)):
        tour = nx.eulerian_circuit(graph.subgraph(component), keys=True)
        yield from _cut_at_dummies([arcs[key] for *_, key in tour])


def _cut_at_dummies(tour: list[tuple[int, int, bool]]) -> list[Chain]:
    chains = [[tour[0][0]]]
    for _, end, is_dummy in tour:
        if is_dummy:
            chains.append([])
        chains[-1].append(end)
    if len(chains) > 1:
        chains[0] = chains.pop()[:-1] + chains[0]
    return chains
