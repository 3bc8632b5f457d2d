"""The plan as tables for the field team, in CSV or as a workbook."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, islice
from textwrap import wrap
from typing import Any, TypeAlias

import xlsxwriter

from ringgroom_adapters.reports.headline import headline
from ringgroom_adapters.reports.report import Report
from ringgroom_adapters.reports.wording import as_ranges

_Row: TypeAlias = Sequence[str | float | None]

_LEG_HEADER = (
    "Circuit ID",
    "Circuit",
    "Leg",
    "Source",
    "Target",
    "Direction",
    "Rate",
    "Wavelength",
    "ITU channel",
    "Frequency (THz)",
    "Wavelength (nm)",
    "First slot",
    "Last slot",
)
_STEP_HEADER = ("Step", "Action", "Circuit ID", "Circuit", "Ends", "From", "To")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")

# Excel's limits. XlsxWriter drops whatever passes them.
_ROWS_PER_SHEET = 1_048_575
_CELL_LENGTH = 32_767


def render_csv(report: Report) -> bytes:
    """A row for each leg. It starts with a byte order mark only where Excel would need one."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(_LEG_HEADER)
    writer.writerows(map(_as_text, row) for row in _leg_rows(report))
    content = text.getvalue()
    return content.encode("ascii" if content.isascii() else "utf-8-sig")


def render_workbook(report: Report) -> bytes:
    """The legs, the ADMs by node, any migration steps, and the summary: a sheet each."""
    content = io.BytesIO()
    # Rows go straight to a temporary file: 200,000 of them would take gigabytes in memory.
    with xlsxwriter.Workbook(content, {"constant_memory": True}) as book:
        _add_table(book, "Work order", _LEG_HEADER, _leg_rows(report))
        _add_table(book, "ADMs by node", *_adm_table(report))
        if report.changes:
            _add_table(book, "Migration", _STEP_HEADER, report.changes.steps)
        warnings = [("Warning", warning) for warning in report.warnings]
        lines = [*headline(report).items(), ("Channels", str(report.grid)), *warnings]
        _add_table(book, "Summary", ("Item", "Value"), lines)
    return content.getvalue()


def _as_text(cell: str | float | None) -> str | None:
    """A spreadsheet runs a cell that looks like a formula, unless an apostrophe leads it."""
    if isinstance(cell, str):
        return f"'{cell}" if cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell
    return None if cell is None else f"{cell:.10g}"


def _leg_rows(report: Report) -> Iterator[_Row]:
    channels = {use.number: report.grid.channel(use.number) for use in report.wavelengths}
    for leg in report.legs:
        yield (
            *(leg.demand_id, leg.circuit, leg.leg, leg.source, leg.target, leg.direction, leg.rate),
            leg.wavelength,
            *(channels[leg.wavelength] or (None, None, None)),
            *(leg.first_slot, leg.last_slot),
        )


def _adm_table(report: Report) -> tuple[list[str], list[_Row]]:
    lists = {"ADMs": report.adms_by_node} | (report.changes.adm_lists if report.changes else {})
    header = ["Node"]
    for heading in lists:
        header += [heading, f"{heading}: wavelengths"]
    rows: list[_Row] = []
    for node in dict.fromkeys(node for by_node in lists.values() for node in by_node):
        row: list[str | int] = [node]
        for by_node in lists.values():
            wavelengths = by_node.get(node, [])
            row += [len(wavelengths), as_ranges(wavelengths)]
        rows.append(row)
    return header, rows


def _add_table(book: Any, name: str, header: Sequence[str], rows: Iterable[_Row]) -> None:
    """Add a sheet, and more of them if the rows pass what one can hold."""
    remaining = (part for row in rows for part in _within_cell_limit(row))
    for number in count(1):
        batch = list(islice(remaining, _ROWS_PER_SHEET))
        if number > 1 and not batch:
            return
        _add_sheet(book, name if number == 1 else f"{name} {number}", header, batch)


def _within_cell_limit(row: _Row) -> Iterator[_Row]:
    """The row, and after it rows that carry on any text too long for a cell."""
    long = {
        column: wrap(cell, _CELL_LENGTH)
        for column, cell in enumerate(row)
        if isinstance(cell, str) and len(cell) > _CELL_LENGTH
    }
    if not long:
        yield row
    for line in range(max(map(len, long.values()), default=0)):
        part = [cell if line == 0 else None for cell in row]
        for column, pieces in long.items():
            part[column] = pieces[line] if line < len(pieces) else None
        yield part


def _add_sheet(book: Any, name: str, header: Sequence[str], rows: Sequence[_Row]) -> None:
    sheet = book.add_worksheet(name)
    for column, cells in enumerate(zip(header, *rows[:1000], strict=True)):
        sheet.set_column(column, column, min(100, max(len(str(cell)) for cell in cells) + 4))
    sheet.write_row(0, 0, header, book.add_format({"bold": True, "bottom": 1}))
    for number, row in enumerate(rows, 1):
        for column, cell in enumerate(row):
            if isinstance(cell, str):
                sheet.write_string(number, column, cell)  # never a formula or a link
            elif cell is not None:
                sheet.write_number(number, column, cell)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(header) - 1)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
