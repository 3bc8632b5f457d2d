"""The work order and the tables beside it, as an Excel workbook."""

import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, islice
from textwrap import wrap
from typing import Any

import xlsxwriter

from ringgroom_adapters.reports import tables
from ringgroom_adapters.reports.headline import headline
from ringgroom_adapters.reports.report import Report
from ringgroom_adapters.reports.rows import Row, Table
from ringgroom_adapters.reports.work_order import work_order

# Excel's limits. XlsxWriter drops whatever passes them.
_ROWS_PER_SHEET = 1_048_575
_CELL_LENGTH = 32_767


def render_workbook(report: Report) -> bytes:
    content = io.BytesIO()
    # Rows go straight to a temporary file: 200,000 of them would take gigabytes in memory.
    with xlsxwriter.Workbook(content, {"constant_memory": True}) as book:
        for name, (header, rows) in _sheets(report):
            _add_table(book, name, header, rows)
    return content.getvalue()


def _sheets(report: Report) -> Iterator[tuple[str, Table]]:
    changes = report.changes
    yield "Work order", work_order(report)
    yield "ADMs by node", tables.adms_by_node(report)
    if changes and not report.windows:
        yield "Migration", tables.steps(report, changes, changes.windows[0])
    warnings = [("Warning", warning) for warning in report.warnings]
    channels = "the inventory's" if report.layout.wavelengths.names else str(report.grid)
    lines = [*headline(report).items(), ("Channels", channels), *warnings]
    yield "Summary", Table(("Item", "Value"), lines)
    yield "Wavelengths", tables.wavelengths(report)
    yield "Bill of materials", tables.bill_of_materials(report)
    if changes:
        yield "Cards recovered", tables.cards_recovered(report, changes)
    if changes and report.windows:
        yield "Windows", tables.windows(report, changes)
        for window in changes.windows:
            yield f"Window {window.number}", tables.steps(report, changes, window)


def _add_table(book: Any, name: str, header: Sequence[str], rows: Iterable[Row]) -> None:
    """Add a sheet, and more of them if the rows pass what one can hold."""
    remaining = (part for row in rows for part in _within_cell_limit(row))
    for number in count(1):
        batch = list(islice(remaining, _ROWS_PER_SHEET))
        if number > 1 and not batch:
            return
        _add_sheet(book, name if number == 1 else f"{name} {number}", header, batch)


def _within_cell_limit(row: Row) -> Iterator[Row]:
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


def _add_sheet(book: Any, name: str, header: Sequence[str], rows: Sequence[Row]) -> None:
    sheet = book.add_worksheet(name)
    for column, cells in enumerate(zip(header, *rows[:1000], strict=True)):
        sheet.set_column(column, column, min(100, max(len(str(cell)) for cell in cells) + 4))
    heading_format = book.add_format({"bold": True, "bottom": 1})
    for column, heading in enumerate(header):
        sheet.write_string(0, column, heading, heading_format)
    for number, row in enumerate(rows, 1):
        for column, cell in enumerate(row):
            if cell and isinstance(cell, str):
                sheet.write_string(number, column, cell)  # never a formula or a link
            elif isinstance(cell, int | float):
                sheet.write_number(number, column, cell)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(header) - 1)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
