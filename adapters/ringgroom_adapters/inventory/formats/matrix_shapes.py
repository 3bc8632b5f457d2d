"""Finds a matrix in a table, and tells its names from its numbers."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from ringgroom_adapters.inventory.cells import fold, is_error
from ringgroom_adapters.inventory.choices import Choices
from ringgroom_adapters.inventory.export import FileError, Table
from ringgroom_adapters.inventory.headings import is_total
from ringgroom_adapters.inventory.quantities import is_quantity
from ringgroom_adapters.rates.names import find_rate
from ringgroom_adapters.rates.numbers import readings
from ringgroom_solver.core import MAX_NAME_LENGTH

DIAGONAL_MARKS = ("x", "*", "\\", "/", "n/a", "na", "nan", ".")
_MOST_NODES = 500
_GLANCE = 12  # rows


class Shape(NamedTuple):
    position: int  # of the row of names, or of the first row of numbers if there is none
    end: int  # the position after its last row
    corner: int | None  # the column of names down the side
    first: int = 0  # if no row names the nodes, the first column of numbers
    size: int = 0  # and how many there are
    first_row: int = 0  # the node of its first row of numbers, from 0


def find_shape(
    table: Table, position: int, choices: Choices, named_only: bool = False
) -> Shape | None:
    """The matrix that starts at `position`. `named_only` asks for names that are no numbers."""
    top = _folded(table.rows[position][1])
    filled = [at for at, name in enumerate(top) if name]
    if not filled or filled[-1] - filled[0] >= _MOST_NODES:
        return None
    first, last = filled[0], filled[-1]
    corners = (0, 1, 2, first - 2, first - 1, first, first + 1, first + 2, last, last + 1)
    for corner in dict.fromkeys(at for at in corners if at >= 0):
        across = {name: at for at, name in enumerate(top) if name and at != corner}
        if len(across) < 2 or len(across) < len(filled) - (corner in filled):
            continue
        # Most rows are ruled out here, at little cost.
        labels = (_at(cells, corner) for _, cells in table.rows[position + 1 : position + _GLANCE])
        if across.keys().isdisjoint(labels):
            continue
        numbered = any(map(is_quantity, across)) and sum(map(_is_entry, across)) * 2 > len(across)
        if numbered and named_only:
            continue
        body = _body(table, position, corner, across, numbered)
        shared = [at for name, at in across.items() if name in body]
        if len(shared) < 2 or 2 * len(shared) < len(across) or not _holds_traffic(body, shared):
            continue
        if not numbered or _are_names(table, position, corner, across, body, choices):
            return Shape(position, position + 1 + len(body), corner)
    return None if named_only or choices.for_links else _bare_shape(table, position)


def is_traffic(cell: str) -> bool:
    return is_quantity(cell) or is_error(cell) or "+" in cell or find_rate(cell) is not None


def _folded(cells: Sequence[str]) -> list[str]:
    return [fold(cell[:MAX_NAME_LENGTH]) if cell else "" for cell in cells]


def _at(cells: Sequence[str], column: int) -> str:
    return fold(cells[column][:MAX_NAME_LENGTH]) if column < len(cells) else ""


def _body(
    table: Table, position: int, corner: int, across: dict[str, int], numbered: bool
) -> dict[str, list[str]]:
    """The rows under the top by their names, as far as the last that the top names too."""
    body: dict[str, list[str]] = {}
    (name, at), *_ = across.items()
    for _, cells in table.rows[position + 1 : position + 4 + len(across)]:
        label = _at(cells, corner)
        if label in body or (not numbered and _at(cells, at) == name):
            break
        if label:
            body[label] = cells
    while body and next(reversed(body)) not in across:
        body.popitem()
    return body


def _holds_traffic(body: dict[str, list[str]], columns: list[int]) -> bool:
    cells = [_at(cells, at) for cells in list(body.values())[:20] for at in columns[:20]]
    filled = [cell for cell in cells if cell and cell not in DIAGONAL_MARKS]
    amounts = sum(any(map(str.isdigit, cell)) and is_traffic(cell) for cell in filled)
    return 2 * amounts >= len(filled)


def _are_names(
    table: Table,
    position: int,
    corner: int,
    across: dict[str, int],
    body: dict[str, list[str]],
    choices: Choices,
) -> bool:
    """Whether numbers along the top and side name nodes. Those of a symmetric matrix agree too."""
    mark = _at(table.rows[position][1], corner)
    if mark and not is_quantity(mark) and mark not in DIAGONAL_MARKS:
        return True
    above = list(filter(None, _folded(table.rows[position - 1][1]))) if position else []
    is_titled = len(above) <= len(across) or any(map(is_quantity, above))
    top = [name for name in across if not is_total(name)]
    side = [name for name in body if not is_total(name)]
    if not is_titled or not all(map(readings, top)) or (is_quantity(mark) and mark != "0"):
        return is_titled and not mark and min(across.values()) > corner
    numbers = [readings(name)[0] for name in top]
    alike = set(top) == set(side) or _count_up(numbers)
    fits = not choices.nodes or choices.nodes.issuperset(top + side)
    diagonal = {_at(cells, corner + n) for n, cells in enumerate(body.values(), 1)}
    if len(side) != len(top) or diagonal != {mark}:
        return not mark or (alike and fits and bool(choices.nodes or _count_up(numbers)))
    if choices.nodes and len(choices.nodes) != len(top) + 1:
        return alike and fits
    inner = [v for cells in body.values() for cell in cells[corner + 1 :] for v in readings(cell)]
    stand_out = _count_up(numbers) or min(numbers) > max(inner, default=0)
    if not (alike and fits and stand_out) or mark == "0":
        return False
    if choices.nodes:
        raise FileError(
            f"line {table.rows[position][0]} may number the nodes or be the first one's traffic; "
            "write a word such as From in its first cell if it numbers them, and 0 if it does not"
        )
    return True


def _count_up(numbers: list[Decimal]) -> bool:
    return all(b == a + 1 for a, b in pairwise(numbers))


def _bare_shape(table: Table, position: int) -> Shape | None:
    """A square or a triangle of numbers with no traffic on its diagonal. Its side may be named."""
    top = _folded(table.rows[position][1])
    words = [at for at, cell in enumerate(top) if not _is_entry(cell)]
    numbers = [at for at, cell in enumerate(top) if is_quantity(cell)]
    if len(words) > 1 or not numbers or (words and words[0] > numbers[0]):
        return None
    corner = words[0] if words else None
    start = 0 if corner is None else corner + 1
    rows: list[dict[int, str]] = []  # the filled cells of each, by column
    first, last = numbers[0] if corner is None else start, numbers[-1]
    for _, cells in table.rows[position : position + _MOST_NODES]:
        # A dash holds no traffic, but it shows where the diagonal is.
        row = {at: fold(cell) for at, cell in enumerate(cells) if cell.strip() and at >= start}
        widens = bool(row) and max(row) == last + 1
        is_whole = len(rows) > last - first and not (widens or min(row, default=first) < first)
        if is_whole or not all(map(_is_entry, row.values())) or not (row or corner is not None):
            break
        rows.append(row)
        first, last = min([first, *row]), max([last, *row])
        if len(rows) == _GLANCE and _fills_diagonal(rows, first):
            return None
    size = last - first + 1
    if size != len(rows) or size < 2:
        return None
    traffic = [
        [at - first - n for at, cell in row.items() if _is_nonzero(cell)]
        for n, row in enumerate(rows)
    ]
    end, offsets = position + size, {offset for row in traffic for offset in row}
    if 2 * sum(0 in row for row in traffic) < size and (
        0 not in offsets or min(offsets) < 0 < max(offsets)
    ):
        return Shape(position, end, corner, first, size)
    # A triangle whose diagonal is left empty has a row and a column that hold nothing.
    if corner is None and first and min(offsets) == 0:
        return Shape(position, end, corner, first - 1, size + 1)
    if (
        corner is None
        and max(offsets) == 0
        and all(max(row) <= first + n for n, row in enumerate(rows))
    ):
        return Shape(position, end, corner, first, size + 1, first_row=1)
    return None


def _fills_diagonal(rows: list[dict[int, str]], first: int) -> bool:
    """Whether these are the first rows of some other square of numbers."""
    is_square = first in rows[-1] and first + 1 in rows[0]
    return is_square and all(_is_nonzero(row.get(first + n, "")) for n, row in enumerate(rows))


def _is_nonzero(cell: str) -> bool:
    return is_quantity(cell) and 0 not in readings(cell)


def _is_entry(cell: str) -> bool:
    return not cell or is_quantity(cell) or is_error(cell) or cell in DIAGONAL_MARKS
