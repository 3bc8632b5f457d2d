"""How a case is divided: on the count whose past branches moved the LP most (pseudo-costs)."""

import math

import numpy as np

from ringgroom_solver.bounds.patterns.rows import Rows
from ringgroom_solver.bounds.tree.cases import AT_LEAST, AT_MOST, Case, CaseSolver
from ringgroom_solver.bounds.tree.counts import Count, are_counted, usual_counts
from ringgroom_solver.core import Floats, Ints
from ringgroom_solver.engine import Run

LEAST_FRACTION = 0.01
_USUAL_GAIN = 0.3  # of an ADM
_MOST_TRIED, _MOST_CONSIDERED = 4, 8
_WORTH_TRYING = 0.6  # of the best score so far, for a count that has no history
_RULED_OUT = 1.2  # the gain of a part that is ruled out, as a share of what it had to gain
_WORK_PER_DIVISION, _WORK_PER_PART = 3e-4, 2e-4


class Brancher:
    """Threads may share one. They can only blur its estimates."""

    def __init__(self, rows: Rows) -> None:
        most_adms, self._adm_cost = len(rows.lines[0].bundles.cost) - 1, rows.adm_cost
        self._counts, self._family = usual_counts(len(rows.nodes), most_adms, len(rows.lines))
        self._gains = np.zeros((len(self._counts), 2))  # for each unit of rounding, down and up
        self._trials = np.zeros(len(self._counts))

    def divide(self, run: Run, solver: CaseSolver, case: Case, target: int) -> list[Case] | None:
        """The parts that are not ruled out, solved. None if the LP has whole wavelengths."""
        run.charge(_WORK_PER_DIVISION)
        keys, amounts = case.lp.patterns_in_use()
        totals = np.einsum("i,ij", amounts, are_counted(keys, self._counts))
        if len(fractional := np.flatnonzero(np.abs(totals - totals.round()) > LEAST_FRACTION)):
            return self._divide_on_best(run, solver, case, target, fractional, totals[fractional])
        keys, amounts = wavelengths_of(case)
        fractions = np.abs(amounts - amounts.round())
        if fractions.max(initial=0) <= LEAST_FRACTION:
            return None
        count, total = Count.exactly(int(keys[fractions.argmax()])), amounts[fractions.argmax()]
        return [part for part in self._parts(run, solver, case, target, count, total) if part]

    def _divide_on_best(
        self, run: Run, solver: CaseSolver, case: Case, target: int, choices: Ints, totals: Floats
    ) -> list[Case]:
        rounding = np.column_stack([totals % 1, -totals % 1])
        expected = self._expected_gains(choices) * rounding
        to_gain = max(target - case.value, 0) + 1e-3 * self._adm_cost
        scores = _score(expected, to_gain) + 1e-3 * expected.prod(axis=1)
        best, best_score, tried = [], -math.inf, 0
        for at in np.argsort(-scores, kind="stable")[:_MOST_CONSIDERED]:
            choice = choices[at]
            if tried and (self._trials[choice] or scores[at] < _WORTH_TRYING * best_score):
                continue
            parts = self._parts(run, solver, case, target, Count(*self._counts[choice]), totals[at])
            gains = np.maximum(expected[at], _RULED_OUT * to_gain)
            for side, part in enumerate(parts):
                if part:
                    gains[side] = min(max(part.value - case.value, 0), to_gain)
            self._gains[choice] += gains / rounding[at]
            self._trials[choice] += 1
            tried += 1
            if not any(parts) or _score(gains, to_gain) > best_score:
                best, best_score = parts, float(_score(gains, to_gain))
            if tried == _MOST_TRIED or not all(parts) or run.should_stop():
                break
        return [part for part in best if part]

    def _expected_gains(self, choices: Ints) -> Floats:
        """Each count's average, drawn towards that of its family while it has little history."""
        sums = np.column_stack([np.bincount(self._family, side) for side in self._gains.T])
        trials = np.bincount(self._family, self._trials)[:, None]
        usual = ((sums + _USUAL_GAIN * self._adm_cost) / (trials + 1))[self._family[choices]]
        expected: Floats = (self._gains[choices] + usual / 2) / (self._trials[choices, None] + 0.5)
        return expected

    def _parts(
        self, run: Run, solver: CaseSolver, case: Case, target: int, count: Count, total: float
    ) -> list[Case | None]:
        """With the count rounded down, and up. A part that is ruled out is None."""
        parts = []
        for sign, limit in ((AT_MOST, math.floor(total)), (AT_LEAST, math.ceil(total))):
            run.charge(_WORK_PER_PART)
            to_gain = max(target - case.value, 0) + self._adm_cost / 10
            part = case.limited(count, sign, limit, _RULED_OUT * to_gain / abs(total - limit))
            parts.append(None if solver.rules_out(run, part, target) else part)
        return parts


def _score(gains: Floats, to_gain: float) -> Floats:
    """Both parts must gain for the tree to be small, and neither needs more than `to_gain`."""
    score: Floats = (np.minimum(gains, _RULED_OUT * to_gain) + 0.02 * to_gain).prod(axis=-1)
    return score


def wavelengths_of(case: Case) -> tuple[Ints, Floats]:
    """Each key in the LP's solution, and how many wavelengths have it."""
    keys, amounts = case.lp.patterns_in_use()
    keys, index = np.unique(keys, return_inverse=True)
    return keys, np.bincount(index, amounts).astype(float)
