"""The tree search, by levels: each proves that no plan meets a target, or finds one that does.

A low target rules out most cases and most node sets, so each level is many times smaller than
the next, and starting afresh wastes little. The bound rises with each. Within a level the search
is mostly depth first, so memory stays small and any number of threads can share the stack.
"""

import math
import threading

import numpy as np

from ringgroom_solver.bounds.offers import offers_of
from ringgroom_solver.bounds.patterns.bound import has_patterns, report_within
from ringgroom_solver.bounds.patterns.rows import Rows
from ringgroom_solver.bounds.quick import QuickBounds
from ringgroom_solver.bounds.tree.branching import Brancher
from ringgroom_solver.bounds.tree.cases import Case, CaseSolver
from ringgroom_solver.bounds.tree.counts import MOST_NODES
from ringgroom_solver.bounds.tree.diving import Diver
from ringgroom_solver.bounds.tree.leaves import Fill, Leaf
from ringgroom_solver.bounds.tree.root import root_case
from ringgroom_solver.bounds.tree.targets import Targets
from ringgroom_solver.engine import Incumbent, Run, Verdict, supports
from ringgroom_solver.model import (
    FREE_POSITIONS,
    RESTRICTIONS,
    Architecture,
    Demand,
    Feature,
    Options,
    Problem,
    Ring,
)

_MOST_SETS = 140_000  # on all lines together
_MOST_BUNDLES = 400
_ROOT_ACCURACY = 0.05  # of an ADM
_MOST_CASES_TO_CHOOSE_FROM = 100
_POLL_SECONDS = 0.02


class PatternTree:
    """One search, on which any threads may `work`, at any times, until it is over.

    It ignores baselines and reservations, which only rule plans out, and leaves the positions of
    slots to `fill`. So its bounds hold with those, but it stops at a leaf that is undecidable.
    """

    def __init__(self, run: Run, fill: Fill) -> None:
        self.work = supports(Feature.PRICES, *RESTRICTIONS, *FREE_POSITIONS)(self._work)
        self._fill, self._best, self._turn = fill, run.best, threading.Condition()
        self._level: int | None = None
        quick, offers = QuickBounds(run.problem), offers_of(run)
        self.nodes = np.count_nonzero(quick.node_adms)
        is_small = self.nodes <= MOST_NODES and len(offers) << self.nodes <= _MOST_SETS
        self.is_over = not (is_small and self.work.suits(run) and has_patterns(quick, offers))
        if self.is_over:
            return
        self._rows = rows = Rows(quick, offers)
        self.is_over = rows.bundle_rows > _MOST_BUNDLES
        limit = run.problem.ring.max_wavelengths or math.inf
        wavelengths = min(limit, len(run.problem.circuits.size))
        self._most = int(wavelengths * max(line.bundles.cost[-1] for line in rows.lines))
        self._brancher, self._targets = Brancher(rows), Targets(rows.adm_cost)
        self._root: Case | None = None
        self._stack: list[Case | Leaf] = []
        self._busy, self._cases, self._seconds = 0, 0, 0.0
        self._diver = Diver(rows, fill)

    @property
    def is_under_way(self) -> bool:
        return self._level is not None and not self.is_over

    @property
    def gap_in_adms(self) -> float:
        return (self._highest + 1 - self._best.bound / self._rows.unit) / self._rows.adm_cost

    @property
    def _highest(self) -> int:
        """The highest target of any use."""
        score = self._best.score
        return self._most if score is None else (score.first - 1) // self._rows.unit

    def _work(self, run: Run, seconds: float = math.inf) -> None:
        """Report bounds and plans, for about so long, or until the run or the search is over."""
        solver, ends = None if self.is_over else CaseSolver(self._rows), run.elapsed + seconds
        while solver and not self.is_over and run.elapsed < ends and not run.should_stop():
            with self._turn:
                if self.is_over:  # another thread ended it while this one waited
                    return
                if not self._stack and self._busy:
                    self._turn.wait(_POLL_SECONDS)
                    continue
                if not self._stack:
                    self._next_level(run, solver)
                    continue
                task, self._busy = self._stack.pop(), self._busy + 1
            began, parts = run.elapsed, [task]
            try:
                parts = self._do(run, solver, task)
            finally:
                self._put_back(parts, run.elapsed - began)

    def _put_back(self, tasks: list[Case | Leaf], seconds: float) -> None:
        with self._turn:
            for task in tasks:  # a leaf that has had a try waits for everything else
                is_slow = isinstance(task, Leaf) and task.tries > 0
                self._stack.insert(0 if is_slow else len(self._stack), task)
            self._busy, self._cases = self._busy - 1, self._cases + 1
            self._seconds += seconds
            self._diver.earn(seconds)
            if not tasks:
                self._bring_best_to_top()
            self._turn.notify_all()

    def _bring_best_to_top(self) -> None:
        """After a dead end, go on where a plan is likeliest, while that takes little memory."""
        cases = [(one.value, at) for at, one in enumerate(self._stack) if isinstance(one, Case)]
        if 0 < len(cases) < _MOST_CASES_TO_CHOOSE_FROM:
            self._stack.append(self._stack.pop(min(cases)[1]))

    def _next_level(self, run: Run, solver: CaseSolver) -> None:
        unit, highest = self._rows.unit, self._highest
        if self._root is None:
            self._root = root = root_case(run, self._rows, highest)
            gap = max(highest - self._best.bound / unit, self._rows.adm_cost)
            accuracy = _ROOT_ACCURACY * self._rows.adm_cost / gap
            is_out = solver.rules_out(run, root, highest, accuracy)
            proved = highest + 1 if is_out else min(math.ceil(root.bound), highest + 1)
        else:
            assert self._level is not None
            proved = min(self._level, highest) + 1
            self._targets.record(self._cases, self._seconds)
        report_within(run, proved * unit, self._most * unit)
        self._level = self._targets.next(-(-self._best.bound // unit), highest, run.remaining)
        self.is_over |= self._level is None or proved > highest
        self._stack, self._cases, self._seconds = [self._root.copy()], 0, 0.0

    def _do(self, run: Run, solver: CaseSolver, task: Case | Leaf) -> list[Case | Leaf]:
        """What is left of a task after one step, with the part to do first last."""
        assert self._level is not None
        target = min(self._level, self._highest)
        if isinstance(task, Leaf):
            return [*self._try_leaf(run, task)] if task.cost <= target else []
        if task.solved_for != target:
            return [] if solver.rules_out(run, task, target) else [task]
        assert self._root is not None
        seconds = self._diver.dive_if_due(run, solver, (task, target), (self._root, self._highest))
        self._seconds -= seconds  # they say nothing of the level's size
        if target > self._highest:
            return [task]
        parts = self._brancher.divide(run, solver, task, target)
        if parts is not None:
            return [*sorted(parts, key=lambda part: -part.value)]
        leaf = Leaf.of(task, self._rows)
        return [*leaf.rest_of(task, self._rows.adm_cost), leaf]

    def _try_leaf(self, run: Run, leaf: Leaf) -> list[Leaf]:
        verdict = leaf.try_to_fill(run, self._rows, self._fill)
        if verdict is Verdict.REFUTED or leaf.cost > self._highest:
            return []
        self.is_over |= verdict is Verdict.UNDECIDABLE
        self._diver.unfilled = leaf = leaf._replace(tries=leaf.tries + 1)
        return [leaf]


def warm_up() -> None:
    """Run each compiled loop once."""
    problem = Problem(Ring("AB", Architecture.UPSR), [Demand("warm-up", "A", "B")])
    run = Run(Incumbent(problem, None, None), Options(work_limit=1), lambda: False)
    PatternTree(run, lambda *_: Verdict.UNDECIDABLE).work(run)
