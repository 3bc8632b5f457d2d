"""What every method is given: the problem, a stop condition, and where to report."""

import copy
import math
from collections.abc import Callable
from typing import Self

import numpy as np

from ringgroom_solver.core import Legs
from ringgroom_solver.core.compiled import clock
from ringgroom_solver.engine.incumbent import Incumbent
from ringgroom_solver.model import (
    Baseline,
    Kind,
    Message,
    Options,
    Problem,
    StopReason,
    features_of,
)

# The go at the second measure lasts this share of the time that the proof took, or the minimum.
_SECOND_MEASURE_SHARE = 0.5
_SECOND_MEASURE_MINIMUM = 0.03


class _Clock:
    """Seconds since the start: real ones, or counted work if there is a work limit."""

    def __init__(self, counts_work: bool) -> None:
        self.started = clock()
        self.counts_work = counts_work
        self.work = 0.0

    def now(self) -> float:
        return self.work if self.counts_work else clock() - self.started


class Run:
    """One method's view of a solve.

    A method asks `should_stop` every few tens of milliseconds, and tells `charge` of its work.
    It paces itself by `elapsed` and `remaining` alone, never by a clock of its own: under a work
    limit those count charged work, which is what makes a run repeatable.
    """

    def __init__(self, best: Incumbent, options: Options, cancelled: Callable[[], bool]) -> None:
        self.problem = best.problem
        self.baseline = best.baseline
        self.features = frozenset(features_of(best.problem, best.baseline))
        self.best = best
        self.options = options
        self.method = options.algorithm
        self.rng = np.random.default_rng(options.seed)
        # About the seconds that it takes to renumber, check and pass on a plan, a trial's too.
        self.reporting_cost = 1e-3 + 4e-6 * len(self.problem.circuits.size)
        # What each plan goes through before it is offered. Stages inherit it.
        self.finish: Callable[[Problem, Legs, Baseline | None], Legs] | None = None
        self._cancelled = cancelled
        self._clock = _Clock(counts_work=options.work_limit is not None)
        self._begins = 0.0
        self._ends = options.work_limit or options.seconds
        self._stops_when_proved = True

    def stage(self, method: str, seconds: float = math.inf) -> Self:
        """A part of this run, reporting under the name `method`, with its own random stream."""
        stage = copy.copy(self)
        stage.method, stage.rng = method, self.rng.spawn(1)[0]
        stage._begins = self._clock.now()
        stage._ends = min(self._ends, stage._begins + seconds)
        return stage

    def second_measure_stage(self, method: str, at_least: float = _SECOND_MEASURE_MINIMUM) -> Self:
        """A brief stage that goes on after the proof, to improve the second measure."""
        brief = max(at_least, _SECOND_MEASURE_SHARE * self._clock.now())
        stage = self.stage(method, brief)
        stage._stops_when_proved = False
        return stage

    def trial(self, best: Incumbent, seconds: float) -> Self:
        """A stage that works on a variant of the request, and reports to its own incumbent."""
        stage = self.stage(self.method, seconds)
        stage.best, stage.problem, stage.baseline = best, best.problem, best.baseline
        stage.features = frozenset(features_of(best.problem, best.baseline))
        return stage

    def until(self, condition: Callable[[], bool]) -> Self:
        """The same stage, which also stops once `condition` holds."""
        stage = copy.copy(self)
        stage._cancelled = lambda: self._cancelled() or condition()
        return stage

    @property
    def elapsed(self) -> float:
        return self._clock.now() - self._begins

    @property
    def remaining(self) -> float:
        return max(0.0, self._ends - self._clock.now())

    @property
    def real_seconds_left(self) -> float:
        """For a library's own time limit. May be infinite."""
        if not self._clock.counts_work:
            return self.remaining
        return max(0.0, self._clock.started + self.options.seconds - clock())

    def charge(self, work: float) -> None:
        """Count work, estimated in seconds from counts (moves, pivots) and never measured."""
        self._clock.work += work

    def should_stop(self) -> bool:
        return self.stop_reason() is not None

    def stop_reason(self) -> StopReason | None:
        best = self.best
        if best.is_infeasible or (best.is_proved and self._stops_when_proved):
            return StopReason.PROVED
        if self._stops_when_proved and 0 < best.gap <= self.options.gap_limit:
            return StopReason.GAP_LIMIT
        if self._cancelled():
            return StopReason.CANCELLED
        if self.real_seconds_left == 0:
            return StopReason.TIME_LIMIT
        return StopReason.WORK_LIMIT if self.remaining == 0 else None

    def report_plan(self, legs: Legs) -> bool:
        """Offer a valid plan, in any row order. Returns whether it is now the best."""
        if self.finish is not None:
            legs = self.finish(self.problem, legs, self.baseline)
        return self.best.offer_plan(legs, self.method)

    def report_bound(self, bound: int) -> None:
        """Offer a proved lower bound on the objective's first measure."""
        self.best.offer_bound(bound, self.method)

    def report_too_few_wavelengths(self, who_needs: str, needed: int, remedy: Kind) -> None:
        """Report a proof that the ring's limit on wavelengths is too low."""
        table = self.best.table
        limit = f"{self.problem.ring.max_wavelengths}"
        if closed := len(table.listed) - len(table.open):
            limit += f", less {closed} reserved or retired"
        self.report_infeasible(
            Kind.TOO_FEW_WAVELENGTHS(
                who_needs=who_needs, needed=needed, limit=limit, remedy=remedy()
            )
        )

    def report_infeasible(self, reason: Message) -> None:
        """Report a proof that there is no plan."""
        self.best.prove_infeasible(reason, self.method)
