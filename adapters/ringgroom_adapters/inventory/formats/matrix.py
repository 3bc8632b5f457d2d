"""A node-by-node table of traffic."""

import re
from collections.abc import Iterator
from itertools import islice, zip_longest

from ringgroom_adapters.inventory.cells import clean, fold, listed
from ringgroom_adapters.inventory.export import Export, Row, Table
from ringgroom_adapters.inventory.formats.circuit_table import TOTALS
from ringgroom_adapters.inventory.limits import HEADER_ROWS, MAX_ROWS
from ringgroom_adapters.rates.names import find_rate
from ringgroom_adapters.rates.numbers import readings, unit_kbps
from ringgroom_solver.core import MAX_NAME_LENGTH
from ringgroom_solver.model import quote

_MOST_NODES = 500
_LONGEST_HEADING = 10_000
_UNIT = re.compile(r"[kmgt]b(?:it)?(?:/s|ps)", re.I)
# A word, or a unit with the figure that makes a rate of it: "2 Mbit/s circuits" is no unit.
_PHRASE = re.compile(rf"(?:\b\d[\d.]{{0,9}} ?)?{_UNIT.pattern}\b|\w+(?:[-.]\w+)*", re.I)
_DIAGONAL_MARKS = ("x", "*", "\\", "/", "n/a")


def read_matrix(table: Table) -> Export | None:
    """None unless some row names, across the top, the nodes that label the rows below it."""
    positions = range(min(len(table.rows), HEADER_ROWS))
    return next(filter(None, (read_matrix_at(table, position) for position in positions)), None)


def read_matrix_at(table: Table, position: int) -> Export | None:
    """None unless the row at `position` is the top of a matrix."""
    top = table.rows[position][1]
    if 3 <= len(top) <= _MOST_NODES:
        below = [cells for _, cells in table.rows[position + 1 : position + 3 + len(top)]]
        corner = _label_column(top, below)
        if corner is not None and not (position and _is_traffic(top, table.rows[position - 1][1])):
            return _read(table, position, corner, below)
    return None


def _label_column(top: list[str], below: list[list[str]]) -> int | None:
    names = [fold(cell[:MAX_NAME_LENGTH]) for cell in top]
    last = max((at for at, name in enumerate(names) if name), default=0)
    for corner in (0, 1, 2, last, last + 1):
        across = [name for at, name in enumerate(names) if name and at != corner]
        down = [fold(cell) for cell in _column(below, corner)]
        shared = len(set(across) & set(down))
        distinct = len(set(across)) == len(across) and len(set(down)) == len(down)
        if distinct and shared >= 2 and 2 * shared >= len(across):
            return corner
    return None


def _is_traffic(top: list[str], above: list[str]) -> bool:
    """Symmetric traffic under a row of names looks like the top of a matrix of numbered nodes."""
    cells, names = (list(filter(None, map(fold, row))) for row in (top, above))
    return all(map(readings, cells)) and len(names) > len(cells) and _is_prose(names)


def _read(table: Table, position: int, corner: int, below: list[list[str]]) -> Export:
    top = [clean(cell) for cell in table.rows[position][1]]
    labels = {fold(cell) for cell in _column(below, corner)}
    remarks = {
        at: name
        for at, name in enumerate(top)
        if name and at != corner and fold(name) not in labels and _is_prose(_column(below, at))
    }
    rows = _rows(table.rows[position + 1 :], top, corner, {corner, *remarks})
    export = Export("traffic matrix", list(islice(rows, MAX_ROWS + 1)), default_unit="circuits")
    titles = [cell for _, cells in table.rows[:position] for cell in cells]
    _read_heading(" ".join([*top[corner : corner + 1], *titles])[:_LONGEST_HEADING], export)
    if remarks:
        export.notes.append(f"did not read {listed(remarks.values())}")
    return export


def _read_heading(heading: str, export: Export) -> None:
    """A unit there is the traffic's. A rate may be what the cells count, or the line's."""
    phrases = [clean(phrase) for phrase in _PHRASE.findall(heading)]
    if unit := next(filter(_UNIT.fullmatch, phrases), None):
        export.unit = unit_kbps(unit)
        export.notes.append(f"its heading gives the traffic in {unit}")
    elif rate := next(filter(_names_rate, phrases), None):
        export.size_doubt = (
            f"its heading names {quote(rate)}; if the cells count circuits of a rate, give it as "
            "--unit, and otherwise give --unit circuits for one slot each"
        )


def _names_rate(phrase: str) -> bool:
    return bool(find_rate(phrase) or find_rate(phrase.removesuffix("s")))


def _column(rows: list[list[str]], at: int) -> list[str]:
    texts = (clean(cells[at][:MAX_NAME_LENGTH]) for cells in rows if at < len(cells))
    return list(filter(None, texts))


def _is_prose(cells: list[str]) -> bool:
    return not any(readings(fold(cell)) for cell in cells)


def _rows(
    lines: list[tuple[int, list[str]]], top: list[str], corner: int, unread: set[int]
) -> Iterator[Row]:
    for line, cells in lines:
        source = clean(cells[corner]) if corner < len(cells) else ""
        for at, (target, cell) in enumerate(zip_longest(top, cells, fillvalue="")):
            if at in unread or not (cell and (traffic := clean(cell))):
                continue
            row = Row(line, source=source, target=target, traffic=traffic)
            diagonal = fold(source) == fold(target)
            if fold(source) in TOTALS or fold(target) in TOTALS:
                row.filtered = "a total"
            elif 0 in readings(fold(traffic)) or (diagonal and fold(traffic) in _DIAGONAL_MARKS):
                row.filtered = "no traffic"
            yield row
