"""Reads a price list: a table with a row for each line that a wavelength may take."""

import re
from collections.abc import Iterator, Mapping

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory.cells import clean, fold, listed
from ringgroom_adapters.inventory.decoding import decode, is_encoding
from ringgroom_adapters.inventory.delimited import split_table
from ringgroom_adapters.inventory.export import FileError, Table
from ringgroom_adapters.inventory.limits import HEADER_ROWS, MAX_BYTES, MIB
from ringgroom_adapters.inventory.workbook import is_workbook, open_workbook
from ringgroom_adapters.rates.catalog import RateError
from ringgroom_adapters.rates.names import parse_line_rate
from ringgroom_adapters.rates.numbers import plain, readings
from ringgroom_solver import Fault, InvalidInputError
from ringgroom_solver.core import MAX_COST, MAX_LINES
from ringgroom_solver.model import quote, raise_faults

_MONEY = ("price", "cost", "watts", "power")
_HEADINGS = {
    "name": ("name", "line", "linename", "card", "model", "part"),
    "line_rate": ("linerate", "rate"),
    "slots_per_wavelength": ("slots", "slotsperwavelength", "workingslots"),
    "adm_price": (*_MONEY, *(f"adm{word}" for word in _MONEY), "priceperadm", "costperadm"),
    "new_adm_price": ("newadmprice", "newadmcost", "newprice", "installprice", "installcost"),
    "wavelength_price": tuple(
        f"{thing}{word}" for thing in ("wavelength", "lambda") for word in _MONEY
    ),
}
_FIELDS = {heading: field for field, headings in _HEADINGS.items() for heading in headings}
_PRICES = ("adm_price", "new_adm_price", "wavelength_price")
_NOT_LETTERS = re.compile(r"\(.*\)|\[.*\]|[^a-z]")  # a unit in brackets too
_CURRENCY = "$\u20ac\u00a3\u00a5 "


def read_price_list(
    name: str, content: bytes, encoding: str = ""
) -> tuple[list[pb.Line], list[str]]:
    """The lines, and notes on how they were read. Raises `InvalidInputError`."""
    try:
        table, position, notes = _find_table(content, encoding)
    except FileError as error:
        raise InvalidInputError([Fault(name, str(error))]) from None
    headings = table.rows[position][1]
    fields = [_field(heading) for heading in headings]
    if unread := [
        clean(one) for one, field in zip(headings, fields, strict=True) if clean(one) and not field
    ]:
        notes.append(f"did not read the columns {listed(unread)}")
    lines: list[pb.Line] = []
    faults = []
    for number, cells in table.rows[position + 1 :]:
        row = {field: clean(cell) for field, cell in zip(fields, cells, strict=False) if field}
        try:
            if any(map(clean, cells[len(fields) :])):
                raise RateError(
                    "has more cells than the header; put quotes round a price like 1,200"
                )
            lines.append(_read_line(row, lines))
        except RateError as error:
            faults.append(Fault(f"{name}, {'row' if table.sheet else 'line'} {number}", str(error)))
    raise_faults(faults)
    return lines, [f"{name}: {note}" for note in notes]


def _find_table(content: bytes, encoding: str) -> tuple[Table, int, list[str]]:
    """The only table that has a price list's header, where that is, and notes."""
    if len(content) > MAX_BYTES:
        raise FileError(f"is over the limit of {MAX_BYTES // MIB} MiB")
    notes: list[str] = []
    if is_workbook(content):
        tables = open_workbook(content, [], glimpse_hidden=False).sheets
    else:
        text, notes = decode(content, encoding if is_encoding(encoding) else "", ())
        tables = [split_table(text.lstrip("\ufeff"))]
    found = [(table, position) for table in tables for position in list(_headers(table))[:1]]
    if not found:
        raise FileError(
            "has no header of a price list; give the columns Line, Line rate (or Slots) and ADM "
            "price, and perhaps New ADM price and Wavelength price"
        )
    if len(found) > 1:
        raise FileError(
            f"has price lists in the sheets {listed(t.sheet for t, _ in found)}; keep one"
        )
    table, position = found[0]
    fields = [field for field in map(_field, table.rows[position][1]) if field]
    if twice := [one for one in table.rows[position][1] if fields.count(_field(one)) > 1]:
        raise FileError(f"has the columns {listed(twice)} for one thing; keep one of them")
    if not 1 <= (rows := len(table.rows) - position - 1) <= MAX_LINES:
        raise FileError(f"has {rows:,} lines; list 1 to {MAX_LINES}")
    if table.marks and (table.marks.hidden_rows or table.marks.struck_out):
        notes.append("read its hidden and struck-out rows too; delete any that are not on offer")
    return table, position, notes


def _headers(table: Table) -> Iterator[int]:
    for position, (_, cells) in enumerate(table.rows[:HEADER_ROWS]):
        fields = set(map(_field, cells))
        if fields & {*_PRICES} and fields & {"name", "line_rate", "slots_per_wavelength"}:
            yield position


def _field(heading: str) -> str:
    return _FIELDS.get(_NOT_LETTERS.sub("", fold(heading[:100])), "")


def _read_line(row: Mapping[str, str], earlier: list[pb.Line]) -> pb.Line:
    name, rate, slots = (
        row.get(field, "") for field in ("name", "line_rate", "slots_per_wavelength")
    )
    if rate and slots:
        raise RateError("has a line rate and a number of slots; give only one")
    line = pb.Line(name=name or rate or f"{slots} slots")
    if slots:
        line.slots_per_wavelength = _whole(slots, "number of slots")
    else:
        line.line_rate = parse_line_rate(rate or name).name
    if any(one.name == line.name for one in earlier):
        raise RateError(f"{quote(line.name)} is repeated; give each line a name of its own")
    if not any(row.get(field) for field in _PRICES):
        raise RateError("has no price; write 0 for a line that costs nothing")
    for field in _PRICES:
        setattr(line, field, _whole(row.get(field, "").strip(_CURRENCY) or "0", "price"))
    return line


def _whole(text: str, what: str) -> int:
    values = readings(text)
    if len(values) == 2 and "." in text:
        raise RateError(
            f"the {what} {quote(text)} may mean {plain(values[0])} or {plain(values[1])}; "
            "write it with no separator"
        )
    if not values or values[-1] != values[-1].to_integral_value() or values[-1] > MAX_COST:
        raise RateError(
            f"the {what} {quote(text)} is not a whole number from 0 to {MAX_COST:,}; "
            "round it, or use another unit"
        )
    return int(values[-1])
