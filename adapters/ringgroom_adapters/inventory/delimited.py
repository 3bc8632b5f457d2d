"""Splits text into a table, at whichever separator it uses."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from ringgroom_adapters.inventory.columns import known_headers
from ringgroom_adapters.inventory.export import FileError, Table
from ringgroom_adapters.inventory.limits import HEADER_ROWS, MAX_CELLS, MAX_ROWS, check_limit

_SEPARATORS = ",;\t|"
_SEPARATOR_LINE = re.compile(r'"?sep=([,;\t|:])"?\s*$', re.I | re.M)
_HEAD = 200_000


def split_table(text: str) -> Table:
    declared = _SEPARATOR_LINE.match(text)
    head = text[:_HEAD]
    separator = declared[1] if declared else max(_SEPARATORS, key=lambda each: _fit(head, each))
    check_limit(text.count(separator), MAX_CELLS, "cells")
    try:
        rows = _all_rows(text, separator)
    except FileError:
        # Columns that were lined up by hand have spaces after their closing quotes.
        rows = _all_rows(re.sub(f'" +(?=[{separator}\r\n]|$)', '"', text), separator)
    check_limit(len(rows) - HEADER_ROWS, MAX_ROWS, "rows")
    return Table(rows[1:] if declared else rows)


def _all_rows(text: str, separator: str) -> list[tuple[int, list[str]]]:
    return list(islice(_rows(text, separator), MAX_ROWS + HEADER_ROWS + 1))


def _rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    # Strict, or else a stray quote would swallow the rows after it.
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            if any(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        if "limit" in str(error):
            cause = f"a cell of over {csv.field_size_limit():,} characters, or a quote left open"
        else:
            cause = 'a quote (") that is not closed at the end of its cell'
        raise FileError(f"line {line} has {cause}; correct it") from None


def _fit(head: str, separator: str) -> tuple[int, int, int]:
    """How well a separator fits: by the column names it reveals, then by how even its rows are."""
    rows = []
    with suppress(FileError):
        for _, cells in islice(_rows(head, separator), HEADER_ROWS):
            rows.append(cells)
    rows = [cells for cells in rows if len(cells) > 1]
    if not rows:
        return 0, 0, 0
    width, even_rows = Counter(map(len, rows)).most_common(1)[0]
    names = max(map(known_headers, rows))
    return names if names > 1 else 0, even_rows, width
