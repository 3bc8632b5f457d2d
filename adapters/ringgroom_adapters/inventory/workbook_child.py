"""The child process of workbook.py: a task and a workbook in, the sheets out as JSON.

It runs as a script and imports nothing of the project, so that it starts in milliseconds.
"""

import gc
import io
import json
import resource
import sys
from contextlib import suppress
from typing import Any


def main() -> None:
    gc.disable()
    task = json.loads(sys.stdin.buffer.readline())
    sys.path[:] = task["path"]
    for kind, cap in (
        (resource.RLIMIT_AS, task["memory"]),
        (resource.RLIMIT_CPU, task["seconds"]),
        (resource.RLIMIT_CORE, 0),
    ):
        with suppress(ValueError, OSError):  # the cap is lower already, or the system has none
            resource.setrlimit(kind, (cap, cap))
    from python_calamine import CalamineError, PasswordError

    try:
        answer = _read(sys.stdin.buffer.read(), task)
    except PasswordError:
        answer = {"locked": True}
    except CalamineError as error:
        answer = {"excess": "cells"} if "limit exceeded" in str(error) else {}
    sys.stdout.write(json.dumps(answer))


def _read(content: bytes, task: dict[str, Any]) -> dict[str, Any]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    wanted = {name.strip().casefold() for name in task["sheets"]}
    left = {what: task[what] for what in ("cells", "rows", "characters")}
    sheets = []
    for about in book.sheets_metadata:
        visible = about.visible == SheetVisibleEnum.Visible and about.typ == SheetTypeEnum.WorkSheet
        if about.name.strip().casefold() in wanted if wanted else visible:
            sheets.append((about.name, _rows(book.get_sheet_by_name(about.name), left)))
            if excess := [what for what, amount in left.items() if amount < 0]:
                return {"excess": excess[0]}
    return {"sheets": sheets, "names": book.sheet_names}


def _rows(sheet: Any, left: dict[str, int]) -> list[tuple[int, list[str]]]:
    """The rows that hold anything, as text. Stops once it has used up anything that is `left`."""
    left["cells"] -= sheet.height * sheet.width
    if left["cells"] < 0 or sheet.start is None:
        return []
    rows = []
    for number, values in enumerate(sheet.to_python(), sheet.start[0] + 1):
        cells = [value if isinstance(value, str) else _text(value) for value in values]
        if any(cells):
            rows.append((number, cells))
            left["rows"] -= 1
            left["characters"] -= sum(map(len, cells))
            if left["rows"] < 0 or left["characters"] < 0:
                break
    return rows


def _text(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    text = f"{value:.15g}"
    # A fourth decimal shows that the point does not mark thousands.
    return text + "0" if text[-4:-3] == "." and "e" not in text else text


if __name__ == "__main__":
    main()
