"""Splits text whose columns are spread with spaces."""

import io
import re
from collections.abc import Callable
from itertools import groupby, pairwise, product

from ringgroom_adapters.inventory.choices import Choices
from ringgroom_adapters.inventory.columns import known_headers
from ringgroom_adapters.inventory.export import Table
from ringgroom_adapters.inventory.headers import header_position
from ringgroom_adapters.inventory.limits import HEADER_ROWS, MAX_CELLS, MAX_ROWS, check_limit
from ringgroom_adapters.inventory.quantities import is_quantity

_RULE = re.compile(r"[-=_+ ]*(?:---|===|___)[-=_+ ]*")
_WIDE_GAP = re.compile(r" {2,}")
_RUN_TOGETHER = re.compile(r"\b\d+ +\d+\b")
_MOST_TITLES = 4
_WIDEST = 5_000
_LONGEST_MATRIX = 200_000  # characters; a longer text is split only if it starts as a list does


def may_be_spaced(text: str, delimited: Table, choices: Choices) -> bool:
    """Whether to try spaces, given what the separators made of the text."""
    first_rows = [cells for _, cells in delimited.rows[:HEADER_ROWS]]
    unsplit = sum(len(cells) == 1 or " " in cells[0].strip() for cells in first_rows)
    if 2 * unsplit <= len(first_rows):
        return False
    if len(text) <= _LONGEST_MATRIX:
        return True
    head = split_spaced(text[:_LONGEST_MATRIX].rpartition("\n")[0])
    return header_position(head, choices) is not None


def split_spaced(text: str) -> Table:
    """A paragraph whose columns are in doubt is left with one cell a line."""
    check_limit(text.count(" "), MAX_CELLS, "spaces")
    lines = [
        (number, line.rstrip().replace("\xa0", " ").expandtabs())
        for number, line in enumerate(io.StringIO(text, newline=None), 1)
        if not _RULE.fullmatch(line.strip()[:200])
    ]
    rows: list[tuple[int, list[str]]] = []
    for paragraph in _paragraphs(lines):
        check_limit(len(rows) + len(paragraph), MAX_ROWS, "rows")
        numbers, texts = zip(*paragraph, strict=True)
        rows += zip(numbers, _split(list(texts)), strict=True)
    return Table(rows)


def _paragraphs(lines: list[tuple[int, str]]) -> list[list[tuple[int, str]]]:
    paragraphs = [list(run) for filled, run in groupby(lines, lambda x: bool(x[1])) if filled]
    if all(len(paragraph) == 1 for paragraph in paragraphs):  # the text is double-spaced
        return [[line for (line,) in paragraphs]] if paragraphs else []
    return paragraphs


def _split(lines: list[str]) -> list[list[str]]:
    """The surest reading that fits, with the fewest lines left as titles."""
    readings: tuple[Callable[[list[str]], list[list[str]] | None], ...] = (
        lambda body: _aligned(body, gap=2),
        lambda body: _even([_WIDE_GAP.split(line.strip()) for line in body]),
        lambda body: _even([line.split() for line in body]),
        lambda body: _aligned(body, gap=1),
    )
    for read, titles in product(readings, range(min(_MOST_TITLES, len(lines) - 1))):
        rows = read(lines[titles:])
        if rows and not any(_is_data(title, rows) for title in lines[:titles]):
            return [[line.strip()] for line in lines[:titles]] + rows
    return [[line.strip()] for line in lines]


def _is_data(line: str, rows: list[list[str]]) -> bool:
    """Whether a line that does not fit the columns is a part of the table all the same."""
    words, cells = line.split(), {cell for row in rows for cell in row}
    is_header = not known_headers(rows[0]) and known_headers(words) > 1
    return is_header or sum(map(is_quantity, words)) > 1 or len(cells.intersection(words)) > 1


def _even(rows: list[list[str]]) -> list[list[str]] | None:
    """The rows, if they are of one width but for the empty corner of a matrix."""
    top, *body = rows
    width = len(body[0])
    if width < 2 or any(len(row) != width or _runs_together(row) for row in body):
        return None
    if len(top) == width - 1 and (top[0] == body[0][0] or top[-1] == body[-1][0]):
        return [["", *top], *body]
    if top[0] == body[0][0] and not is_quantity(top[0]) and len(top[0]) > 1:
        return None  # a matrix whose rows are short of their empty cells
    is_grid = all(len(cell) == 1 or is_quantity(cell) for cell in body[0]) and len(body) == width
    is_title = is_grid and any(word.endswith(":") or word == "#" for word in top)
    return rows if len(top) == width and not is_title else None


def _aligned(lines: list[str], gap: int) -> list[list[str]] | None:
    """Cut where every line has a `gap` of blanks, so that empty cells keep their columns."""
    if (width := max(map(len, lines))) > _WIDEST or width * len(lines) > 10 * MAX_CELLS:
        return None
    columns = zip(*(line.ljust(width) for line in lines), strict=True)
    inked = "".join(" " if set(column) == {" "} else "x" for column in columns)
    runs = [run.span() for run in re.finditer("x+" if gap == 1 else "x+(?: x+)*", inked)]
    starts = [start for start, end in runs if not _splits_words(lines, start, end)]
    rows = [[line[a:z].strip() for a, z in pairwise([*starts, width])] for line in lines]
    is_table = len(starts) > 1 and sum(map(bool, rows[0])) > 1
    has_two_headings = not any(map(str.isdigit, lines[1]))
    is_table &= all(
        a or (has_two_headings and b) for a, b in zip(rows[0][1:], rows[1][1:], strict=True)
    )
    return rows if is_table and not any(map(_runs_together, rows)) else None


def _splits_words(lines: list[str], start: int, end: int) -> bool:
    """Whether all that a column holds is the second word of names, as in Circuit ID."""
    filled = [line for line in lines if line[start:end].strip()]
    return start > 1 and all(line[start - 2] != " " and line[start].isalpha() for line in filled)


def _runs_together(row: list[str]) -> bool:
    return any(_RUN_TOGETHER.search(cell) or "  " in cell for cell in row)
