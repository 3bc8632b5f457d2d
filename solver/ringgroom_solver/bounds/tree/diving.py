"""Plans that the annealing misses: fix the node sets that the LP is surest of, one at a time."""

import math

import numpy as np

from ringgroom_solver.bounds.patterns.rows import Rows
from ringgroom_solver.bounds.tree.branching import LEAST_FRACTION, wavelengths_of
from ringgroom_solver.bounds.tree.cases import AT_LEAST, Case, CaseSolver
from ringgroom_solver.bounds.tree.counts import NODE_BITS, Count
from ringgroom_solver.bounds.tree.leaves import Fill, Leaf
from ringgroom_solver.engine import Run, Verdict

_SECOND_THOUGHTS = 1  # how many times a dive may take the next best set instead
_NOISE = 1.5
_DIVING = 0.4  # seconds, times the root of the tree's
_EAGERNESS = 3  # times that, for a leaf that is found already
_MOST_TRIES = 2


class Diver:
    """Spends a falling share of the tree's time on plans. Threads may share one.

    Attributes:
        unfilled: A leaf that was out of time, and gets another try in place of a dive.
    """

    def __init__(self, rows: Rows, fill: Fill) -> None:
        self.unfilled: Leaf | None = None
        self._rows, self._fill = rows, fill
        self._dives, self._spent, self._earned = 0, 0.0, 0.0

    def earn(self, seconds: float) -> None:
        self._earned += seconds

    def dive_if_due(self, run: Run, solver: CaseSolver, *starts: tuple[Case, int]) -> float:
        """From each case in turn, with its target. Returns the seconds taken."""
        if self._spent > _DIVING * math.sqrt(self._earned) * (_EAGERNESS if self.unfilled else 1):
            return 0.0
        began, self._dives = run.elapsed, self._dives + 1
        leaf, self.unfilled = self.unfilled, None
        if leaf is None or leaf.tries >= _MOST_TRIES or leaf.cost > max(one[1] for one in starts):
            case, target = starts[self._dives % len(starts)]
            whole = dive(run, solver, case, target, self._rows.adm_cost)
            leaf = Leaf.of(whole, self._rows) if whole else None
        verdict = leaf and leaf.try_to_fill(run, self._rows, self._fill)
        if leaf and verdict is Verdict.OUT_OF_TIME and leaf.tries + 1 < _MOST_TRIES:
            self.unfilled = leaf._replace(tries=leaf.tries + 1)
        self._spent += run.elapsed - began
        return run.elapsed - began


def dive(run: Run, solver: CaseSolver, case: Case, target: int, adm_cost: float) -> Case | None:
    """A part of a solved case whose LP meets the target with whole wavelengths, if one is met."""
    stack: list[tuple[Case, tuple[int, ...], int]] = [(case, (), _SECOND_THOUGHTS)]
    while stack and not run.should_stop():
        case, fixed, second_thoughts = stack.pop()
        if fixed:
            price = 2 * (target - case.value) + adm_cost / 5
            case = case.limited(Count.exactly(fixed[-1]), AT_LEAST, fixed.count(fixed[-1]), price)
            if solver.rules_out(run, case, target):
                continue
        keys, amounts = wavelengths_of(case)
        if np.abs(amounts - amounts.round()).max(initial=0) <= LEAST_FRACTION:
            return case
        unfixed = amounts - (keys[:, None] == fixed).sum(axis=1)
        # A large set settles much, and the small ones are easily fitted round it.
        merit = unfixed * np.bitwise_count(keys & NODE_BITS) ** 2.0
        order = np.argsort(-merit * run.rng.uniform(1, _NOISE, len(keys)))[: second_thoughts + 1]
        for rank, choice in reversed([*enumerate(order[unfixed[order] > LEAST_FRACTION])]):
            stack.append((case, (*fixed, int(keys[choice])), second_thoughts - rank))
    return None
