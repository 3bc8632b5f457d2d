"""Reads the sheets of an XLSX or XLS workbook.

calamine lays a sheet out densely and trusts the sizes in the file, so a few damaged bytes can make
it abort the process. It therefore runs in a child process, with caps on memory and time.
"""

import io
import json
import subprocess
import sys
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ringgroom_adapters import workbooks
from ringgroom_adapters.inventory import limits
from ringgroom_adapters.inventory.cells import listed
from ringgroom_adapters.inventory.export import FileError, Marks, Table
from ringgroom_adapters.inventory.marks import fill_merged

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_CHILD = Path(workbooks.__file__).with_name("child.py")
_DAMAGED = "is a damaged workbook, or not a workbook; save it again as XLSX or CSV"


class Workbook(NamedTuple):
    sheets: list[Table]  # those asked for, or else the visible ones
    hidden: list[Table]  # the first rows of each
    names: list[str]  # of all


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


def open_workbook(content: bytes, wanted: Sequence[str], glimpse_hidden: bool) -> Workbook:
    if content.startswith(_ZIP):
        limits.check_limit(_unpacked_size(content), limits.MAX_UNPACKED_BYTES, "unpacked bytes")
    task = {
        "path": sys.path,
        "sheets": list(wanted),
        "glimpse_hidden": glimpse_hidden,
        "memory": limits.MAX_WORKBOOK_MEMORY,
        "seconds": limits.MAX_WORKBOOK_CPU_SECONDS,
        "cells": limits.MAX_CELLS,
        "rows": limits.MAX_ROWS + limits.HEADER_ROWS,
        "characters": limits.MAX_BYTES,
    }
    child = subprocess.run(
        [sys.executable, "-I", "-S", _CHILD],
        input=json.dumps(task).encode() + b"\n" + content,
        capture_output=True,
        check=False,
    )
    try:  # the exit status cannot tell, since a process that ignores SIGCHLD always sees 0
        answer = json.loads(child.stdout)
    except ValueError:
        raise FileError(
            f"is damaged, or passes the limit of {limits.MAX_WORKBOOK_MEMORY // limits.MIB:,} MiB "
            f"of memory or {limits.MAX_WORKBOOK_CPU_SECONDS} s to read; delete any cells far "
            "outside the table, or save the sheet as CSV"
        ) from None
    match answer:
        case {"sheets": [_, *_] as sheets, "hidden": hidden, "names": names}:
            glimpses = [Table(rows, name) for name, rows in hidden]
            return Workbook([_table(sheet) for sheet in sheets], glimpses, names)
        case {"names": names} if wanted:
            raise FileError(f"has no sheet {listed(wanted)}; give a --sheet of {listed(names)}")
        case {"excess": what}:
            raise FileError(
                f"passes the limit of {task[what]:,} {what}; delete what lies outside the table, "
                "or read only one --sheet"
            )
        case {"locked": True}:
            raise FileError("is protected by a password; save a copy without one")
    raise FileError(_DAMAGED)


def _table(sheet: dict[str, Any]) -> Table:
    marks = Marks(are_incomplete=True)
    if "details" in sheet:
        rows, columns, struck_out, has_uncalculated = sheet["details"]
        marks = Marks(set(rows), set(columns), {(line, at) for line, at in struck_out})
        marks.has_uncalculated = has_uncalculated
    table = Table(sheet["rows"], sheet["name"], marks)
    fill_merged(table, sheet["merged"], marks)
    return table


def _unpacked_size(content: bytes) -> int:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise FileError(_DAMAGED) from None
