"""How a case is divided: on the count that the LP looks least able to round for nothing."""

import math

import numpy as np

from ringgroom_solver.bounds.patterns.rows import Rows
from ringgroom_solver.bounds.tree.cases import AT_LEAST, AT_MOST, Case, CaseSolver
from ringgroom_solver.bounds.tree.counts import Count, are_counted, are_of_one_node, usual_counts
from ringgroom_solver.core import Floats, Ints
from ringgroom_solver.engine import Run

LEAST_FRACTION = 0.01
# From a fit of the gains of thousands of trial branches. A part gains about its rounding, over
# the root of the ease with which the LP moves the count, and less if that is not one node's count.
_OTHER_THAN_A_NODE = 0.6
_EASE_POWER = 0.45
_COST_OF_AN_EDGE = 0.002  # of an ADM, for each unit of its length
_MOST_CONSIDERED = 40
_OVERSHOOT = 1.2  # a new row's first price would add this share of what the part has to gain
_WORK_PER_DIVISION, _WORK_PER_PART = 8e-4, 2e-4


class Brancher:
    def __init__(self, rows: Rows) -> None:
        most_adms, self._adm_cost = len(rows.lines[0].bundles.cost) - 1, rows.adm_cost
        self._counts = usual_counts(len(rows.nodes), most_adms, len(rows.lines))
        self._weights = np.where(are_of_one_node(self._counts), 1, _OTHER_THAN_A_NODE)

    def divide(self, run: Run, solver: CaseSolver, case: Case, target: int) -> list[Case] | None:
        """The parts that are not ruled out, solved. None if the LP has whole wavelengths."""
        run.charge(_WORK_PER_DIVISION)
        if (choice := self._best_usual_count(case) or _least_whole_set(case)) is None:
            return None
        (count, total), parts = choice, []
        to_gain = max(target - case.value, 0) + self._adm_cost / 10
        for sign, limit in ((AT_MOST, math.floor(total)), (AT_LEAST, math.ceil(total))):
            run.charge(_WORK_PER_PART)
            part = case.limited(count, sign, limit, _OVERSHOOT * to_gain / abs(total - limit))
            if not solver.rules_out(run, part, target):
                parts.append(part)
        return parts

    def _best_usual_count(self, case: Case) -> tuple[Count, float] | None:
        """Both parts must gain for the tree to be small, so their gains are multiplied."""
        keys, amounts = case.lp.patterns_in_use()
        totals = np.einsum("i,ij", amounts, are_counted(keys, self._counts))
        down, up = totals % 1, -totals % 1
        promise = self._weights**2 * down * up * (np.minimum(down, up) > LEAST_FRACTION)
        choices = np.argsort(-promise, kind="stable")[:_MOST_CONSIDERED]
        if not len(choices := choices[promise[choices] > 0]):
            return None
        entries = are_counted(case.lp.key, self._counts[choices]) & (case.lp.key > 0)[:, None]
        ease = case.lp.ease_of_moving(entries, self._adm_cost, _COST_OF_AN_EDGE)
        best = choices[np.argmax(promise[choices] / ease.prod(axis=0) ** _EASE_POWER)]
        return Count(*self._counts[best]), totals[best]


def _least_whole_set(case: Case) -> tuple[Count, float] | None:
    keys, amounts = wavelengths_of(case)
    fractions = np.abs(amounts - amounts.round())
    if fractions.max(initial=0) <= LEAST_FRACTION:
        return None
    return Count.exactly(int(keys[fractions.argmax()])), amounts[fractions.argmax()]


def wavelengths_of(case: Case) -> tuple[Ints, Floats]:
    """Each key in the LP's solution, and how many wavelengths have it."""
    keys, amounts = case.lp.patterns_in_use()
    keys, index = np.unique(keys, return_inverse=True)
    return keys, np.bincount(index, amounts).astype(float)
