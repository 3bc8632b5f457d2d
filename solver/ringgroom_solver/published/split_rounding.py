"""A reconstruction of Calinescu and Wan's method for lightpaths that may be split.

Only the paper's first page was at hand, so its proof of a 5/4 ratio is no guarantee for this.

1. Take out circles of two lightpaths, then of three.
2. Take out segments of one lightpath, then of two, that cross the lightest span and lower the
   deficiency: they run from a node where more start than end to one where more end than start.
3. String the rest into chains by Euler tours, and split each whenever it passes its own start.
"""

from itertools import pairwise

import numpy as np

from ringgroom_solver.engine import Run
from ringgroom_solver.published.arcs import find_legs, span_loads, split_legs, whole_legs
from ringgroom_solver.published.chains import Chain, euler_chains, surplus
from ringgroom_solver.published.circles import close_circles
from ringgroom_solver.published.reporting import offer
from ringgroom_solver.published.segments import Segments


def split_rounding(run: Run) -> None:
    legs, rest = whole_legs(run.problem), Segments.of_lightpaths(run.problem)
    close_circles(run, rest, largest=3)
    done = Segments(rest.nodes, rest.circles.elements())
    span = int(span_loads(legs, rest.nodes).argmin())
    _take_tight(rest, done, np.argwhere(rest.count).tolist(), span)
    _take_tight(rest, done, np.stack(rest.merges(), axis=1).tolist(), span)
    splits = [split for chain in euler_chains(run, rest) for split in _add_laps(done, chain)]
    start, node, end = np.array(splits, np.int64).reshape(-1, 3).T
    rows, arcs = find_legs(legs, start, end)
    offer(run, done.place(split_legs(legs, rows, node[arcs])))


def _take_tight(rest: Segments, done: Segments, candidates: list[list[int]], span: int) -> None:
    """Move each candidate that crosses the span, as many times as it lowers the deficiency."""
    excess = surplus(rest).tolist()
    for joints in candidates:
        start, end, arcs = joints[0], joints[-1], list(pairwise(joints))
        crosses = (span - start) % rest.nodes < (end - start) % rest.nodes
        times = min(excess[start], -excess[end], *(int(rest.count[arc]) for arc in arcs))
        if crosses and times > 0:
            for arc in arcs:
                rest.remove(arc, times)
            done.add(tuple(joints), times)
            excess[start] -= times
            excess[end] += times


def _add_laps(done: Segments, chain: Chain) -> list[tuple[int, int, int]]:
    """Make a segment of each lap. Returns the start, cut and end of each lightpath split."""
    origin, lap, splits = chain[0], [chain[0]], []
    for start, end in pairwise(chain):
        if 0 < (end - origin) % done.nodes < (start - origin) % done.nodes:
            splits.append((start, origin, end))
            done.add((*lap, origin))
            lap = [origin]
        lap.append(end)
        if end == origin:
            done.add(tuple(lap))
            lap = [origin]
    if len(lap) > 1:
        done.add(tuple(lap))
    return splits
