"""Finds the patterns that are worth more than they cost, or proves that there are none."""

import math

import numpy as np

from ringgroom_solver.arrays import Floats, Ints
from ringgroom_solver.bounds.climbing import climb
from ringgroom_solver.bounds.harvest import Harvest, new_harvest
from ringgroom_solver.bounds.loading import new_loading
from ringgroom_solver.bounds.market import Model, Prices
from ringgroom_solver.bounds.sweep import advance, new_sweep
from ringgroom_solver.run import Run

_WORK_PER_STEP = 7e-9
_WORK_PER_CALL = 7e-5
_STEPS_PER_CALL = 2_000_000
_MOST_STARTS_PER_CALL, _MOST_BUNDLES_PER_CALL = 16, 6000  # each start may price every bundle
_LEAST_HARVEST, _MOST_HARVEST = 30, 250
_LEAST_YIELD = 1 + 1e-7
UNHURRIED_SHARE = 0.4
# Rounding errors stay below 1e-10 of the sum of a ceiling's terms: see docs/bounds.md.
ROUNDING_MARGIN = 1e-9


class Pricer:
    """Runs the compiled loops in short spells, and counts their work."""

    def __init__(self, model: Model, run: Run) -> None:
        self._model, self._market = model, model.market
        self.work = 0.0
        self._run = run
        self._starts_per_call = min(
            _MOST_BUNDLES_PER_CALL // model.bundles + 1, _MOST_STARTS_PER_CALL
        )
        self._loading = new_loading(model.market)

    def new_harvest(self) -> Harvest:
        bundles = self._model.bundles
        return new_harvest(bundles, min(_LEAST_HARVEST + bundles // 8, _MOST_HARVEST), _LEAST_YIELD)

    def explore(self, duals: Floats, starts: Ints, work: float, harvest: Harvest) -> float:
        """The highest yield met in climbing from as many of the starts as `work` allows."""
        prices, top_yield, enough = self._model.prices(duals), 0.0, self.work + work
        for first in range(0, len(starts), self._starts_per_call):
            steps = min(int((enough - self.work) / _WORK_PER_STEP), _STEPS_PER_CALL)
            some = starts[first : first + self._starts_per_call]
            top_yield = max(top_yield, self._climb(prices, some, steps, harvest))
            if self.work >= enough or self._run.should_stop():
                break
        return top_yield

    def prove(
        self, duals: Floats, harmless: float, useless: float, work: float, harvest: Harvest
    ) -> float:
        """A yield that no pattern passes, or infinity if `work` runs out first.

        The sweep is quicker the more it may ignore. It ignores yields up to `harmless` from the
        start, and ever more of those up to `useless` once `UNHURRIED_SHARE` of the work is spent.
        """
        prices, top_yield, before = self._model.prices(duals), harmless, self.work
        sweep, suspects = new_sweep(self._market), np.zeros(self._starts_per_call, np.int64)
        while sweep.depth[0] > 0:
            if self.work - before >= work or self._run.should_stop():
                return math.inf
            haste = max((self.work - before) / work - UNHURRIED_SHARE, 0.0) / (1 - UNHURRIED_SHARE)
            top_yield = max(top_yield, harmless + haste**2 * (useless - harmless))
            count, steps = advance(
                self._market, prices, sweep, top_yield, _STEPS_PER_CALL, suspects
            )
            self._charge(steps)
            found = self._climb(prices, suspects[:count], steps // 4, harvest)
            top_yield = max(top_yield, found)
        terms = (prices.load * self._market.room).sum() + np.abs(duals).sum() + top_yield
        return top_yield + ROUNDING_MARGIN * float(terms)

    def _climb(self, prices: Prices, starts: Ints, steps: int, harvest: Harvest) -> float:
        top_yield, steps = climb(self._market, prices, starts, steps, self._loading, harvest)
        self._charge(steps)
        return top_yield

    def _charge(self, steps: int) -> None:
        work = _WORK_PER_CALL + steps * _WORK_PER_STEP
        self.work += work
        self._run.charge(work)
