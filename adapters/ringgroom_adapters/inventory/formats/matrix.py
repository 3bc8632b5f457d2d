"""A node-by-node table of traffic."""

import re
from collections.abc import Iterator
from itertools import islice, zip_longest

from ringgroom_adapters.inventory.cells import clean, fold
from ringgroom_adapters.inventory.export import Export, Row, Table
from ringgroom_adapters.inventory.formats.circuit_table import TOTALS
from ringgroom_adapters.inventory.limits import HEADER_ROWS, MAX_ROWS
from ringgroom_adapters.rates.numbers import unit_kbps

_MOST_NODES = 1000
_UNIT = re.compile(r"\b[kmgt]b(?:it)?(?:/s|ps)\b", re.I)
_DIAGONAL_MARKS = ("x", "*", "\\", "/", "n/a")


def read_matrix(table: Table) -> Export | None:
    """None unless some row names, across the top, the nodes that the rows below it begin with."""
    for index in range(min(HEADER_ROWS, len(table.rows) - 1)):
        if (corner := _corner(table, index)) is not None:
            rows = list(islice(_rows(table, index, corner), MAX_ROWS + 1))
            export = Export("traffic matrix", rows, default_unit="circuits")
            titles = [cell for _, cells in table.rows[:index] for cell in cells]
            if unit := _UNIT.search(" ".join([table.rows[index][1][corner], *titles])):
                export.unit = unit_kbps(unit[0])
                export.notes.append(f"read the traffic in {unit[0]}, as its heading says")
            return export
    return None


def _corner(table: Table, index: int) -> int | None:
    """The column of the row labels, if the row at `index` is the top of a matrix."""
    top = table.rows[index][1]
    if not 3 <= len(top) <= _MOST_NODES:
        return None
    below = [cells for _, cells in table.rows[index + 1 : index + 1 + len(top)]]
    corner = next(at for at, cell in enumerate(below[0]) if cell)
    across = [name for cell in top[corner + 1 :] if (name := fold(cell))]
    down = [name for cells in below if corner < len(cells) and (name := fold(cells[corner]))]
    shared = len(set(across) & set(down))
    distinct = len(set(across)) == len(across) and len(set(down)) == len(down)
    # Two empty cells or more before the first name: this is a row of a triangle, not its top.
    named = any(top[corner + 1 : corner + 2])
    return corner if distinct and named and shared >= 2 and 2 * shared >= len(across) else None


def _rows(table: Table, index: int, corner: int) -> Iterator[Row]:
    targets = [clean(cell) for cell in table.rows[index][1][corner + 1 :]]
    for line, cells in table.rows[index + 1 :]:
        source = clean(cells[corner]) if corner < len(cells) else ""
        for target, cell in zip_longest(targets, cells[corner + 1 :], fillvalue=""):
            if not (cell and (traffic := clean(cell))):
                continue
            row = Row(line, source=source, target=target, traffic=traffic)
            if fold(source) in TOTALS or fold(target) in TOTALS:
                row.filtered = "a total"
            elif traffic == "0" or (source == target and traffic.lower() in _DIAGONAL_MARKS):
                row.filtered = "no traffic"
            yield row
