"""The one place that keeps the best plan and bound, and checks each plan before it leaves."""

import threading
from collections.abc import Callable

from ringgroom_solver.core import Legs
from ringgroom_solver.core.compiled import clock
from ringgroom_solver.engine.relabel import closest_to_baseline, closest_to_previous
from ringgroom_solver.model import (
    Baseline,
    Plan,
    Problem,
    Result,
    Score,
    Status,
    StopReason,
    Summary,
    labels_of,
)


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
        self.table = (baseline or problem).table
        self.plan: Plan | None = None
        self.score: Score | None = None
        self.bound = 0
        self.is_infeasible = False
        self.no_plan_reason = ""
        self.first_fit_adms: int | None = None
        self._plan_method = self._bound_method = ""
        self._cost = 0
        self._on_progress = on_progress
        self._started = clock()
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
        score = self.problem.evaluator.score(legs, self.table)._replace(new_adms=0)
        with self._lock:
            if self.score is not None and score >= self.score:
                return False
            if self.baseline is None:
                legs = closest_to_previous(self.problem, legs, self.plan)
            else:
                closest = closest_to_baseline(self.baseline, legs)
                if closest is None or (self.score is not None and closest[0] >= self.score):
                    return False
                score, legs = closest
            self.plan, self.score = labelled_plan(self.problem, legs, self.baseline), score
            self._plan_method, self._cost = method, self.plan.cost(self.baseline)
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
            solve_time=clock() - self._started,
            warnings=self.baseline.warnings if self.baseline else (),
            baseline_adms=len(self.baseline.installed_adms) if self.baseline else None,
            cost=self._cost,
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


def labelled_plan(problem: Problem, legs: Legs, baseline: Baseline | None) -> Plan:
    """The plan of some legs, with each wavelength's line and the baseline's name for it."""
    named = baseline.wavelengths if baseline else ()
    if not problem.lines:
        return Plan(problem, legs, named)
    usage = problem.evaluator.usage(legs, (baseline or problem).table)
    lines = dict(zip((usage.number + 1).tolist(), usage.line.tolist(), strict=True))
    return Plan(problem, legs, labels_of(problem, lines, lines, named))
