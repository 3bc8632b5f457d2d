"""A series of maintenance windows, each of which ends in a valid ring."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from ringgroom_solver.engine import labelled_plan
from ringgroom_solver.migration.staging import first_window
from ringgroom_solver.migration.steps import plan_migration
from ringgroom_solver.model import Baseline, Migration, Plan, Score, adms_of, in_order, name_adms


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
        idle = last.start.installed_adms.difference(
            name_adms(request.problem.ring, last.start.legs)
        )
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

    def area(self, windows: int) -> int:
        """The first measure after each of so many windows, added up."""
        values = [one.value for one in self.windows[:windows]]
        return sum(values) + values[-1] * (windows - len(values))

    def towards(self, target: Plan) -> Iterator[Self]:
        """This programme with one more window after another, as far as the limits let it go."""
        programme: Self | None = self
        while programme := programme and programme._with_a_window_towards(target):
            yield programme

    def _with_a_window_towards(self, target: Plan) -> Self | None:
        now, moves = self.now, min(self.moves_per_window, self.moves_left)
        if len(self.windows) == self.max_windows:
            return None
        # The ADMs to retire may take several windows to empty, but get no more circuits.
        start = replace(now, retire=()) if now.retire else now
        legs = in_order(target.problem, first_window(now, target, moves))
        score = start.score(legs)
        if score is None or (self.windows and not score.moves):
            return None
        plan = labelled_plan(target.problem, legs, _with_lines_of(start, target))
        value = target.problem.evaluator.first.total(plan.usage(self.request.table))
        score = score._replace(first=target.problem.evaluator.first.total(plan.usage(now.table)))
        return replace(self, windows=(*self.windows, Window(now, plan, score, value)))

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
