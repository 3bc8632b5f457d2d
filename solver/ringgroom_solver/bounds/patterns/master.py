"""The pattern LP over the patterns found so far, solved by proximal steps.

A step finds the duals that are best less a penalty for their distance from a centre, by coordinate
ascent on the patterns' usage (Hildreth's method). Duals that move so little ask for the right
patterns at once, where a simplex method's jump between extremes for hundreds of rounds. They are
only nearly feasible, which is enough: every bound is proved by pricing.
"""

from typing import NamedTuple

import numpy as np

from ringgroom_solver.core import Floats, Ints
from ringgroom_solver.core.compiled import inlined, kernel
from ringgroom_solver.engine import Run

_PASSES = 20
_FULL_PASS_EVERY = 5  # the others skip the patterns that are far from paying
_FAR_FROM_PAYING = 0.98
_MOST_PATTERNS_PER_ROW = 2.0
_WORK_PER_ENTRY = 2e-9
_WORK_PER_STEP = 8e-4
_WORK_PER_NEW_CELL = 1e-8


class Limits(NamedTuple):
    """The least and the most of each row."""

    least: Floats
    most: Floats

    def terms(self, duals: Floats) -> Floats:
        """Each row's part of the dual objective."""
        return duals * np.where(duals < 0, self.most, self.least)

    def breaches(self, totals: Floats) -> Floats:
        return np.abs(totals - np.clip(totals, self.least, self.most))


class Solution(NamedTuple):
    duals: Floats
    totals: Floats  # for each row
    cost: float


class _Patterns(NamedTuple):
    """Sparse columns. A pattern's entries run from its `start` to the next pattern's."""

    start: Ints
    row: Ints
    entry: Floats
    cost: Floats
    usage: Floats
    yields: Floats  # when last looked at


class Master:
    """Keeps the patterns and their usage, and forgets those that have long not paid."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self.node_sets = np.zeros(0, np.int64)
        self._patterns = _Patterns(np.zeros(1, np.int64), self.node_sets, *np.zeros((4, 0)))

    @property
    def node_sets_in_use(self) -> Ints:
        return self.node_sets[self._patterns.usage > 0]

    def add(self, columns: Floats, costs: Floats, node_sets: Ints) -> None:
        self._run.charge(columns.size * _WORK_PER_NEW_CELL)
        is_entry, unused = columns > 0, np.zeros_like(costs)
        ends = self._patterns.start[-1] + is_entry.sum(axis=1).cumsum()
        rows = np.flatnonzero(is_entry) % columns.shape[1]
        new = _Patterns(ends, rows, columns[is_entry], costs, unused, unused + 1)
        self._patterns = _Patterns._make(map(np.concatenate, zip(self._patterns, new, strict=True)))
        self.node_sets = np.concatenate([self.node_sets, node_sets])

    def step(self, limits: Limits, centre: Floats, stride: Floats) -> Solution:
        """`stride` says how far each dual moves from `centre` for each unit that its row lacks."""
        patterns = self._patterns
        rising = centre + stride * limits.least
        width = np.where(limits.most < np.inf, stride, 1.0) * (limits.most - limits.least)
        order = self._run.rng.permutation(len(patterns.cost))
        entries = _ascend(patterns, order, stride, rising, width, np.zeros_like(patterns.cost))
        self._run.charge(_WORK_PER_STEP + entries * _WORK_PER_ENTRY)
        lengths = np.diff(patterns.start)
        given = patterns.entry * np.repeat(patterns.usage, lengths)
        solution = Solution(
            duals=np.maximum(rising, 0.0) + np.minimum(rising + width, 0.0),
            totals=np.bincount(patterns.row, given, len(centre)).astype(float),
            cost=float((patterns.cost * patterns.usage).sum()),
        )
        if len(lengths) > _MOST_PATTERNS_PER_ROW * len(centre) + 100:
            self._drop_poorest(lengths)
        return solution

    def _drop_poorest(self, lengths: Ints) -> None:
        old = self._patterns
        kept = (old.usage > 0) | (old.yields > np.sort(old.yields)[len(lengths) // 3])
        entries = np.repeat(kept, lengths)
        self._patterns = _Patterns(
            np.append(0, lengths[kept].cumsum()),
            old.row[entries],
            old.entry[entries],
            old.cost[kept],
            old.usage[kept],
            old.yields[kept],
        )
        self.node_sets = self.node_sets[kept]


@kernel
def _ascend(
    patterns: _Patterns,
    order: Ints,
    stride: Floats,
    rising: Floats,
    width: Floats,
    stiffness: Floats,
) -> int:
    """Improve the usage, and return the entries visited.

    A row's dual is `rising` where that is positive, `rising + width` where that is negative, and
    0 in between. `rising` comes in as it would be with no usage, and goes out up to date.
    """
    for pattern in order:
        _use(patterns, pattern, patterns.usage[pattern], stride, rising)
        for at in range(patterns.start[pattern], patterns.start[pattern + 1]):
            stiffness[pattern] += stride[patterns.row[at]] * patterns.entry[at] ** 2
    visited = 4 * len(patterns.row)
    for done in range(_PASSES):
        for pattern in order:
            is_idle = patterns.usage[pattern] == 0 and patterns.yields[pattern] < _FAR_FROM_PAYING
            if is_idle and done % _FULL_PASS_EVERY:
                continue
            worth = 0.0
            for at in range(patterns.start[pattern], patterns.start[pattern + 1]):
                row = np.uint64(patterns.row[at])
                dual = max(rising[row], 0.0) + min(rising[row] + width[row], 0.0)
                worth += patterns.entry[at] * dual
            visited += patterns.start[pattern + 1] - patterns.start[pattern]
            patterns.yields[pattern] = worth / patterns.cost[pattern]
            profit = worth - patterns.cost[pattern]
            change = max(profit / stiffness[pattern], -patterns.usage[pattern])
            if change != 0:
                patterns.usage[pattern] += change
                _use(patterns, pattern, change, stride, rising)
    return visited


@inlined
def _use(patterns: _Patterns, pattern: int, amount: float, stride: Floats, rising: Floats) -> None:
    for at in range(patterns.start[pattern], patterns.start[pattern + 1]):
        row = np.uint64(patterns.row[at])
        rising[row] -= stride[row] * patterns.entry[at] * amount
