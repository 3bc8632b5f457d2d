"""The search for a programme of windows.

The best plan for one window after another soon stalls. So from the most promising programmes so
far, this plans several windows at once and cuts the migration into windows. At the last it heads
for an end state that was planned with no regard for moves, from programmes of several lengths.
"""

import math
import threading
from collections.abc import Iterator
from dataclasses import replace

from ringgroom_solver import bounds, search
from ringgroom_solver.engine import Incumbent, Run
from ringgroom_solver.migration import first_window, shortcut_window
from ringgroom_solver.model import Baseline, Plan, StopReason
from ringgroom_solver.planning.programme import Programme
from ringgroom_solver.planning.strategy import run_default

# A *stride* is the windows that move about a tenth of the circuits, and at least one.
_STRIDES = 10
_HORIZON, _ADVANCE = 4, 2  # strides that are planned at once, and passed before planning again
_GREEDY_STRIDES = 3
_LASTING_GAIN = 3  # windows for which a lower count is expected to last
_GAP_THAT_GUIDES = 0.08  # above this, the ring is too tight for the budget model to be of help
_SEARCH_SHARE, _PROPOSALS_SHARE, _TAKING_BACK_SHARE = 0.75, 0.4, 0.1
_MOST_SECONDS_A_CIRCUIT = 0.01
_SECONDS_TO_REFIT_A_MOVE = 3e-4
_WORK_PER_WINDOW = 3  # times that of reporting a plan


class Lookahead:
    """Keeps the best complete programme, and for each length the one most worth extending."""

    def __init__(self, root: Programme) -> None:
        self.best: Programme | None = None
        self.bounds: dict[int, int] = {}  # by move budget
        self.opening_cut_short: StopReason | None = None
        self._root = root
        self._lock = threading.Lock()
        self._by_length = {0: root} if root.request.in_service.all() else {}
        circuits = len(root.request.in_service)
        self._span = max(min(math.ceil(circuits / root.moves_per_window), root.max_windows), 1)
        self.stride = max(round(circuits / root.moves_per_window / _STRIDES), 1)

    def open(self, run: Run, *, retires: bool) -> Incumbent:
        """Plan the first window alone. It has to turn up the new circuits, if there are any."""
        root = self._root
        start = replace(root.now, max_moves=root.next_moves, retire=root.request.retire * retires)
        best = Incumbent(run.problem, start, None)
        ended = run_default(run.trial(best, run.remaining))
        self.opening_cut_short = None if ended is StopReason.PROVED else ended
        self._note_bound(best)
        if best.plan is not None:
            only = root.then(best.plan.legs, best.plan)
            assert only is not None
            self._consider(only)
        return best

    def extend(self, run: Run) -> None:
        """Go through the lengths in turn, until the time is up or there is no more to gain."""
        length, horizon, step = (
            min(self._by_length, default=0),
            _HORIZON,
            _ADVANCE * self.stride,
        )
        is_guided = True
        while (programme := self._by_length.get(length)) and not run.should_stop():
            if not programme.moves_left:
                return
            per_window, evicted = programme.moves_per_window, int(programme.now.evicted.sum())
            turns_left = min(self._span - length, programme.moves_left // per_window) // step
            seconds = _SEARCH_SHARE * run.remaining / max(turns_left, 2)
            windows = max(horizon * self.stride, math.ceil(evicted / per_window))
            gap = self._plan_ahead(run, seconds, programme, windows, is_guided)
            is_guided &= gap <= _GAP_THAT_GUIDES
            if longer := [one for one in list(self._by_length) if one > length]:
                length, horizon = min(length + step, max(longer)), _HORIZON
            elif horizon < _STRIDES:
                horizon *= 2
            else:
                return

    def go_greedily(self, run: Run) -> None:
        """While much is left to free, the best plan for each window alone is hard to beat.

        This may run beside `extend`.
        """
        length = 1
        for turns_left in range(_GREEDY_STRIDES, 0, -1):
            programme = self._by_length.get(length)
            if programme is None or not programme.moves_left or run.should_stop():
                return
            self._plan_ahead(run, run.remaining / turns_left, programme, self.stride, True)
            length += self.stride

    def head_for(self, run: Run, goal: Plan) -> None:
        """Try to reach a plan as good as `goal` from programmes of several lengths."""
        lengths = sorted(self._by_length)
        reached = len(self.best.windows) if self.best else 0
        order = [min(reached, self._span), *lengths[-1:], *lengths[:: -_ADVANCE * self.stride], 0]
        starts = [self._by_length[one] for one in dict.fromkeys(order) if one in lengths]
        for programme in starts:
            if run.should_stop():
                return
            best = _fitted(run, programme.now, goal, _TAKING_BACK_SHARE * run.remaining)
            if best.score is not None and best.score.first < _standing(programme):
                self._follow(run, programme, best)

    def _plan_ahead(
        self, run: Run, seconds: float, programme: Programme, windows: int, is_guided: bool
    ) -> float:
        """Returns the gap that is left. If `is_guided`, the budget model proposes ADMs."""
        moves = min(windows * programme.moves_per_window, programme.moves_left)
        best = Incumbent(run.problem, replace(programme.now, max_moves=moves), None)
        trial = run.trial(best, min(seconds, _MOST_SECONDS_A_CIRCUIT * len(programme.now.fixed)))
        trial.finish = search.take_short_arcs
        # The furthest plan already known that is within reach is the one to beat.
        so_far = len(programme.windows)
        for length in range(so_far + windows, so_far - 1, -self.stride):
            if (known := self._by_length.get(length)) and trial.report_plan(known.now.legs):
                break
        if is_guided:
            proposing = trial.stage("", _PROPOSALS_SHARE * trial.remaining)
            bounds.budget_bound(proposing, search.do_without)
        search.spend_moves(trial)
        if not programme.windows:
            self._note_bound(best)
        if best.score is not None and best.score.first < _standing(programme):
            _take_back_moves(run, best, _TAKING_BACK_SHARE * trial.elapsed)
            self._follow(run, programme, best)
        return best.gap

    def _follow(self, run: Run, programme: Programme, best: Incumbent) -> None:
        assert best.plan is not None
        for takes_shortcuts in (False, True):
            for longer in _windows_towards(run, programme, best.plan, takes_shortcuts):
                self._consider(longer)

    def _consider(self, programme: Programme) -> None:
        with self._lock:
            rival = self._by_length.get(len(programme.windows), programme)
            self._by_length[len(programme.windows)] = min(rival, programme, key=self._promise)
            if programme.is_complete:
                self.best = min(self.best or programme, programme, key=self._merit)

    def _promise(self, programme: Programme) -> tuple[int, ...]:
        left = int(programme.now.evicted.sum()) if programme.request.retire else 0
        return (
            left,
            programme.outages,
            programme.area(len(programme.windows) + _LASTING_GAIN * self.stride),
        )

    def _merit(self, programme: Programme) -> tuple[int, ...]:
        """No saving is worth an outage. Then the best end, early gains, and the least work."""
        windows = programme.windows
        moves = sum(one.score.moves for one in windows)
        return programme.outages, windows[-1].value, programme.area(self._span), len(windows), moves

    def _note_bound(self, best: Incumbent) -> None:
        if best.baseline and best.baseline.max_moves is not None and not best.baseline.retire:
            budget = best.baseline.max_moves
            self.bounds[budget] = max(self.bounds.get(budget, 0), best.bound)


def _standing(programme: Programme) -> float:
    """The first measure of leaving the ring as it is, which ADMs to retire forbid."""
    score = programme.now.score(programme.now.legs)
    return math.inf if score is None else score.first


def _windows_towards(
    run: Run, programme: Programme, target: Plan, takes_shortcuts: bool
) -> Iterator[Programme]:
    while programme.next_moves and not run.should_stop():
        now, moves = programme.now, programme.next_moves
        if not (left := int(now.moved(target.legs).sum())):
            return
        run.charge(_WORK_PER_WINDOW * run.reporting_cost)
        longer = programme.then(first_window(now, target, moves), target)
        tries_shortcut = takes_shortcuts and left > moves
        legs = shortcut_window(run, now, target, moves) if tries_shortcut else None
        other = legs and programme.then(legs, target)
        if other and (not longer or other.windows[-1].value < longer.windows[-1].value):
            budget = min(other.moves_left, int(other.now.moved(target.legs).sum()))
            start = replace(other.now, max_moves=budget)
            if refitted := _fitted(run, start, target, _SECONDS_TO_REFIT_A_MOVE * left).plan:
                longer, target = other, refitted
        if longer is None:
            return
        yield (programme := longer)


def _fitted(run: Run, start: Baseline, plan: Plan, seconds: float) -> Incumbent:
    """A plan as good as this one and few moves from `start`, if that allows it."""
    best = Incumbent(run.problem, start, None)
    best.offer_plan(plan.legs, "search")
    _take_back_moves(run, best, seconds)
    return best


def _take_back_moves(run: Run, best: Incumbent, seconds: float) -> None:
    search.take_back_moves(run.trial(best, seconds).second_measure_stage("search", seconds))
