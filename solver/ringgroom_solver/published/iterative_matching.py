"""Iterative Matching (Liu, Li, Wan and Frieder, section VII-B).

At each node, the segments that end there can be matched with those that start there and do not
overlap them. Merge by the largest such matching of any node, and repeat. A node has nothing left
to match after its turn, so there is at most a round for each node. The paper does not say
which of the largest matchings it takes, and this takes any.
"""

import networkx as nx
import numpy as np

from ringgroom_solver.core import Ints, peak_loads
from ringgroom_solver.engine import Run
from ringgroom_solver.published.reporting import may_spend
from ringgroom_solver.published.segments import Segments, offer_segments

_WORK_PER_ARC = 1e-5


def iterative_matching(run: Run) -> None:
    segments = Segments.of_lightpaths(run.problem)
    while may_spend(run, int(np.count_nonzero(segments.count)) * _WORK_PER_ARC):
        sizes = _matching_sizes(segments.count)
        if not sizes.any():
            break
        _match_at(segments, int(sizes.argmax()))
    offer_segments(run, segments)


def _matching_sizes(count: Ints) -> Ints:
    """Each node's largest matching, which is what the matching bound saves on its ends."""
    sizes: Ints = count.sum(axis=0) + count.sum(axis=1) - peak_loads(count)
    return sizes


def _match_at(segments: Segments, node: int) -> None:
    """Segments with the same ends are one vertex, which makes the matching a flow."""
    starts, joints, ends = segments.merges()
    pairs = np.stack([starts, ends], axis=1)[joints == node].tolist()
    source, sink, far = -1, -2, segments.nodes  # `far` tells an end's vertex from a start's
    graph: nx.DiGraph[int] = nx.DiGraph()
    for start, end in pairs:
        graph.add_edge(source, start, capacity=int(segments.count[start, node]))
        graph.add_edge(start, far + end)
        graph.add_edge(far + end, sink, capacity=int(segments.count[node, end]))
    _, flow = nx.maximum_flow(graph, source, sink)
    for start, end in pairs:
        segments.merge((start, node, end), flow[start][far + end])
