"""The pairwise integer program (Yuan and Fulay, section III).

A binary variable merges one lightpath with another, which shares an ADM. Each end merges at most
once, and every possible segment has a row: against overlap if it is open, and to count its last
joint if it is a circle. Circles of two are set aside first. The LP gives the paper's bound.
"""

import math
from collections.abc import Iterator
from itertools import chain

import highspy
import numpy as np

from ringgroom_solver.engine import Run
from ringgroom_solver.programs import highs
from ringgroom_solver.published.circles import close_pairs
from ringgroom_solver.published.programs import follow_integers
from ringgroom_solver.published.reporting import may_spend
from ringgroom_solver.published.segments import Segments, offer_segments

_WORK_PER_ROW = 1e-5

_Row = tuple[list[int], list[int], int]  # the variables added, those taken away, and the limit


def pairwise_ilp(run: Run) -> None:
    model = PairwiseModel(Segments.of_lightpaths(run.problem))
    offer_segments(run, model.segments)
    if not model.variable:
        run.report_bound(model.unmerged_adms)
        return
    program = model.relax(run)
    if program is None:
        return
    run.report_bound(highs.round_up(model.unmerged_adms + program.getObjectiveValue()))
    for step in follow_integers(program, run):
        if step.values is not None:
            offer_segments(run, model.merged(np.flatnonzero(step.values > 0.5).tolist()))
        if math.isfinite(step.bound):
            run.report_bound(highs.round_up(model.unmerged_adms + step.bound))


class PairwiseModel:
    """The program for the lightpaths outside circles of two. Its value is minus their merges."""

    def __init__(self, segments: Segments) -> None:
        close_pairs(segments)
        self.segments = segments
        self.arcs = arcs = list(segments.open_segments())
        self.unmerged_adms = 2 * segments.circles.total() + 2 * len(arcs)
        self.length = length = [(end - start) % segments.nodes for start, end in arcs]
        self.followers = [
            [
                after
                for after, (start, _) in enumerate(arcs)
                if start == end and length[before] + length[after] <= segments.nodes
            ]
            for before, (_, end) in enumerate(arcs)
        ]
        pairs = ((one, after) for one, afters in enumerate(self.followers) for after in afters)
        self.variable = {pair: column for column, pair in enumerate(pairs)}

    def relax(self, run: Run) -> highspy.Highs | None:
        """The program with its LP solved, unless the run stops first."""
        rows = []
        for row in chain(self._end_rows(), *map(self._segment_rows, range(len(self.arcs)))):
            if not may_spend(run, _WORK_PER_ROW):
                return None
            rows.append(row)
        added, taken, limits = zip(*rows, strict=True)
        sizes = [*map(len, added), *map(len, taken)]
        entries = (
            np.tile(np.arange(len(rows)), 2).repeat(sizes),
            np.fromiter(chain(*added, *taken), np.int64),
            np.repeat([1, -1], len(rows)).repeat(sizes),
        )
        costs, no_floor = np.full(len(self.variable), -1), np.full(len(rows), -highs.INFINITY)
        program = highs.new_program(costs, 1, entries, no_floor, limits)
        return program if highs.optimize(program, run) == highs.Outcome.kOptimal else None

    def _end_rows(self) -> Iterator[_Row]:
        for side in (0, 1):
            merges: dict[int, list[int]] = {}
            for pair, column in self.variable.items():
                merges.setdefault(pair[side], []).append(column)
            yield from ((columns, [], 1) for columns in merges.values())

    def _segment_rows(self, first: int) -> Iterator[_Row]:
        """A row for each possible segment that begins with one lightpath."""
        stack: list[tuple[int, list[int], int]] = [
            (first, [], self.segments.nodes - self.length[first])
        ]
        while stack:
            last, joints, room = stack.pop()
            if room == 0:
                yield joints, [self.variable[last, first]], len(joints) - 1
                continue
            overlapping = []
            for after in self.followers[last]:
                joint = self.variable[last, after]
                if self.length[after] > room:
                    overlapping.append(joint)
                else:
                    stack.append((after, [*joints, joint], room - self.length[after]))
            if overlapping:
                yield joints + overlapping, [], len(joints)

    def merged(self, columns: list[int]) -> Segments:
        """Every segment, given the variables that are 1."""
        pairs = list(self.variable)
        following = dict(pairs[column] for column in columns)
        followed, unplaced = set(following.values()), set(range(len(self.arcs)))
        segments = Segments(self.segments.nodes, self.segments.circles.elements())
        # Once the open segments are gone, any lightpath that is left starts a circle.
        for lightpath in sorted(unplaced, key=followed.__contains__):
            stops = [self.arcs[lightpath][0]]
            while lightpath in unplaced:
                unplaced.remove(lightpath)
                stops.append(self.arcs[lightpath][1])
                lightpath = following.get(lightpath, lightpath)
            if len(stops) > 1:
                segments.add(tuple(stops))
        return segments
