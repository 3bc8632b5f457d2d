"""Finds the patterns that are worth more than they cost, or proves that there are none."""

import math

import numpy as np

from ringgroom_solver.bounds.patterns.column_pool import ColumnPool, new_pool
from ringgroom_solver.bounds.patterns.exact_pricing import advance, new_tree
from ringgroom_solver.bounds.patterns.heuristic_pricing import local_search
from ringgroom_solver.bounds.patterns.load_simplex import new_tableau
from ringgroom_solver.bounds.patterns.rows import LineRows, Prices
from ringgroom_solver.core import Floats, Ints
from ringgroom_solver.engine import Run

_WORK_PER_STEP = 7e-9
_WORK_PER_CALL = 7e-5
_STEPS_PER_CALL = 2_000_000
_MOST_STARTS_PER_CALL, _MOST_BUNDLES_PER_CALL = 16, 6000  # each start may price every bundle
_LEAST_POOL, _MOST_POOL = 30, 250
_LEAST_YIELD = 1 + 1e-7
UNHURRIED_SHARE = 0.4
# Rounding errors stay below 1e-10 of the sum of an upper bound's terms, since
# it has fewer than 100,000 of them, in double precision, and the compiler may not reorder them.
ROUNDING_MARGIN = 1e-9


class Pricer:
    """Runs the compiled loops for one line in short spells, and counts their work."""

    def __init__(self, line: LineRows, run: Run) -> None:
        self.line, self._bundles = line, line.bundles
        self.work = 0.0
        self._run = run
        self._starts_per_call = min(
            _MOST_BUNDLES_PER_CALL // line.rows.bundle_rows + 1, _MOST_STARTS_PER_CALL
        )
        self._tableau = new_tableau(line.bundles)

    def new_pool(self) -> ColumnPool:
        bundles = self.line.rows.bundle_rows
        return new_pool(bundles, min(_LEAST_POOL + bundles // 8, _MOST_POOL), _LEAST_YIELD)

    def explore(self, duals: Floats, starts: Ints, work: float, pool: ColumnPool) -> float:
        """The highest yield met in local search from as many of the starts as `work` allows."""
        prices, top_yield, enough = self.line.prices(duals), 0.0, self.work + work
        for first in range(0, len(starts), self._starts_per_call):
            steps = min(int((enough - self.work) / _WORK_PER_STEP), _STEPS_PER_CALL)
            some = starts[first : first + self._starts_per_call]
            top_yield = max(top_yield, self._search_from(prices, some, steps, pool))
            if self.work >= enough or self._run.should_stop():
                break
        return top_yield

    def prove(
        self, duals: Floats, harmless: float, useless: float, work: float, pool: ColumnPool
    ) -> float:
        """A yield that no pattern passes, or infinity if `work` runs out first.

        The tree search is quicker the more it may ignore. It ignores yields up to `harmless` from
        the start, and ever more of those up to `useless` once `UNHURRIED_SHARE` of the work is
        spent.
        """
        prices, top_yield, before = self.line.prices(duals), harmless, self.work
        tree, suspects = new_tree(self._bundles), np.zeros(self._starts_per_call, np.int64)
        while tree.depth[0] > 0:
            if self.work - before >= work or self._run.should_stop():
                return math.inf
            haste = max((self.work - before) / work - UNHURRIED_SHARE, 0.0) / (1 - UNHURRIED_SHARE)
            top_yield = max(top_yield, harmless + haste**2 * (useless - harmless))
            count, steps = advance(
                self._bundles, prices, tree, top_yield, _STEPS_PER_CALL, suspects
            )
            self._charge(steps)
            found = self._search_from(prices, suspects[:count], steps // 4, pool)
            top_yield = max(top_yield, found)
        terms = (prices.load * self._bundles.capacity).sum() + np.abs(duals).sum() + top_yield
        return top_yield + ROUNDING_MARGIN * float(terms)

    def _search_from(self, prices: Prices, starts: Ints, steps: int, pool: ColumnPool) -> float:
        top_yield, steps = local_search(self._bundles, prices, starts, steps, self._tableau, pool)
        self._charge(steps)
        return top_yield

    def _charge(self, steps: int) -> None:
        work = _WORK_PER_CALL + steps * _WORK_PER_STEP
        self.work += work
        self._run.charge(work)
