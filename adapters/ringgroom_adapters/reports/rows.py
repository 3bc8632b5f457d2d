"""Rows under a header, for a sheet, a CSV file, the page or the terminal."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from ringgroom_adapters.reports.report import Report

Cell: TypeAlias = str | float | None
Row: TypeAlias = Sequence[Cell]


class Table(NamedTuple):
    header: Sequence[str]
    rows: Iterable[Row]

    def without(self, *headings: str) -> "Table":
        kept = [column for column, heading in enumerate(self.header) if heading not in headings]
        rows = [[row[column] for column in kept] for row in self.rows]
        return Table([self.header[column] for column in kept], rows)

    def without_empty(self, *headings: str) -> "Table":
        """Drop those of the named columns that have nothing in them."""
        rows = list(self.rows)
        named = ((column, name) for column, name in enumerate(self.header) if name in headings)
        empty = [name for column, name in named if not any(row[column] for row in rows)]
        return Table(self.header, rows).without(*empty)


def with_carried(report: Report, table: Table, id_column: int) -> Table:
    """The table, followed by the columns that are carried through from the export."""
    if not report.carried_headings:
        return table
    header = list(table.header)
    for heading in report.carried_headings:
        taken = {one.casefold() for one in header}
        while heading.casefold() in taken:
            heading += " (export)"
        header.append(heading)
    rows = ((*row, *report.carried_cells(str(row[id_column] or ""))) for row in table.rows)
    return Table(header, rows)
