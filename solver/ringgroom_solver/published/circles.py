"""Greedy search for circles, those of the fewest segments first (Yuan and Fulay, Fig. 3)."""

from collections import deque
from itertools import pairwise

import numpy as np

from ringgroom_solver.engine import Run
from ringgroom_solver.published.reporting import may_spend
from ringgroom_solver.published.segments import Segments

_WORK_PER_NODE = 2e-6


def close_pairs(segments: Segments) -> None:
    """Form every circle of two. Some optimal plan has them all (Yuan and Fulay, Lemma 1)."""
    pairs = np.triu(np.minimum(segments.count, segments.count.T))
    for start, end in np.argwhere(pairs).tolist():
        segments.merge((start, end, start), int(pairs[start, end]))


def close_circles(run: Run, segments: Segments, largest: int) -> None:
    """Form circles of two segments, then of three, and so on, while there are any."""
    close_pairs(segments)
    origins = deque((origin, 3) for origin in range(segments.nodes))
    while origins and may_spend(run, segments.nodes * _WORK_PER_NODE):
        origin, size = origins.popleft()
        joints = _smallest_circle(segments, origin)
        if joints is None or len(joints) - 1 > largest:
            continue
        if len(joints) - 1 > size:
            origins.append((origin, size + 1))
        else:
            segments.merge(joints, min(int(segments.count[arc]) for arc in pairwise(joints)))
            origins.appendleft((origin, size))


def _smallest_circle(segments: Segments, origin: int) -> tuple[int, ...] | None:
    """The joints of a circle through `origin`, by breadth-first search. O(arcs)."""
    queue: deque[tuple[int, ...]] = deque([(origin,)])
    seen = {origin}
    while queue:
        joints = queue.popleft()
        travelled = (joints[-1] - origin) % segments.nodes
        for node in segments.leaving[joints[-1]]:
            if node not in seen and (node - origin) % segments.nodes > travelled:
                if origin in segments.leaving[node]:
                    return (*joints, node, origin)
                seen.add(node)
                queue.append((*joints, node))
    return None
