"""A workbook's sheets as text, with what their formatting says."""

import io
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from ringgroom_adapters.workbooks.details import UNCALCULATED, Cell, Details

_LIMITS = ("cells", "rows", "characters")
_VISIBLE = SheetVisibleEnum.Visible
_GLIMPSE = 200  # rows of a hidden sheet, which show whether it holds traffic

_Rows = list[tuple[int, list[str]]]


def read_workbook(content: bytes, task: dict[str, Any]) -> dict[str, Any]:
    try:
        return _read(content, task)
    except PasswordError:
        return {"locked": True}
    except CalamineError as error:
        return {"excess": "cells"} if "limit exceeded" in str(error) else {}


def _read(content: bytes, task: dict[str, Any]) -> dict[str, Any]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    details_of = _details_reader(content)
    wanted = {name.strip().casefold() for name in task["sheets"]}
    left = {what: task[what] for what in _LIMITS}
    sheets, hidden = [], []
    for about in book.sheets_metadata:
        is_table, is_shown = about.typ == SheetTypeEnum.WorkSheet, about.visible == _VISIBLE
        if about.name.strip().casefold() in wanted if wanted else is_table and is_shown:
            sheet = book.get_sheet_by_name(about.name)
            rows = _rows(sheet, left)
            if not _excess(left):  # the details cost more than the values
                sheets.append(_describe(sheet, rows, details_of(about.name), left))
            if excess := _excess(left):
                return {"excess": excess}
        elif is_table and task["glimpse_hidden"] and not wanted:
            with suppress(CalamineError):
                glimpse = _rows(book.get_sheet_by_name(about.name), {**left, "rows": _GLIMPSE})
                hidden.append((about.name, glimpse))
    return {"sheets": sheets, "hidden": hidden, "names": book.sheet_names}


def _excess(left: dict[str, int]) -> str | None:
    return next((what for what, amount in left.items() if amount < 0), None)


def _details_reader(content: bytes) -> Callable[[str], Details | None]:
    """It gives None where the formatting cannot be read, since the values may still be."""
    with suppress(Exception):  # the parsers let many kinds of error out of a damaged file
        if content.startswith(b"PK"):
            from ringgroom_adapters.workbooks.xlsx import XlsxDetails

            return _forgiving(XlsxDetails(content).of)
        from ringgroom_adapters.workbooks.xls import XlsDetails

        return _forgiving(XlsDetails(content).of)
    return lambda _: None


def _forgiving(read: Callable[[str], Details | None]) -> Callable[[str], Details | None]:
    def read_or_none(sheet: str) -> Details | None:
        with suppress(Exception):
            return read(sheet)
        return None

    return read_or_none


def _describe(
    sheet: CalamineSheet, rows: _Rows, details: Details | None, left: dict[str, int]
) -> dict[str, Any]:
    merged = [(r0 + 1, c0, r1 + 1, c1) for (r0, c0), (r1, c1) in sheet.merged_cell_ranges or []]
    answer = {"name": sheet.name, "rows": rows, "merged": merged}
    if details is None:
        return answer
    return answer | {
        "rows": _with_texts(rows, details.texts, left) if details.texts else rows,
        "details": (
            details.hidden_rows,
            details.hidden_columns,
            details.struck_out,
            UNCALCULATED in details.texts.values(),
        ),
    }


def _rows(sheet: CalamineSheet, left: dict[str, int]) -> _Rows:
    """The rows that hold anything, as text. Stops once it has used up anything that is `left`."""
    if sheet.start is None:
        return []
    margin = [""] * sheet.start[1]
    left["cells"] -= sheet.height * (len(margin) + sheet.width)
    if left["cells"] < 0:
        return []
    rows = []
    for number, values in enumerate(sheet.to_python(), sheet.start[0] + 1):
        cells = [value if isinstance(value, str) else _text(value) for value in values]
        if any(cells):
            rows.append((number, margin + cells if margin else cells))
            left["rows"] -= 1
            left["characters"] -= sum(map(len, cells))
            if left["rows"] < 0 or left["characters"] < 0:
                break
    return rows


def _with_texts(rows: _Rows, texts: dict[Cell, str], left: dict[str, int]) -> _Rows:
    by_number = dict(rows)
    for (number, column), text in texts.items():
        by_number.setdefault(number, [])
        left["cells"] -= max(column + 1 - len(by_number[number]), 0)
        if left["cells"] < 0:
            break
        by_number[number] += [""] * (column + 1 - len(by_number[number]))
        by_number[number][column] = text
    left["rows"] -= len(by_number) - len(rows)
    return sorted(by_number.items())


def _text(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    text = f"{value:.15g}"
    # A fourth decimal shows that the point does not mark thousands.
    return text + "0" if text[-4:-3] == "." and "e" not in text else text
