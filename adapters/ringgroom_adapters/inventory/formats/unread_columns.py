"""Columns that were not read, and look as if they hold traffic."""

import re
import shlex
from collections.abc import Iterator
from itertools import islice

from ringgroom_adapters.inventory.cells import fold
from ringgroom_adapters.inventory.columns import role_of, unit_in
from ringgroom_adapters.inventory.export import FileError
from ringgroom_adapters.inventory.formats.size_columns import SizeColumns
from ringgroom_adapters.inventory.headings import Heading, is_subtotal
from ringgroom_adapters.inventory.quantities import is_quantity, parse_multiple
from ringgroom_adapters.rates.names import find_rate
from ringgroom_solver.model import quote

_AMOUNTS = ("traffic", "demand", "volume", "load")
_MAY_COUNT = ("amount", "number", "num", "nb", "total", "multiplier", "pcs", "stück", "stk")
_NUMBERED = re.compile(r"\b(?:2nd|3rd|second|third|other|extra)\b|(?<=\D) ?\d$")
_SOME_RATE = "?"
_MOST_NAMED = 6


def refuse_unread_traffic(sizes: SizeColumns) -> None:
    """Stop at columns that would change the circuits if they were read."""
    if doubts := list(islice(_doubts(sizes), _MOST_NAMED)):
        raise FileError("; and ".join(doubts))


def size_doubt(sizes: SizeColumns) -> str:
    """Names a column that may be the size of the rows that have none. Empty if none may."""
    if sizes.is_sized or sizes.rates:
        return ""
    is_bare = not {"id", "count"} & sizes.columns.keys()
    for at, heading in sizes.unread.items():
        name, cells = sizes.header.cells[at], sizes.values.distinct(at)
        has_numbers = any(map(is_quantity, cells))
        rates = sum(bool(find_rate(cell) or parse_multiple(cell)) for cell in cells)
        is_unknown = is_bare and not (heading.is_other_data or heading.is_a_number)
        if 2 * rates > len(cells) or (unit_in(name) and has_numbers):
            role = "rate"
        elif (
            (sizes.header.keys[at].startswith(_AMOUNTS) and has_numbers)
            or (heading.counts_rate and cells)
            or (is_unknown and sizes.values.are_amounts(at) and not sizes.values.number_rows(at))
        ):
            role = "rate" if "count" in sizes.columns else "count"
        else:
            continue
        return (
            f"has no column of rates, but {quote(name)} may give the circuits' size; "
            f"{_read_or_skip(role, name)}"
        )
    return ""


def _doubts(sizes: SizeColumns) -> Iterator[str]:
    for at, heading in sizes.unread.items():
        name = sizes.header.cells[at]
        if _names_more_ends(sizes, at):
            remedy = f"give each circuit a row of its own, or give {_skip(name)}"
            yield f"the column {quote(name)} may name more ends, and was not read; {remedy}"
        elif role := _role_if_read(sizes, at, heading):
            remedy = _read_or_skip(role, name)
            if role == _SOME_RATE:
                remedy = f"put the rate that carries them in its heading, or give {_skip(name)}"
            yield f"the column {quote(name)} may count circuits, and was not read; {remedy}"


def _names_more_ends(sizes: SizeColumns, at: int) -> bool:
    """Such as Destination 2, or the ends of a second list that has no header."""
    name, values = sizes.header.cells[at], sizes.values
    if not role_of(name) and role_of(_NUMBERED.sub("", fold(name))) in ("source", "target"):
        return bool(values.distinct(at))
    if not all(sizes.header.is_unnamed(column) for column in (at, at + 1)):
        return False
    columns = (column for role, column in sizes.columns.items() if role in ("source", "target"))
    ends = sizes.choices.nodes.union(fold(end) for at in columns for end in values.distinct(at))
    return any(a != z and {fold(a), fold(z)} <= ends for a, z in values.pairs(at, at + 1))


def _role_if_read(sizes: SizeColumns, at: int, heading: Heading) -> str:
    """What --column would call a column that counts circuits. Empty if it is other data."""
    if heading.is_other_data or not sizes.values.are_amounts(at):
        return ""
    if heading.rate:
        return "" if _is_accounted_for(sizes, heading) else heading.rate.name
    if sizes.rates:
        return _SOME_RATE if _counts_unknown_rate(sizes, at, heading) else ""
    if "count" in sizes.choices.columns:
        return ""
    if (count := sizes.columns.get("count")) is not None:
        differs = any(one not in ("", other) for one, other in sizes.values.pairs(at, count))
        return "count" if heading.is_quantity and differs else ""
    is_count = heading.is_quantity or _may_be_count(sizes, at)
    return "count" if is_count and sizes.values.distinct(at) != ["1"] else ""


def _is_accounted_for(sizes: SizeColumns, heading: Heading) -> bool:
    """Beside a circuit's rate, a container's column is its position, or its size over again."""
    if sizes.choices.columns.get("rate") == "":
        return True
    has_rates = sizes.is_sized or sizes.values.type_rates or sizes.choices.default_rate
    is_derived = any(word.startswith(("eq", "total", "sum")) for word in heading.words)
    if sizes.rates or not has_rates:
        return bool(sizes.rates) and is_derived
    is_size = is_derived or heading.is_container
    return heading.is_a_number or (is_size and not heading.is_quantity)


def _counts_unknown_rate(sizes: SizeColumns, at: int, heading: Heading) -> bool:
    """Such as ESCON or Quantity_FC, among columns that count known rates."""
    if heading.is_a_number or is_subtotal(sizes.header.cells[at]) or heading.is_bare_quantity:
        return False
    is_among = at - 1 in sizes.rates or at + 1 in sizes.rates
    is_counted = is_among and not unit_in(sizes.header.cells[at])
    return heading.is_quantity or (is_counted and sizes.values.are_small_counts(at))


def _may_be_count(sizes: SizeColumns, at: int) -> bool:
    key, name = sizes.header.keys[at], sizes.header.cells[at]
    has_rates = "rate" in sizes.columns or "slots" in sizes.columns or sizes.values.type_rates
    if sizes.header.is_unnamed(at):
        return sizes.values.is_dense(at) and sizes.values.are_small_counts(at)
    is_named = key in _MAY_COUNT or (bool(has_rates) and key in _AMOUNTS and not unit_in(name))
    return is_named and sizes.values.are_small_counts(at)


def _read_or_skip(role: str, name: str) -> str:
    return f"read it with --column {shlex.quote(f'{role}={name[:100]}')}, or give {_skip(name)}"


def _skip(name: str) -> str:
    return f"--ignore-column {shlex.quote(name[:100])}"
