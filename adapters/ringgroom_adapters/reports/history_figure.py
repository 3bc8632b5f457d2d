"""The geometry of the chart of plan and bound over time."""

import math
from typing import NamedTuple

from ringgroom_adapters.reports import wording
from ringgroom_adapters.reports.report import Report

_WIDTH, _HEIGHT = 330, 150
_EARLIEST = 0.001  # seconds; time is drawn by decades, since most gains come early
_MAX_COUNT_TICKS = 5


class Tick(NamedTuple):
    at: float
    label: str


class Line(NamedTuple):
    path: str
    last_y: float
    last_value: int


class HistoryFigure(NamedTuple):
    plan: Line
    bound: Line
    last_x: float
    time_ticks: list[Tick]
    count_ticks: list[Tick]
    width: int = _WIDTH
    height: int = _HEIGHT


def draw_history(report: Report) -> HistoryFigure:
    summaries = [*report.history, report.summary]
    decades = [math.log10(max(_EARLIEST, one.solve_time)) for one in summaries]
    plans = [wording.measure(report.problem, one) for one in summaries]
    bounds = [one.lower_bound for one in summaries]

    first_decade = math.floor(min(decades))
    last_decade = max(first_decade + 1, max(decades))
    counts = round_counts(max(0, min(bounds) - 1), max(plans))

    def x(decade: float) -> float:
        return round(_WIDTH * (decade - first_decade) / (last_decade - first_decade), 1)

    def y(count: int) -> float:
        return round(_HEIGHT * (counts[-1] - count) / (counts[-1] - counts[0]), 1)

    def line(values: list[int]) -> Line:
        steps = (f"H{x(at)}V{y(value)}" for at, value in zip(decades, values, strict=True))
        path = f"M{x(decades[0])} {y(values[0])}{''.join(dict.fromkeys(steps))}"
        return Line(path, y(values[-1]), values[-1])

    whole_decades = range(first_decade, math.floor(last_decade) + 1)
    return HistoryFigure(
        plan=line(plans),
        bound=line(bounds),
        last_x=x(decades[-1]),
        time_ticks=[Tick(x(decade), _time_label(decade)) for decade in whole_decades],
        count_ticks=[Tick(y(count), f"{count:,}") for count in counts],
    )


def round_counts(low: int, high: int) -> range:
    """A few round numbers that reach from `low` to past `high`."""
    steps = (digit * 10**power for power in range(20) for digit in (1, 2, 5))
    step = next(step for step in steps if step * _MAX_COUNT_TICKS > high - low)
    return range(low - low % step, high + step + 1, step)


def _time_label(decade: int) -> str:
    return f"{10 ** (decade + 3):,} ms" if decade < 0 else f"{10**decade:,} s"
