"""Iterative Merging (Liu, Li, Wan and Frieder, section VII-A).

Repeat the first of these operations that is possible:

1. Merge two open segments into a circle.
2. Split an open segment in two, and merge one part with another segment into a circle.
3. Merge two open segments into a longer one.

The paper leaves ties open; here one segment grows for as long as it can. A step costs O(nodes),
because only a segment that has just changed can make an operation possible.
"""

from collections import defaultdict, deque
from collections.abc import Iterator

from ringgroom_solver.engine import Run
from ringgroom_solver.published.circles import close_pairs
from ringgroom_solver.published.reporting import may_spend
from ringgroom_solver.published.segments import Arc, Segment, Segments, offer_segments

_WORK_PER_STEP = 2e-5


def iterative_merging(run: Run) -> None:
    segments = Segments.of_lightpaths(run.problem)
    close_pairs(segments)
    merger = _Merger(segments)
    while merger.waiting and may_spend(run, _WORK_PER_STEP):
        merger.lengthen(merger.waiting.popleft())
    offer_segments(run, segments)


class _Merger:
    """Between calls, neither operation 1 nor operation 2 is possible."""

    def __init__(self, segments: Segments) -> None:
        self.segments = segments
        self.waiting = deque(segments.open_segments())  # yet to be tried for operation 3
        # The segments, some since gone, that splitting could make give up a part with these ends.
        self.with_part: defaultdict[Arc, list[Segment]] = defaultdict(list)

    def lengthen(self, segment: Segment) -> None:
        """Operation 3, and then whatever circles it allows."""
        if segment not in self.segments:
            return
        for before, after in self._neighbours(segment):
            self.segments.remove(before)
            self.segments.remove(after)
            changed: Segment | None = before + after[1:]
            while changed:
                changed = self._settle(changed)
            return

    def _neighbours(self, segment: Segment) -> Iterator[tuple[Segment, Segment]]:
        start, end, nodes = segment[0], segment[-1], self.segments.nodes
        room = (start - end) % nodes
        for node, on_arc in self.segments.leaving[end].items():
            if (node - end) % nodes < room:
                yield segment, next(iter(on_arc))
        for node in range(nodes):
            if (node - end) % nodes < room and (before := self.segments.first_on(node, start)):
                yield before, segment

    def _settle(self, segment: Segment) -> Segment | None:
        """Close a circle with a new segment, or else pool it. Returns what a split leaves over."""
        segments, wanted = self.segments, (segment[-1], segment[0])
        for part, rest in [(segment, None), *_splits(segment)]:
            if other := segments.first_on(part[-1], part[0]):
                segments.remove(other)
                segments.add(part + other[1:])
                return rest
        while self.with_part[wanted]:
            if (other := self.with_part[wanted].pop()) in segments:
                part, rest = next(s for s in _splits(other) if (s[0][0], s[0][-1]) == wanted)
                segments.remove(other)
                segments.add(segment + part[1:])
                return rest
        segments.add(segment)
        self.waiting.appendleft(segment)
        for part, _ in _splits(segment):
            self.with_part[part[0], part[-1]].append(segment)
        return None


def _splits(segment: Segment) -> Iterator[tuple[Segment, Segment]]:
    """Each part that a split can give, with the rest."""
    for joint in range(1, len(segment) - 1):
        head, tail = segment[: joint + 1], segment[joint:]
        yield head, tail
        yield tail, head
