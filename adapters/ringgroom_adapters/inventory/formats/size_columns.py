"""Columns that give a table's sizes under none of the usual names."""

import re
from collections.abc import Sequence

from ringgroom_adapters.inventory.cells import clean, fold
from ringgroom_adapters.inventory.columns import Header, unit_in
from ringgroom_adapters.inventory.export import Table
from ringgroom_adapters.inventory.limits import HEADER_ROWS
from ringgroom_adapters.rates.names import find_rate
from ringgroom_adapters.rates.numbers import readings
from ringgroom_solver.model import quote

_COUNTING_WORDS = re.compile(r"\b(?:no\.|no|number|of|qty|quantity|count|circuits)(?!\w)|[#()]")
_AMOUNTS = ("traffic", "demand", "volume", "load")


def rate_columns(table: Table, header: Header) -> dict[int, str]:
    """The unread columns that count circuits of the rate in their header, with that rate."""
    return {
        column: rate
        for column, cells in _unread(table, header).items()
        if (rate := _counted_rate(header.cells[column])) and (not cells or _has_numbers(cells))
    }


def size_doubt(table: Table, header: Header) -> str:
    """Names an unread column that looks like the circuits' size. Empty if there is none."""
    counting = rate_columns(table, header)
    for column, cells in _unread(table, header).items():
        name = header.cells[column]
        is_amount = unit_in(name) or header.keys[column].startswith(_AMOUNTS) or column in counting
        if (is_amount and _has_numbers(cells)) or 2 * sum(map(_is_rate, cells)) > len(cells):
            return (
                f"has no column of rates, but {quote(name)} may give the circuits' size; read it "
                "with --column rate=NAME, slots=NAME or count=NAME, or give --default-rate, or "
                "take one slot a circuit with --column rate="
            )
    return ""


def _unread(table: Table, header: Header) -> dict[int, list[str]]:
    """The first values of each named column that has no role."""
    rows = [cells for _, cells in table.rows[header.position + 1 : header.position + HEADER_ROWS]]
    return {
        column: [text for cells in rows if column < len(cells) and (text := clean(cells[column]))]
        for column in range(len(header.keys))
        if header.cells[column]
        and column not in (*header.columns.values(), *header.places.values())
    }


def _counted_rate(heading: str) -> str:
    """Such as DS3, DS3s, No. of DS3s or DS3 Qty."""
    words = _COUNTING_WORDS.sub("", fold(heading))
    rate = find_rate(words) or find_rate(words.strip().removesuffix("s").removesuffix("'"))
    return rate.name if rate else ""


def _has_numbers(cells: Sequence[str]) -> bool:
    return any(readings(fold(cell)) for cell in cells)


def _is_rate(cell: str) -> bool:
    return find_rate(cell) is not None
