"""The colouring graph of branch and price, which stays a circular-arc graph as it branches.

From Lee and Chung, section 3. A vertex is an arc: a lightpath, or several that must share a
wavelength. Two vertices are adjacent if they overlap.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ringgroom_solver.core import Flags, Floats, Ints


class ArcGraph(NamedTuple):
    """One row for each vertex. Branching adds points to the ring, which at first has its nodes."""

    start: Ints
    length: Ints
    lightpath: Ints  # one of those that the vertex stands for
    vertex_of: Ints  # one row for each lightpath
    points: int

    @property
    def end(self) -> Ints:
        return (self.start + self.length) % self.points

    def nearest_followers(self) -> tuple[Ints, Ints]:
        """Pairs that do not overlap, the second being as close behind the first as any is.

        No arc lies wholly between such a pair, which is why both branches keep the graph's kind.
        """
        gap = (self.start - self.end[:, None]) % self.points
        is_apart: Flags = self.length[:, None] + gap + self.length <= self.points
        least = np.where(is_apart, gap, self.points).min(axis=1, keepdims=True)
        before, after = np.nonzero(is_apart & (gap == least))
        return before, after

    def collapsed(self, before: int, after: int) -> "ArcGraph":
        """The branch on which a pair shares a wavelength: one arc covers both, and their gap."""
        length = self.length.copy()
        length[before] = (self.start[after] - self.start[before]) % self.points + length[after]
        vertex_of = np.where(self.vertex_of == after, before, self.vertex_of)
        rows = (np.delete(column, after) for column in (self.start, length, self.lightpath))
        return ArcGraph._make([*rows, vertex_of - (vertex_of > after), self.points])

    def with_edge(self, before: int, after: int) -> "ArcGraph":
        """The branch on which a pair is apart: both arcs, and no others, meet on a new span."""
        point, points, past = self.start[after], self.points + 1, self.start + self.length
        start = self.start + (self.start >= point)
        start[after] = point
        length = past + (past > point) + (past > point + self.points) - start
        length[before] = (point - start[before]) % points + 1
        return self._replace(start=start, length=length, points=points)

    def heaviest_sets(self, weight: Floats) -> Iterator[tuple[float, list[int]]]:
        """For each vertex, the heaviest independent set that holds it. The heaviest come first.

        What does not overlap the vertex is an interval graph, where dynamic programming finds
        the heaviest set. One table, of O(points³) cost, serves every vertex.
        """
        points, origin = self.points, np.arange(self.points)
        # The heaviest arc by start and length. A span that is left idle is an arc of no weight.
        vertex = np.full((points, points + 1), -1)
        by_weight = np.argsort(weight, kind="stable")
        vertex[self.start[by_weight], self.length[by_weight]] = by_weight
        arc_weight = np.where(vertex < 0, -np.inf, weight[vertex])
        arc_weight[:, 1] = np.maximum(arc_weight[:, 1], 0)
        # The heaviest set within `room` spans of each origin, and the length of its first arc.
        within, first = np.zeros((points, points)), np.zeros((points, points), np.int64)
        for room in range(1, points):
            step = np.arange(1, room + 1)
            total = arc_weight[:, step] + within[(origin[:, None] + step) % points, room - step]
            within[:, room], first[:, room] = total.max(axis=1), total.argmax(axis=1) + 1
        end, rooms = self.end, points - self.length
        totals = weight + within[end, rooms]
        for held in np.argsort(-totals, kind="stable").tolist():
            members, at, room = [held], int(end[held]), int(rooms[held])
            while room:
                length = int(first[at, room])
                members.append(int(vertex[at, length]))
                at, room = (at + length) % points, room - length
            yield float(totals[held]), [member for member in members if member >= 0]
