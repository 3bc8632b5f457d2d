"""The one place that keeps the best plan and bound, and checks each plan before it leaves."""

import threading
import time
from collections.abc import Callable
from typing import NamedTuple, Self

from ringgroom_solver.core import Legs
from ringgroom_solver.engine.relabel import closest_to_baseline, closest_to_previous
from ringgroom_solver.model import (
    Baseline,
    Objective,
    Plan,
    Problem,
    Result,
    Status,
    StopReason,
    Summary,
)


class Score(NamedTuple):
    """Lower is better: the objective's measures, then the circuits moved."""

    first: int
    second: int
    moves: int = 0

    @classmethod
    def of(cls, problem: Problem, legs: Legs) -> Self:
        adms, wavelengths = legs.count_adms(), legs.count_wavelengths()
        is_adms_first = problem.objective is Objective.ADMS
        return cls(adms, wavelengths) if is_adms_first else cls(wavelengths, adms)


class Incumbent:
    """Takes offers from any thread, and tells `on_progress` of each improvement in turn."""

    def __init__(
        self,
        problem: Problem,
        baseline: Baseline | None,
        on_progress: Callable[[Result], None] | None,
    ) -> None:
        self.problem = problem
        self.baseline = baseline
        self.plan: Plan | None = None
        self.score: Score | None = None
        self.bound = 0
        self.is_infeasible = False
        self.no_plan_reason = ""
        self.first_fit_adms: int | None = None
        self._plan_method = self._bound_method = ""
        self._on_progress = on_progress
        self._started = time.monotonic()
        self._lock = threading.Lock()

    def has_plan(self) -> bool:
        return self.plan is not None

    @property
    def is_proved(self) -> bool:
        return self.is_infeasible or (self.score is not None and self.score.first == self.bound)

    @property
    def gap(self) -> float:
        if self.score is None or self.score.first == 0:
            return 0.0
        return (self.score.first - self.bound) / self.score.first

    def offer_plan(self, legs: Legs, method: str) -> bool:
        """Keep the plan if it is better, and the baseline allows it. Invalid legs are a bug."""
        score = Score.of(self.problem, legs)
        with self._lock:
            if self.score is not None and score >= self.score:
                return False
            if self.baseline is None:
                legs = closest_to_previous(self.problem, legs, self.plan)
            else:
                legs = closest_to_baseline(self.baseline, legs)
                moved = self.baseline.moved(legs)
                score = score._replace(moves=int(moved.sum()))
                if not self.baseline.allows(moved) or (self.score and score >= self.score):
                    return False
            self.plan, self.score, self._plan_method = Plan(self.problem, legs), score, method
            self._announce()
            return True

    def offer_bound(self, bound: int, method: str) -> None:
        with self._lock:
            if bound > self.bound and not self.is_infeasible:
                self.bound, self._bound_method = int(bound), method
                self._announce()

    def prove_infeasible(self, reason: str, method: str) -> None:
        with self._lock:
            if not self.is_infeasible:
                self.is_infeasible, self.no_plan_reason, self._bound_method = True, reason, method
                self._require_consistency()

    def result(self, stop_reason: StopReason | None = None) -> Result:
        plan = self.plan
        if plan is None:
            status = Status.INFEASIBLE if self.is_infeasible else Status.UNKNOWN
        else:
            status = Status.OPTIMAL if self.is_proved else Status.FEASIBLE
        summary = Summary(
            status=status,
            adms=plan.adms if plan else 0,
            wavelengths=plan.wavelengths if plan else 0,
            lower_bound=self.bound,
            gap=self.gap,
            stop_reason=stop_reason,
            plan_method=self._plan_method,
            bound_method=self._bound_method,
            first_fit_adms=self.first_fit_adms,
            no_plan_reason="" if plan else self.no_plan_reason,
            moves=self.score.moves if self.score else 0,
            solve_time=time.monotonic() - self._started,
        )
        return Result(summary, plan)

    def _announce(self) -> None:
        self._require_consistency()
        # Until there is a plan, a bound waits: the problem may yet prove to be infeasible.
        if self._on_progress is not None and self.plan is not None:
            self._on_progress(self.result())

    def _require_consistency(self) -> None:
        if self.score is not None and (self.is_infeasible or self.bound > self.score.first):
            raise AssertionError(
                f"{self._plan_method} found a plan that {self._bound_method} ruled out"
            )
