"""Reads a table of sites' old and new names."""

import re

from ringgroom_adapters.inventory.cells import clean, fold
from ringgroom_adapters.inventory.decoding import decode
from ringgroom_adapters.inventory.delimited import split_table
from ringgroom_adapters.inventory.export import FileError
from ringgroom_adapters.inventory.limits import HEADER_ROWS, MAX_BYTES, check_limit
from ringgroom_adapters.inventory.workbook import is_workbook, open_workbook
from ringgroom_solver.model import quote

_NOUN = r"[ _-]?(?:site|node|clli)?[ _-]?(?:name)?"
_OLD = re.compile(rf"(?:old|from|former|previous|was|before){_NOUN}")
_NEW = re.compile(rf"(?:new|to|current|now|after){_NOUN}")


def read_renames(content: bytes) -> list[tuple[str, str]]:
    """Each old name with its new one, or `FileError`. Without a header, the old comes first."""
    check_limit(len(content), MAX_BYTES, "bytes")
    if is_workbook(content):
        table = open_workbook(content, [], glimpse_hidden=False).sheets[0]
    else:
        table = split_table(decode(content, "", ())[0].lstrip("\ufeff"))
    rows = [(line, list(map(clean, cells))) for line, cells in table.rows]
    for position, (_, cells) in enumerate(rows[:HEADER_ROWS]):
        old, new = (_column(heading, cells) for heading in (_OLD, _NEW))
        if old is not None and new is not None:
            rows = [(line, [*row[old:][:1], *row[new:][:1]]) for line, row in rows[position + 1 :]]
            break
    pairs = []
    for line, cells in rows:
        if len(names := list(filter(None, cells))) == 2:
            pairs.append((names[0], names[1]))
        elif names:
            raise FileError(
                f"line {line}, which starts with {quote(names[0])}, is not an old name and a new "
                "one; give two columns, headed Old and New"
            )
    return pairs


def _column(heading: re.Pattern[str], cells: list[str]) -> int | None:
    return next((at for at, cell in enumerate(cells) if heading.fullmatch(fold(cell))), None)
