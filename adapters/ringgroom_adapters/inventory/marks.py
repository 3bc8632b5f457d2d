"""What merged, hidden and struck-out cells, and formulas with no value, do to a sheet's rows."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from operator import itemgetter

from ringgroom.v1 import inventory_pb2
from ringgroom_adapters.inventory.cells import column_letters
from ringgroom_adapters.inventory.export import Export, Marks, Row, Table
from ringgroom_adapters.inventory.limits import MAX_CELLS, check_limit
from ringgroom_adapters.inventory.quantities import parse_multiple
from ringgroom_adapters.workbooks.details import UNCALCULATED
from ringgroom_solver.model import some_of

_MOST_NAMED = 20


def fill_merged(table: Table, ranges: Iterable[Sequence[int]], marks: Marks) -> None:
    """Copy each merged cell into the rows that it covers."""
    covered = 0
    for top, left, bottom, right in ranges:
        first = bisect_left(table.rows, top, key=itemgetter(0))
        last = bisect_right(table.rows, bottom, key=itemgetter(0))
        covered += max(last - first, 0)
        check_limit(covered, MAX_CELLS, "merged cells")
        rows = table.rows[first:last]
        if not rows or rows[0][0] != top or not any(rows[0][1][left : left + 1]):
            continue
        if right > left:
            marks.merged_across[top, left] = right
        for line, cells in rows[1:]:
            cells += [""] * (left + 1 - len(cells))
            cells[left] = rows[0][1][left]
            marks.merged_down[top, left] = marks.merged_down[line, left] = top
            if (top, left) in marks.struck_out:
                marks.struck_out.add((line, left))


def apply_marks(export: Export, table: Table, options: inventory_pb2.ImportOptions) -> None:
    if (marks := table.marks) is None:
        return
    if marks.are_incomplete:
        export.notes.append(
            "its formatting cannot be read, so hidden or struck-out rows and error values pass "
            "unseen; save it as XLSX"
        )
    if marks.hidden_rows or marks.hidden_columns:
        _mark_hidden(export, marks, options.skip_hidden)
    if marks.struck_out:
        _mark_struck_out(export, marks, options.skip_struck_out)
    if marks.merged_down or marks.merged_across:
        _mark_merged(export, marks)
    if marks.has_uncalculated:
        _mark_uncalculated(export, table)


def _columns(row: Row, export: Export) -> list[int]:
    """Those from which the row was read."""
    return [*export.columns.values(), *([] if row.column is None else [row.column])]


def _mark_hidden(export: Export, marks: Marks, skip: bool) -> None:
    places: dict[str, None] = {}
    for row in export.rows:
        if row.filtered:
            continue
        if row.line in marks.hidden_rows:
            places[f"row {row.line}"] = None
        elif row.column is not None and row.column in marks.hidden_columns:
            places[f"column {column_letters(row.column)}"] = None
        else:
            continue
        if skip:
            row.filtered, row.unusable = "hidden (--skip-hidden)", ""
    if places and not skip:
        export.notes.append(f"read what is hidden: {_some(places)}; --skip-hidden leaves it out")


def _mark_struck_out(export: Export, marks: Marks, skip: bool) -> None:
    places: dict[str, None] = {}
    for row in export.rows:
        struck = [at for at in _columns(row, export) if (row.line, at) in marks.struck_out]
        if struck and not row.filtered:
            cells = ", ".join(f"{column_letters(at)}{row.line}" for at in sorted(struck))
            places[f"row {row.line} ({cells})"] = None
            if skip:
                row.filtered, row.unusable = "struck out (--skip-struck-out)", ""
    if places and not skip:
        export.notes.append(
            f"read what is struck out: {_some(places)}; --skip-struck-out leaves it out"
        )


def _mark_merged(export: Export, marks: Marks) -> None:
    counted = sorted({row.column for row in export.rows if row.column is not None})
    for row in export.rows:
        if row.filtered:
            continue
        quantity = export.columns.get("count") if row.column is None else row.column
        if quantity is None and (multiple := parse_multiple(row.rate)) and multiple.circuits > 1:
            quantity = export.columns.get("rate")
        tops = [marks.merged_down.get((row.line, at), row.line) for at in _columns(row, export)]
        if tops and max(tops) < row.line:
            row.unusable = (
                "all that is read of it is merged with the row above, so it may be the same "
                "circuit; unmerge the cells if it is another"
            )
        elif quantity is not None and _is_shared((row.line, quantity), marks, counted):
            row.unusable = (
                f"its quantity in column {column_letters(quantity)} is a merged cell, which may be "
                "for each or for all together; unmerge it, and give each its own"
            )


def _is_shared(cell: tuple[int, int], marks: Marks, counted: list[int]) -> bool:
    right = marks.merged_across.get(cell, cell[1])
    spans_others = bisect_right(counted, right) > bisect_right(counted, cell[1])
    return cell in marks.merged_down or spans_others


def _mark_uncalculated(export: Export, table: Table) -> None:
    lines = {line: cells for line, cells in table.rows if UNCALCULATED in cells}
    for row in export.rows:
        if row.filtered or not (cells := lines.get(row.line)):
            continue
        for at in _columns(row, export):
            if cells[at : at + 1] == [UNCALCULATED]:
                row.unusable = (
                    f"cell {column_letters(at)}{row.line} is a formula with no saved value; open "
                    "the workbook in a spreadsheet, calculate the formulas and save it again"
                )


def _some(places: dict[str, None]) -> str:
    return some_of(list(places), _MOST_NAMED)
