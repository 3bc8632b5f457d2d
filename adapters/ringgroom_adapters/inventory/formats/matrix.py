"""A node-by-node table of traffic."""

import re
from collections.abc import Iterator
from itertools import islice, zip_longest

from ringgroom_adapters.inventory.cells import clean, filled_cells, fold, is_error, listed
from ringgroom_adapters.inventory.choices import Choices
from ringgroom_adapters.inventory.export import Export, Row, Table
from ringgroom_adapters.inventory.formats.bare_matrix import name_matrix
from ringgroom_adapters.inventory.formats.matrix_shapes import (
    DIAGONAL_MARKS,
    Shape,
    find_shape,
    is_traffic,
)
from ringgroom_adapters.inventory.headings import is_subtotal, is_total, parse_heading
from ringgroom_adapters.inventory.limits import HEADER_ROWS, MAX_ROWS
from ringgroom_adapters.inventory.quantities import find_plural, is_quantity, parse_multiple
from ringgroom_adapters.rates.numbers import readings, unit_kbps
from ringgroom_solver.model import quote

FORMAT = "traffic matrix"

_LONGEST_HEADING = 10_000
_UNIT = re.compile(r"[kmgt]b(?:it)?(?:/s|ps)", re.I)
# A word, or a unit with the figure that makes a rate of it: "2 Mbit/s circuits" is no unit.
_PHRASE = re.compile(rf"(?:\b\d[\d.]{{0,9}} ?)?{_UNIT.pattern}\b|[^\W_]+(?:[-.][^\W_]+)*", re.I)
_PARTS = re.compile(r" ?[+,;&] ?")

_Lines = list[tuple[int, list[str]]]


def read_matrix(table: Table, choices: Choices) -> Export | None:
    positions = range(min(len(table.rows), HEADER_ROWS))
    shape = next(filter(None, (find_shape(table, at, choices) for at in positions)), None)
    return read_shape(table, shape, choices) if shape else None


def read_shape(table: Table, shape: Shape, choices: Choices) -> Export:
    export = Export(FORMAT, default_unit="circuits")
    titles = table.rows[: shape.position]
    if shape.size:
        top, lines, corner, titles = name_matrix(table, shape, choices, export)
    else:
        assert shape.corner is not None
        top, corner = [clean(cell) for cell in table.rows[shape.position][1]], shape.corner
        lines = table.rows[shape.position + 1 :]
        if _lacks_corner(top, corner, lines):
            top.insert(corner, "")
    labels = set(map(fold, filled_cells(lines, corner)))
    others = {
        at: filled_cells(lines, at)
        for at, name in enumerate(top)
        if name and at != corner and fold(name) not in labels
    }
    rates = next((at for at, cells in others.items() if _are_rates(cells, top[at], choices)), None)
    remarks = [
        at
        for at, cells in others.items()
        if at != rates and (choices.ignores(top[at]) or not any(map(is_traffic, cells)))
    ]
    rows = _rows(lines, top, corner, {corner, rates, *remarks}, rates, choices)
    export.rows = list(islice(rows, MAX_ROWS + 1))
    above = (clean(cell) for _, cells in titles for cell in cells)
    export.titles = list(filter(None, (*above, *top[corner : corner + 1])))
    names = set(map(fold, top))
    footnotes = [
        label
        for _, cells in lines
        if len(filled := list(filter(None, map(clean, cells)))) == 1
        and fold(label := filled[0]) not in names
    ]
    _read_heading(export, footnotes, table.sheet)
    export.rows += _traffic_above(titles, names)
    if export.titles:
        export.notes.append(f"is headed {listed(export.titles, 20)}")
    if unread := [*(top[at] for at in remarks), *footnotes]:
        export.notes.append(f"did not read {listed(unread)}")
    if not choices.nodes and all(readings(name) for name in names & labels):
        export.notes.append("took the numbers along its top and side for the names of nodes")
    return export


def _traffic_above(titles: _Lines, names: set[str]) -> list[Row]:
    """Titles that are rows of numbers. A single one may number the nodes."""
    named, bare = [], []
    for line, cells in titles:
        filled = [cell for cell in map(fold, cells) if cell and cell not in DIAGONAL_MARKS]
        if filled and all(map(is_quantity, filled)):
            bare.append(line)
        elif filled[1:] and filled[0] in names and all(map(is_quantity, filled[1:])):
            named.append(line)
    reason = "looks like traffic, but is in no matrix; give it names, or remove it"
    return [Row(line, unusable=reason) for line in sorted(named + (bare if bare[1:] else []))]


def _lacks_corner(top: list[str], corner: int, lines: _Lines) -> bool:
    """Whether the names across the top start a column too soon, as R writes them."""
    names = list(map(fold, top[corner:]))
    if not names or names[0] != fold(filled_cells(lines, corner)[0]) or names[0] in names[1:]:
        return False
    return bool(filled_cells(lines, max(at for at, name in enumerate(top) if name) + 1))


def _read_heading(export: Export, footnotes: list[str], sheet: str) -> None:
    """A unit there is the traffic's. A rate may be what the cells count, or the line's."""
    phrases = _phrases(export.titles[::-1])
    if unit := next(filter(_UNIT.fullmatch, phrases), None):
        export.unit = unit_kbps(unit)
        export.notes.append(f"its heading gives the traffic in {unit}")
        return
    phrases += _phrases(footnotes) + list(filter(_UNIT.fullmatch, _phrases([sheet])))
    named = [phrase for phrase in phrases if _UNIT.fullmatch(phrase) or find_plural(phrase)]
    named += [rate.name for title in export.titles if (rate := parse_heading(title).rate)]
    if named:
        export.size_doubt = (
            f"its heading names {quote(named[0])}; if the cells count that, give it as "
            "--unit, and otherwise give --unit circuits for one slot each"
        )


def _phrases(texts: list[str]) -> list[str]:
    return [clean(phrase) for phrase in _PHRASE.findall(" ".join(texts)[:_LONGEST_HEADING])]


def _are_rates(cells: list[str], name: str, choices: Choices) -> bool:
    """Whether a column gives the rate of each row, and is not a node's."""
    is_node = fold(name) in choices.nodes or choices.ignores(name)
    is_named = fold(name) in ("rate", "type", "service", "signal", "level", "size", "unit")
    return bool(cells) and is_named and not is_node and all(map(find_plural, cells))


def _rows(
    lines: _Lines,
    top: list[str],
    corner: int,
    unread: set[int | None],
    rates: int | None,
    choices: Choices,
) -> Iterator[Row]:
    names, labels = set(map(fold, top)), set(map(fold, filled_cells(lines, corner)))
    totals = {
        name
        for name in (names | labels) - choices.nodes
        if is_total(name) or (is_subtotal(name) and name not in names & labels)
    }
    targets = [(name, fold(name)) for name in top]
    first_lines: dict[tuple[str, str], int] = {}
    for line, cells in lines:
        source, rate = _cell(cells, corner), _cell(cells, rates)
        from_key = fold(source)
        first = first_lines.setdefault((from_key, rate), line)
        for at, (named, cell) in enumerate(zip_longest(targets, cells)):
            if at in unread or not (cell and (traffic := clean(cell))):
                continue
            target, to_key = named or ("", "")
            for part in _parts(traffic):
                row = Row(line, source=source, target=target, traffic=part, rate=rate, column=at)
                is_mark = fold(part) in DIAGONAL_MARKS or is_error(part)
                if from_key in totals or to_key in totals:
                    row.filtered = "a total"
                elif 0 in readings(fold(part)) or (from_key == to_key and is_mark):
                    row.filtered = "no traffic"
                elif source and first != line:
                    row.unusable = (
                        f"{quote(source)} has a row at line {first} too; give each matrix its own "
                        "row of names, with its rate in the corner"
                    )
                yield row


def _cell(cells: list[str], at: int | None) -> str:
    return clean(cells[at]) if at is not None and at < len(cells) else ""


def _parts(traffic: str) -> list[str]:
    """A cell may count circuits of several rates: 4E1+1DS3."""
    parts = _PARTS.split(traffic)
    return parts if len(parts) > 1 and all(map(parse_multiple, parts)) else [traffic]
