"""A series of maintenance windows, each of which ends in a valid ring."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from ringgroom_solver.core import Legs
from ringgroom_solver.engine import labelled_plan
from ringgroom_solver.migration import plan_migration
from ringgroom_solver.model import (
    Baseline,
    Migration,
    Plan,
    Score,
    StepKind,
    adms_of,
    in_order,
    name_adms,
)


@dataclass(frozen=True, eq=False)
class Window:
    """The plan that a window ends with, and the ring as the window finds it."""

    start: Baseline
    plan: Plan
    score: Score  # against `start`
    value: int  # the first measure, with all that was bought since the programme began

    @cached_property
    def migration(self) -> Migration:
        return plan_migration(self.start, self.plan)


@dataclass(frozen=True, eq=False)
class Programme:
    """Some windows from `request`, whose limits on moves and new ADMs are for all of them."""

    request: Baseline
    moves_per_window: int
    max_windows: int
    windows: tuple[Window, ...] = ()

    @cached_property
    def now(self) -> Baseline:
        """The ring after these windows, with what is left of each limit."""
        request = self.request
        moves = self.moves_per_window * (self.max_windows - len(self.windows))
        if request.max_moves is not None:
            moves = min(moves, request.max_moves - sum(one.score.moves for one in self.windows))
        if not self.windows:
            return replace(request, max_moves=moves)
        last, cap = self.windows[-1], self.windows[-1].start.max_new_adms
        if cap is not None:
            cap -= len(last.migration.adms_to_install) + len(last.migration.temporary_adms)
        # An idle ADM is kept for a later window. One that a window frees is taken out.
        in_use = name_adms(request.problem.ring, last.start.legs)
        idle = last.start.installed_adms.difference(in_use)
        labels = {one.number: one for one in (*last.start.wavelengths, *last.plan.labels)}
        return replace(
            request,
            legs=last.plan.legs,
            installed_adms=idle.union(last.plan.adm_sites()),
            max_moves=moves,
            teardowns=(),
            wavelengths=tuple(labels.values()),
            max_new_adms=cap,
        )

    @property
    def moves_left(self) -> int:
        assert self.now.max_moves is not None
        return self.now.max_moves

    @cached_property
    def is_complete(self) -> bool:
        """Whether it may end here: it has a window, and every ADM to retire is gone."""
        return bool(self.windows) and not (self.request.retire and self.now.evicted.any())

    @cached_property
    def outages(self) -> int:
        """With no limit on wavelengths or new ADMs there is always somewhere to wait."""
        if self.request.max_new_adms is None and not self.request.problem.ring.max_wavelengths:
            return 0
        return sum(
            step.kind is StepKind.OUTAGE for one in self.windows for step in one.migration.steps
        )

    def area(self, windows: int) -> int:
        """The first measure after each of so many windows, added up."""
        values = [one.value for one in self.windows[:windows]]
        return sum(values) + values[-1] * (windows - len(values))

    @property
    def next_moves(self) -> int:
        """The most that one more window may make."""
        return min(self.moves_per_window, self.moves_left)

    def then(self, legs: Legs, target: Plan) -> Self | None:
        """With one more window, on the way to `target`. None if that is idle or passes a limit."""
        problem, now = target.problem, self.now
        # The ADMs to retire may take several windows to empty.
        start = replace(now, retire=()) if now.retire else now
        score = start.score(legs := in_order(problem, legs))
        if score is None or (self.windows and not score.moves):
            return None
        plan = labelled_plan(problem, legs, _with_lines_of(start, target))
        weights = problem.evaluator.first
        score = score._replace(first=weights.total(plan.usage(now.table)))
        window = Window(now, plan, score, weights.total(plan.usage(self.request.table)))
        return replace(self, windows=(*self.windows, window))

    def migrations(self) -> Iterator[Migration]:
        """Each window's. An idle ADM is freed by the last window that needs it, or by the first."""
        last_use = {
            adm: number
            for number, window in enumerate(self.windows)
            for step in window.migration.steps
            for adm in adms_of(step.to_legs)
        }
        for number, window in enumerate(self.windows):
            in_use = set(name_adms(window.plan.problem.ring, window.start.legs))
            freed = (
                adm
                for adm in window.migration.adms_freed
                if adm in in_use or last_use.get(adm, 0) == number
            )
            yield replace(window.migration, adms_freed=tuple(freed))


def _with_lines_of(baseline: Baseline, target: Plan) -> Baseline:
    """A wavelength that is lit on the way must have the line that it needs in the end."""
    if len(target.problem.lines) < 2:
        return baseline
    equipped = {adm.wavelength for adm in baseline.installed_adms}
    labels = {one.number: one for one in baseline.wavelengths}
    labels |= {one.number: one for one in target.labels if one.number not in equipped}
    installed = baseline.installed_adms.union(target.adm_sites())
    return replace(baseline, installed_adms=installed, wavelengths=tuple(labels.values()))
