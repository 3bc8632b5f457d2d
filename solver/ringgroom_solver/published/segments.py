"""Segments, the common ground of the methods that seek the fewest ADMs.

A *segment* is a chain of lightpaths that do not overlap, each starting where the last one ends.
One that goes all the way round is a *circle*; the others are *open*. A plan has an ADM for each
lightpath and one more for each open segment, however the segments get their wavelengths.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise
from typing import Self, TypeAlias

import numpy as np

from ringgroom_solver.core import Ints, Legs, arc_masks
from ringgroom_solver.engine import Run
from ringgroom_solver.model import Problem
from ringgroom_solver.published.arcs import find_legs, whole_legs
from ringgroom_solver.published.colouring import longest_first
from ringgroom_solver.published.reporting import offer

Segment: TypeAlias = tuple[int, ...]  # the nodes of its ADMs, clockwise; a circle repeats its first
Arc: TypeAlias = tuple[int, int]  # the ends of a segment


class Segments:
    """A pool of segments, counted by their nodes, so that many like lightpaths cost little."""

    def __init__(self, nodes: int, segments: Iterable[Segment] = ()) -> None:
        self.nodes = nodes
        self.circles: Counter[Segment] = Counter()
        # The open segments, and their number, by start and then by end.
        self.leaving: list[dict[int, Counter[Segment]]] = [{} for _ in range(nodes)]
        self.count = np.zeros((nodes, nodes), np.int64)
        for segment, times in Counter(segments).items():
            self.add(segment, times)

    @classmethod
    def of_lightpaths(cls, problem: Problem) -> Self:
        """A segment for each circuit."""
        arcs = zip(problem.circuits.start.tolist(), problem.circuits.end.tolist(), strict=True)
        return cls(len(problem.ring.nodes), arcs)

    def __contains__(self, segment: Segment) -> bool:
        return segment in self.leaving[segment[0]].get(segment[-1], ())

    def open_segments(self) -> Iterator[Segment]:
        return chain.from_iterable(on.elements() for ends in self.leaving for on in ends.values())

    def first_on(self, start: int, end: int) -> Segment | None:
        """The oldest open segment with these ends."""
        return next(iter(self.leaving[start].get(end, ())), None)

    def add(self, segment: Segment, times: int = 1) -> None:
        start, end = segment[0], segment[-1]
        if start == end:
            self.circles[segment] += times
        else:
            self.leaving[start].setdefault(end, Counter())[segment] += times
            self.count[start, end] += times

    def remove(self, segment: Segment, times: int = 1) -> None:
        start, end = segment[0], segment[-1]
        on_arc = self.leaving[start][end]
        on_arc[segment] -= times
        self.count[start, end] -= times
        if not on_arc[segment]:
            del on_arc[segment]
        if not on_arc:
            del self.leaving[start][end]

    def merge(self, joints: Sequence[int], times: int = 1) -> None:
        """Join open segments that run from each of these nodes to the next, `times` over."""
        while times:
            on_arcs = [self.leaving[start][end] for start, end in pairwise(joints)]
            parts, numbers = zip(*(next(iter(on.items())) for on in on_arcs), strict=True)
            batch = min(times, *numbers)
            for part in parts:
                self.remove(part, batch)
            self.add((joints[0], *chain.from_iterable(part[1:] for part in parts)), batch)
            times -= batch

    def merges(self) -> tuple[Ints, Ints, Ints]:
        """The start, joint and end of each way to merge two open segments. O(nodes³)."""
        start, joint = np.nonzero(self.count)
        room = (start - joint) % self.nodes
        length = (np.arange(self.nodes) - joint[:, None]) % self.nodes
        arc, end = np.nonzero((self.count[joint] > 0) & (length <= room[:, None]))
        return start[arc], joint[arc], end

    def place(self, legs: Legs) -> Legs:
        """Give wavelengths to the segments' legs, by first fit with the longest segment first."""
        segments = [*self.circles.elements(), *self.open_segments()]
        stops = np.fromiter(chain.from_iterable(segments), np.int64)
        sizes = np.fromiter(map(len, segments), np.int64)
        last = np.cumsum(sizes) - 1
        first = last - sizes + 1
        colour = longest_first(arc_masks(stops[first], stops[last], self.nodes))
        rows, arcs = find_legs(legs, np.delete(stops, last), np.delete(stops, first))
        return legs.select(rows)._replace(wavelength=np.repeat(colour, sizes - 1)[arcs])


def offer_segments(run: Run, segments: Segments) -> None:
    """Report the plan of segments that are made of whole circuits."""
    offer(run, segments.place(whole_legs(run.problem)))
