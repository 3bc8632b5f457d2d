"""The plan as a row for each leg. The importer reads these columns back."""

import csv
import io
import re
from collections.abc import Iterator

from ringgroom_adapters.reports.changes import MOVED, TORN_DOWN, Fate
from ringgroom_adapters.reports.report import Report
from ringgroom_adapters.reports.rows import Cell, Row, Table, with_carried
from ringgroom_adapters.reports.usage import LegRow
from ringgroom_adapters.reports.wording import as_ranges

_HEADER = (
    *("Circuit ID", "Circuit", "Leg", "Source", "Target", "Direction", "Rate", "Wavelength"),
    *("ITU channel", "Frequency (THz)", "Wavelength (nm)", "First slot", "Last slot"),
    *("Slot list", "Address", "Wavelength name", "Line", "Slot rate"),
)
_CHANGE_HEADER = ("Change", "Window", "Changes ADMs", "From", "To")

# Apostrophes that lead a formula count as part of it, so that taking one off is always right.
_FORMULA = re.compile(r"'* *[=+\-@\t\r]")


def work_order(report: Report) -> Table:
    """The plan's legs, and then the circuits that come down, which have no place in it."""
    header = _HEADER + _CHANGE_HEADER if report.changes else _HEADER
    return with_carried(report, Table(header, _rows(report)), id_column=0)


def render_csv(report: Report) -> bytes:
    """It starts with a byte order mark only where Excel would need one."""
    header, rows = work_order(report)
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_as_text, header))
    writer.writerows(map(_as_text, row) for row in rows)
    content = text.getvalue()
    return content.encode("ascii" if content.isascii() else "utf-8-sig")


def _rows(report: Report) -> Iterator[Row]:
    changes = report.changes
    for leg in report.layout.legs:
        cells = _leg_cells(leg, report.sizing.slot_rate)
        if changes:
            cells += _change_cells(report, changes.fate(leg.demand_id, leg.circuit))
        yield cells
    for step in changes.teardowns if changes else ():
        named: dict[str, Cell] = {"Circuit ID": step.demand_id, "Circuit": step.circuit}
        named |= {"Source": step.source, "Target": step.target}
        yield (*map(named.get, _HEADER), *_change_cells(report, Fate(TORN_DOWN, [step])))


def _leg_cells(leg: LegRow, slot_rate: str) -> tuple[Cell, ...]:
    wavelength = leg.wavelength
    return (
        *(leg.demand_id, leg.circuit, leg.leg, leg.source, leg.target, leg.direction, leg.rate),
        wavelength.number,
        *(wavelength.channel or (None, None, None)),
        *(leg.slots[0], leg.slots[-1], as_ranges(leg.slots).replace(" ", "") * leg.may_scatter),
        *(leg.address, wavelength.name, wavelength.line_name, slot_rate),
    )


def _change_cells(report: Report, fate: Fate) -> tuple[Cell, ...]:
    if not fate.steps:
        return fate.change, None, None, None, None
    windows = fate.windows if report.windows else []
    return (
        fate.change,
        windows[0] if len(windows) == 1 else ", ".join(map(str, windows)),
        ("yes" if fate.changes_adms else "no") if fate.change == MOVED else None,
        str(fate.steps[0].before),
        str(fate.steps[-1].after),
    )


def _as_text(cell: Cell) -> str | None:
    """A spreadsheet runs a cell that looks like a formula, unless an apostrophe leads it."""
    if isinstance(cell, str):
        return f"'{cell}" if _FORMULA.match(cell) else cell
    return None if cell is None else f"{cell:.10g}"
