"""Circles first, then least interference (Yuan and Fulay, section IV).

Take out circles, the smallest first. Then merge, one pair at a time, the two segments whose
merging leaves the most pairs that could still merge. A step costs O(nodes³).
"""

import numpy as np

from ringgroom_solver.core import Ints
from ringgroom_solver.engine import Run
from ringgroom_solver.published.circles import close_circles
from ringgroom_solver.published.reporting import may_spend
from ringgroom_solver.published.segments import Segments, offer_segments

_WORK_PER_NODE_PAIR = 3e-7


def least_interference(run: Run) -> None:
    segments = Segments.of_lightpaths(run.problem)
    close_circles(run, segments, largest=segments.nodes)
    while may_spend(run, segments.nodes**2 * _WORK_PER_NODE_PAIR):
        start, joint, end = segments.merges()
        if not len(start):
            break
        partners = _partners(segments.count)
        change = partners[start, end] - partners[start, joint] - partners[joint, end]
        best = change.argmax()
        segments.merge((int(start[best]), int(joint[best]), int(end[best])))
    offer_segments(run, segments)


def _partners(count: Ints) -> Ints:
    """For a segment with each start and end, how many of those counted it could merge with."""
    nodes = len(count)
    start, end = np.ogrid[:nodes, :nodes]
    length = np.arange(nodes)
    leaving_within = count[start, (start + length) % nodes].cumsum(axis=1)
    arriving_within = count[(start - length) % nodes, start].cumsum(axis=1)
    room = (start - end) % nodes
    partners: Ints = leaving_within[end, room] + arriving_within[start, room]
    return partners
