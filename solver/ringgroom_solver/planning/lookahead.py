"""The search for a programme of windows.

The best plan for one window after another soon stalls. So from the most promising programme of each
length, this plans several windows at once and cuts the migration into windows. Beside that it plans
the end state with no regard for moves, and at the last it heads there from several programmes.
"""

from dataclasses import replace

from ringgroom_solver import bounds, search
from ringgroom_solver.engine import Incumbent, Run
from ringgroom_solver.model import Plan
from ringgroom_solver.planning.programme import Programme
from ringgroom_solver.planning.strategy import run_default

_HORIZONS = (2, 3)  # in strides, of which it takes about ten to move every circuit once
_STRIDES = 10
_LASTING_GAIN = 3  # windows for which a lower count is expected to last
_GAP_THAT_GUIDES = 0.08  # above this, the ring is too tight for the budget model to be of help
_PROPOSALS_SHARE = 0.4
_TAKING_BACK_SHARE = 0.1
_WORK_PER_WINDOW = 4  # times that of reporting a plan


class Lookahead:
    """Keeps the best complete programme, and for each length the one most worth extending."""

    def __init__(self, root: Programme) -> None:
        self.best: Programme | None = None
        self.bounds: dict[int, int] = {}  # by move budget
        self._root = root
        self._unguided: set[int] = set()  # horizons
        self._by_length = {0: root} if root.request.in_service.all() else {}
        circuits = len(root.request.in_service)
        self._span = max(min(-(-circuits // root.moves_per_window), root.max_windows), 1)
        self.stride = max(round(self._span / _STRIDES), 1)

    def open(self, run: Run, *, retires: bool) -> Incumbent:
        """Plan the first window alone. It has to turn up the new circuits, if there are any."""
        root = self._root
        moves, retire = min(root.moves_per_window, root.moves_left), root.request.retire * retires
        best = Incumbent(run.problem, replace(root.now, max_moves=moves, retire=retire), None)
        run_default(run.trial(best, run.remaining))
        self._note_bound(best)
        if best.plan is not None:
            self._consider(next(root.towards(best.plan)))
        return best

    def extend(self, run: Run) -> None:
        """Go through the lengths in turn, until the time is up or there is no more to gain."""
        length, reach = min(self._by_length, default=0), _HORIZONS[-1]
        while (
            (programme := self._by_length.get(length))
            and programme.moves_left
            and not run.should_stop()
        ):
            strides_left = max((self._span - length) // self.stride, 2)
            seconds = run.remaining / strides_left / len(_HORIZONS)
            least = -(
                -int(programme.now.evicted.sum()) // (self.stride * programme.moves_per_window)
            )
            for horizon in sorted({max(one, least) for one in (*_HORIZONS, reach)})[
                -len(_HORIZONS) :
            ]:
                self._plan_ahead(run, seconds, programme, horizon * self.stride)
            if longer := [one for one in self._by_length if one > length]:
                length, reach = min(length + self.stride, max(longer)), _HORIZONS[-1]
            elif reach < _STRIDES:
                reach *= 2
            else:
                return

    def head_for(self, run: Run, goal: Plan) -> None:
        """Try reaching a plan as good as `goal` from programmes of several lengths."""
        lengths = sorted(self._by_length)
        turns = [one for one in lengths if one >= self._span][:1] or lengths[-1:]
        starts = list(
            dict.fromkeys([*turns, *lengths[-1:], *lengths[:: -3 * self.stride], *lengths[:1]])
        )
        for done, length in enumerate(starts):
            programme = self._by_length[length]
            best = Incumbent(run.problem, programme.now, None)
            trial = run.trial(best, run.remaining / (len(starts) - done + 1))
            if run.should_stop():
                return
            if trial.stage("search").report_plan(goal.legs):
                search.take_back_moves(trial.second_measure_stage("search", trial.remaining))
                self._follow(run, programme, best)

    def _plan_ahead(self, run: Run, seconds: float, programme: Programme, windows: int) -> None:
        moves = min(windows * programme.moves_per_window, programme.moves_left)
        best = Incumbent(run.problem, replace(programme.now, max_moves=moves), None)
        trial = run.trial(best, seconds * (1 - _TAKING_BACK_SHARE))
        trial.finish = search.take_short_arcs
        if not programme.now.evicted.any():
            trial.report_plan(programme.now.legs)
        unchanged = best.score
        if is_guided := windows not in self._unguided:
            bounds.budget_bound(
                trial.stage("", _PROPOSALS_SHARE * trial.remaining), search.do_without
            )
        search.improve(trial)
        if is_guided and best.gap > _GAP_THAT_GUIDES:
            self._unguided.add(windows)
        if not programme.windows:
            self._note_bound(best)
        if best.score is not None and (unchanged is None or best.score.first < unchanged.first):
            search.take_back_moves(
                run.trial(best, seconds * _TAKING_BACK_SHARE).second_measure_stage("search")
            )
            self._follow(run, programme, best)

    def _follow(self, run: Run, programme: Programme, best: Incumbent) -> None:
        assert best.plan is not None
        for longer in programme.towards(best.plan):
            run.charge(_WORK_PER_WINDOW * run.reporting_cost)
            self._consider(longer)
            if run.should_stop():
                return

    def _consider(self, programme: Programme) -> None:
        length = len(programme.windows)
        self._by_length[length] = min(
            self._by_length.get(length, programme), programme, key=self._promise
        )
        if programme.is_complete:
            self.best = min(self.best or programme, programme, key=self._merit)

    def _promise(self, programme: Programme) -> tuple[int, int]:
        left = int(programme.now.evicted.sum()) if programme.request.retire else 0
        return left, programme.area(len(programme.windows) + _LASTING_GAIN)

    def _merit(self, programme: Programme) -> tuple[int, int, int, int]:
        """The best end, reached so as to gain early, with the least work."""
        windows = programme.windows
        moves = sum(one.score.moves for one in windows)
        return windows[-1].value, programme.area(self._span), len(windows), moves

    def _note_bound(self, best: Incumbent) -> None:
        if best.baseline and best.baseline.max_moves is not None and not best.baseline.retire:
            budget = best.baseline.max_moves
            self.bounds[budget] = max(self.bounds.get(budget, 0), best.bound)
