"""The geometry of the chart of the objective against moves, with the bound beneath."""

from itertools import accumulate
from typing import NamedTuple

from ringgroom_adapters.reports import wording
from ringgroom_adapters.reports.changes import Changes
from ringgroom_adapters.reports.history_figure import Tick, round_counts
from ringgroom_adapters.reports.materials import cost_as_it_stands
from ringgroom_adapters.reports.report import Report
from ringgroom_solver import Objective

_WIDTH, _HEIGHT = 430, 200
_LABEL_WIDTH = 26


class Stop(NamedTuple):
    """A plan that takes `moves` in all, and a bound on every plan of as many or fewer."""

    moves: int
    value: int
    bound: int
    window: int = 0


class Mark(NamedTuple):
    stop: Stop
    x: float
    y: float
    bound_y: float
    is_labelled: bool


class MovesFigure(NamedTuple):
    installed: int
    installed_y: float
    marks: list[Mark]
    plan_path: str
    bound_path: str
    move_ticks: list[Tick]
    count_ticks: list[Tick]
    width: int = _WIDTH
    height: int = _HEIGHT


def draw_moves(report: Report, changes: Changes) -> MovesFigure:
    installed, stops = _installed(report, changes), list_stops(report, changes)
    values = [installed, *(value for stop in stops for value in (stop.value, stop.bound))]
    counts = round_counts(max(0, min(values) - 1), max(values))
    most = max(1, stops[-1].moves)

    def x(moves: int) -> float:
        return round(_WIDTH * moves / most, 1)

    def y(count: int) -> float:
        return round(_HEIGHT * (counts[-1] - count) / (counts[-1] - counts[0]), 1)

    marks, labelled_at = [], 0.0
    for stop in stops:
        at = x(stop.moves)
        has_room = labelled_at + _LABEL_WIDTH <= at <= _WIDTH - _LABEL_WIDTH / 2
        labelled_at = at if has_room else labelled_at
        marks.append(Mark(stop, at, y(stop.value), y(stop.bound), has_room))
    # A bound for some moves holds for fewer, so it reaches back to the stop before.
    bound_path = f"M0 {marks[0].bound_y}" + "".join(f"V{one.bound_y}H{one.x}" for one in marks)
    return MovesFigure(
        installed=installed,
        installed_y=y(installed),
        marks=marks,
        plan_path=f"M0 {y(installed)}" + "".join(f"L{one.x} {one.y}" for one in marks),
        bound_path=bound_path,
        move_ticks=[Tick(x(at), f"{at:,}") for at in round_counts(0, most) if at <= most],
        count_ticks=[Tick(y(count), f"{count:,}") for count in counts],
    )


def list_stops(report: Report, changes: Changes) -> list[Stop]:
    """Each window's end or, for one plan, those on the way to it that fewer moves did not beat."""
    problem = report.problem
    if report.windows:
        totals = accumulate(window.summary.moves for window in changes.windows)
        return [
            Stop(moves, wording.measure(problem, one.summary), one.summary.lower_bound, one.number)
            for moves, one in zip(totals, changes.windows, strict=True)
        ]
    final = report.summary
    found = sorted((one.moves, wording.measure(problem, one)) for one in report.history)
    stops: list[Stop] = []
    for moves, value in found:
        if moves < final.moves and (not stops or value < stops[-1].value):
            stops.append(Stop(moves, value, final.lower_bound))
    return [*stops, Stop(final.moves, wording.measure(problem, final), final.lower_bound)]


def _installed(report: Report, changes: Changes) -> int:
    if report.problem.objective is Objective.COST:
        return cost_as_it_stands(changes.before)
    counts_adms = report.problem.objective is Objective.ADMS
    return len(changes.before.adms if counts_adms else changes.before.lit)
