"""A case of the tree search, and the column generation that rules it out or solves its LP."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ringgroom_solver.bounds.patterns.column_pool import new_pool
from ringgroom_solver.bounds.patterns.pricing import ROUNDING_MARGIN
from ringgroom_solver.bounds.patterns.rows import Rows
from ringgroom_solver.bounds.tree.counts import Count, are_counted, line_bits
from ringgroom_solver.bounds.tree.pricing import Prices, new_pricer, price_sets
from ringgroom_solver.bounds.tree.tableau import Tableau
from ringgroom_solver.core import Floats, Ints
from ringgroom_solver.engine import Run

AT_LEAST, AT_MOST = 1, -1

_LEAST_NEW_PATTERNS, _NEW_PATTERNS_PER_ROW = 30, 1.0  # in a round, for each line
_PLACES_PER_ROW = 3.0
_ACCURACY = 0.4  # of the way from the LP's value to the target, which may be left unproved
_MOST_IGNORED_YIELD, _LEAST_IGNORED_YIELD = 0.01, 1e-5
_PIVOT_TOLERANCE = 1e-7
_TIE_BREAK = 1e-6  # added to each price, so that patterns fill their spare room
_ROUNDS_BEFORE_SMOOTHING, _SMOOTHING, _MOST_ROUNDS = 8, 0.4, 500
_WORK_PER_ROUND, _WORK_PER_CELL, _WORK_PER_STEP = 2.2e-4, 1.7e-10, 7e-9


@dataclass(eq=False)
class Case:
    """The plans that keep some counts within limits. The LP has a row for each, after the bundles.

    Attributes:
        sets: For each line, the node sets that such a plan can have if it meets the target.
        value: Of the LP's last solution.
        bound: Proved, for the plans that have only those sets.
        solved_for: The target at which the LP was solved.
    """

    lp: Tableau
    counts: Ints
    signs: Floats
    sets: list[Ints]
    value: float = 0.0
    bound: float = 0.0
    solved_for: int | None = None
    is_root: bool = False  # its duals move so far that each round must price every set

    @classmethod
    def of_every_plan(cls, rows: Rows, sets: list[Ints]) -> "Case":
        places = int(_PLACES_PER_ROW * len(rows.needs)) + _new_patterns(rows) * len(sets)
        prices = rows.adm_cost * (0.2 + 2 * rows.capacities)
        lp = Tableau.start(rows.needs[: rows.bundle_rows].copy(), prices, places)
        return cls(lp, np.zeros((0, len(Count._fields)), np.int64), np.zeros(0), sets)

    def copy(self) -> "Case":
        return Case(self.lp.copy(), self.counts, self.signs, self.sets, self.value)

    def limited(self, count: Count, sign: int, limit: int, price: float) -> "Case":
        """The part with `AT_LEAST` or `AT_MOST` so many. `price` is a guess at the row's dual."""
        counts = np.vstack([self.counts, count])
        entries = are_counted(self.lp.key, counts[-1:])[:, 0] & (self.lp.key > 0)
        lp = self.lp.with_row(sign * entries.astype(float), sign * limit, price)
        return Case(lp, counts, np.append(self.signs, sign), self.sets, self.value)


def _new_patterns(rows: Rows) -> int:
    return max(_LEAST_NEW_PATTERNS, int(_NEW_PATTERNS_PER_ROW * rows.bundle_rows / len(rows.lines)))


class _Found(NamedTuple):
    """New columns."""

    entries: Floats
    costs: Floats
    keys: Ints


class CaseSolver:
    """Working space for one thread.

    A pattern's *yield* is its worth at some duals over its cost. If none yields more than y, a plan
    costs at least what its rows' needs are worth, over y (Farley's bound). For the same reason, a
    set that falls further short of y than the target leaves room for is in no plan of the case.
    """

    def __init__(self, rows: Rows) -> None:
        self._rows = rows
        self._pricers = [
            new_pricer(one.bundles, line_bits(at)) for at, one in enumerate(rows.lines)
        ]
        self._tie_break = _TIE_BREAK * rows.adm_cost * rows.capacities

    def rules_out(self, run: Run, case: Case, target: int, accuracy: float = _ACCURACY) -> bool:
        """Whether no plan of the case costs `target` or less. If so, `case` is of no more use."""
        if target < self._rows.cheapest:
            return True
        lp, bundles = case.lp, self._rows.bundle_rows
        found, duals = _Found(np.zeros((0, len(lp.needs))), np.zeros(0), lp.basis[:0]), lp.duals
        tolerance = _PIVOT_TOLERANCE * self._rows.adm_cost
        for done in range(_MOST_ROUNDS):
            run.charge(_WORK_PER_CELL * lp.optimize(*found, tolerance))
            case.value = float(lp.duals @ lp.needs)
            # When progress is slow, the duals are swinging between extremes (Wentges's remedy).
            is_smoothed = done > _ROUNDS_BEFORE_SMOOTHING and len(found.keys) > 0
            duals = lp.duals + (duals - lp.duals) * (_SMOOTHING * is_smoothed)
            duals[:bundles] += self._tie_break
            worth = float(duals @ lp.needs - ROUNDING_MARGIN * (duals @ np.abs(lp.needs)))
            ignored = min(_MOST_IGNORED_YIELD, accuracy * (1 - worth / target))
            least_yield = max(worth / target * (1 - 1e-6), 1 + max(ignored, _LEAST_IGNORED_YIELD))
            found, worths = self._price(run, case, duals, least_yield)
            if worths is not None and self._prove(case, duals, worth, worths, target):
                return True
            artificials = lp.artificials_in_use()
            is_priced_out = not len(found.keys) and not is_smoothed
            is_close = case.value - case.bound < accuracy * (target - case.value)
            is_solved = worths is not None and (is_priced_out or is_close) and not len(artificials)
            if is_solved:
                break
            if run.should_stop():
                return False
            if case.value < target or is_priced_out:
                lp.cost[artificials] *= 2
        case.solved_for = target
        return False

    def _price(
        self, run: Run, case: Case, duals: Floats, least_yield: float
    ) -> tuple[_Found, list[Floats] | None]:
        """New columns, and if every set was priced, a bound on the worth of each."""
        bundles, worths, parts, is_complete = self._rows.bundle_rows, [], [], True
        priced = np.flatnonzero(duals[bundles:])
        counts = case.counts[priced], (duals[bundles:] * case.signs)[priced]
        for index, (line, sets) in enumerate(zip(self._rows.lines, case.sets, strict=True)):
            prices = Prices(line.load_prices(duals), *counts)
            pool, worth = (
                new_pool(bundles, _new_patterns(self._rows), least_yield),
                np.empty(len(sets)),
            )
            is_done, steps = price_sets(
                self._pricers[index], prices, sets, case.is_root, worth, pool
            )
            run.charge(_WORK_PER_ROUND + _WORK_PER_STEP * steps)
            worths.append(worth)
            is_complete &= is_done
            nodes = pool.nodes[pool.nodes != 0]
            keys = nodes | line_bits(index)
            carried = line.bundle_entries(pool.shares[pool.nodes != 0])
            entries = np.hstack([carried, are_counted(keys, case.counts) * case.signs])
            parts.append(_Found(entries, line.bundles.cost[np.bitwise_count(nodes)], keys))
        found = _Found(*map(np.concatenate, zip(*parts, strict=True)))
        return found, (worths if is_complete else None)

    def _prove(
        self, case: Case, duals: Floats, worth: float, worths: list[Floats], target: int
    ) -> bool:
        """Rule out the case, or else drop the sets that it cannot use and put the best first."""
        lines = zip(self._rows.lines, case.sets, strict=True)
        costs = [line.bundles.cost[np.bitwise_count(sets)] for line, sets in lines]
        top_yield = max((w / cost).max(initial=0) for w, cost in zip(worths, costs, strict=True))
        top_yield += ROUNDING_MARGIN * (top_yield + duals.sum() / self._rows.cheapest + 1)
        case.bound = max(case.bound, worth / top_yield)
        room, kept = top_yield * target - worth, []
        if room < 0:
            return True
        for sets, its_worth, cost in zip(case.sets, worths, costs, strict=True):
            shortfall = top_yield * cost - its_worth
            order = np.flatnonzero(~(shortfall > room))
            rank = np.fmin(np.sqrt(shortfall[order] / self._rows.adm_cost) * 100, 255)
            kept.append(sets[order[np.argsort(rank.astype(np.uint8), kind="stable")]])  # by radix
        case.sets = kept
        return False
