"""Iterative Matching over all segments at once (Wan, Liu and Frieder, section IV-A).

Two segments are joined by an edge if they can merge, and it weighs the ADMs that they would
share. Merge by a heaviest matching, and repeat.
"""

import numpy as np

from ringgroom_solver.engine import Run
from ringgroom_solver.published.circles import close_pairs
from ringgroom_solver.published.matching import Kinds, heaviest_matching
from ringgroom_solver.published.segments import Segments, offer_segments


def weighted_iterative_matching(run: Run) -> None:
    segments = Segments.of_lightpaths(run.problem)
    merge_by_matchings(run, segments)
    offer_segments(run, segments)


def merge_by_matchings(run: Run, segments: Segments) -> None:
    nodes = segments.nodes
    while True:
        # Some heaviest matching has every edge of weight 2, which leaves only those of weight 1.
        close_pairs(segments)
        start, joint, end = segments.merges()
        if not len(start) or run.should_stop():
            return
        arcs = start * nodes + joint, joint * nodes + end
        times = heaviest_matching(run, Kinds(segments.count.flatten(), *arcs, np.ones_like(start)))
        for *joints, number in np.stack([start, joint, end, times], axis=1)[times > 0].tolist():
            segments.merge(joints, number)
