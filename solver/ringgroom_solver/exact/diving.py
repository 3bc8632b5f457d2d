"""An LP relaxation, its bound, and the dive from it to an integer solution."""

import math

import numpy as np

from ringgroom_solver.core import Floats, Ints
from ringgroom_solver.engine import Run
from ringgroom_solver.exact.flows import TOLERANCE
from ringgroom_solver.model import tie_break_of
from ringgroom_solver.programs import Goal, Outcome, Program, optimize, round_up

LARGE = 5000  # columns, from which the barrier method is several times quicker than the simplex
_TIE_BREAK = 1e-3
_NOISE = 0.05


class Relaxation:
    """A program's LP, with the other measure as a tie-break. Construction solves it.

    Attributes:
        outcome: How that solve ended.
        values: Its solution.
        bound: A proved bound on the goal's measure, even if the run ended the solve early.
    """

    def __init__(self, run: Run, program: Program, goal: Goal) -> None:
        self._upper, self._costs = program.upper, program.costs[goal.measure]
        self._columns = np.arange(len(self._upper), dtype=np.int32)
        self._other_costs = program.costs[tie_break_of(goal.measure)]
        self._lp = lp = program.load(self._costs + _TIE_BREAK * self._other_costs, goal.limits)
        lp.setOptionValue("presolve", "off")
        if len(self._columns) >= LARGE:
            lp.setOptionValue("solver", "ipx")
        self.outcome = optimize(lp, run)
        lp.setOptionValue("solver", "simplex")
        self.values, self._root_basis = self._values(), lp.getBasis()
        if self.outcome == Outcome.kOptimal:
            self._set_tie_break(0)
            optimize(lp, run)
        solution = lp.getSolution()
        self.bound = 0
        if solution.dual_valid:
            duals = np.array(solution.row_dual)
            self.bound = program.proved_bound(goal.measure, goal.limits, duals)

    def is_best_in_both(self, values: Floats) -> bool:
        """Whether the LP rules out a solution that ties with this one and wins the tie-break."""
        excess = (self._costs / _TIE_BREAK + self._other_costs) @ (values - self.values)
        return bool(excess < 1 - TOLERANCE)

    def dive(self, run: Run, first: Ints, breaks_ties: bool) -> Floats | None:
        """Round one column at a time, those in `first` first, to an integer solution.

        A column goes up, unless that lifts the LP past the bound: then it goes the cheaper way.
        Each dive differs a little. There is no solution if it meets a dead end or the run stops.
        """
        self._set_tie_break(_TIE_BREAK * breaks_ties)
        self._lp.setBasis(self._root_basis)
        priority = _NOISE * run.rng.random(len(self._columns))
        priority[first] += 1
        lower, upper = np.zeros_like(self._upper), self._upper.copy()
        values, target = self.values, float(self.bound)
        while target < math.inf:
            whole = np.floor(values + TOLERANCE)
            fractional = np.flatnonzero(values - whole > TOLERANCE)
            if not len(fractional):
                return whole
            if run.should_stop():
                break
            column = fractional[np.argmax((values - whole + priority)[fractional])]
            ranges = [(whole[column] + 1, upper[column]), (lower[column], whole[column])]
            tried = []
            for lower[column], upper[column] in ranges:
                tried.append(self._solve(run, lower, upper))
                if tried[-1][0] <= target:
                    break
            choice = min(range(len(tried)), key=lambda index: tried[index][0])
            lower[column], upper[column] = ranges[choice]
            target, values = max(target, tried[choice][0]), tried[choice][1]
        return None

    def _solve(self, run: Run, lower: Floats, upper: Floats) -> tuple[float, Floats]:
        self._lp.changeColsBounds(len(lower), self._columns, lower, upper)
        is_solved = optimize(self._lp, run) == Outcome.kOptimal
        values = self._values()
        return round_up(float(self._costs @ values)) if is_solved else math.inf, values

    def _set_tie_break(self, weight: float) -> None:
        costs = self._costs + weight * self._other_costs
        self._lp.changeColsCost(len(costs), self._columns, costs)

    def _values(self) -> Floats:
        return np.array(self._lp.getSolution().col_value)
