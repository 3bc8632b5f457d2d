"""Euler Cycle Decomposition (Liu, Li, Wan and Frieder, section VII-C).

Walk along an Euler tour, and begin a new segment whenever the next lightpath would overlap the
present one. A closed tour is walked from the start that leaves the fewest open segments. Unlike
in the paper, the tour is first cut at its dummy arcs.
"""

from collections.abc import Iterator

import numpy as np

from ringgroom_solver.engine import Run
from ringgroom_solver.published.chains import Chain, euler_chains
from ringgroom_solver.published.reporting import may_spend
from ringgroom_solver.published.segments import Segment, Segments, offer_segments

_WORK_PER_START = 1e-8


def euler_decomposition(run: Run) -> None:
    lightpaths = Segments.of_lightpaths(run.problem)
    nodes = lightpaths.nodes
    found: list[Segment] = []
    for chain in euler_chains(run, lightpaths):
        is_closed = chain[0] == chain[-1]
        found += _segments(_from_best_start(run, chain, nodes) if is_closed else chain, nodes)
    offer_segments(run, Segments(nodes, found))


def _segments(chain: Chain, nodes: int) -> Iterator[Segment]:
    first = covered = 0
    for joint in range(len(chain) - 1):
        length = (chain[joint + 1] - chain[joint]) % nodes
        if covered + length > nodes:
            yield tuple(chain[first : joint + 1])
            first, covered = joint, 0
        covered += length
    yield tuple(chain[first:])


def _from_best_start(run: Run, tour: Chain, nodes: int) -> Chain:
    """Walk from every start side by side, a segment at a time. O(lightpaths²)."""
    twice, size = tour + tour[1:], len(tour) - 1
    distance = np.cumsum(np.diff(twice, prepend=twice[0]) % nodes)
    furthest = np.searchsorted(distance, distance + nodes, side="right") - 1
    joint, goal = np.arange(size), np.arange(size) + size
    open_segments = np.zeros(size, np.int64)
    while (joint < goal).any() and may_spend(run, size * _WORK_PER_START):
        reached = np.minimum(furthest[joint], goal)
        open_segments += (distance[reached] - distance[joint]) % nodes != 0
        joint = reached
    best = int(open_segments.argmin())
    return twice[best : best + size + 1]
