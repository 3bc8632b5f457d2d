"""Rows of a circuit table that are not circuits, or not all of one."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping

from ringgroom_adapters.inventory.cells import clean, fold
from ringgroom_adapters.inventory.columns import Header
from ringgroom_adapters.inventory.export import Export, Row, Table
from ringgroom_adapters.inventory.formats.table_rows import TOTAL
from ringgroom_adapters.inventory.headings import parse_heading
from ringgroom_adapters.inventory.limits import HEADER_ROWS
from ringgroom_adapters.inventory.ports import without_port
from ringgroom_adapters.inventory.quantities import is_quantity
from ringgroom_adapters.rates.names import find_rate
from ringgroom_solver.model import quote

_WORKING = frozenset(["working", "work", "wrk", "w", "main", "primary", "active", "nominal"])
_PROTECT = frozenset(
    ["protect", "protection", "protecting", "prot", "p", "backup", "standby", "secondary", "spare"]
)
_PATH_WORDS = re.compile(r"\b(?:path|route|leg|trail|side)\b|[^a-z]")
_LAYERS = r"(?:(?:vt|vc|sts|odu|och|lo|ho|low|high|lower|higher|order|path|sdh|sonet|\d++c?) ?)"
_CARRIER = re.compile(
    r"vtt|vap|lap|och ?trail|"
    rf"{_LAYERS}{{0,5}}(?:tunnel|server(?: trail| path| layer)|aggregation(?: point)?)"
    rf"(?: circuit| trail)?|{_LAYERS}{{1,5}}server"
)
_CARRIER_ID = re.compile(r"^VTT_|server.trail|\bvt.tunnel", re.I)
_FEW_VALUES = 50
_ABOVE_HEADER = "looks like a circuit, but is above the header; move it below"


def is_carrier(text: str) -> bool:
    """Whether a type or a level is that of a tunnel or a server trail. An IP tunnel is neither."""
    return bool(_CARRIER.fullmatch(" ".join(re.findall(r"[a-z0-9]+", fold(text[:60])))))


def mark_carriers(rows: list[Row], columns: Iterable[int]) -> None:
    """`columns` are those that may say what kind of thing a row is."""
    for at in columns:
        values = {row.cells[at] for row in rows if at < len(row.cells)}
        if len(values) > _FEW_VALUES:
            continue
        carriers = set(filter(is_carrier, values))
        if any("client" in fold(value) for value in values):
            carriers.update(value for value in values if fold(value) == "server")
        if carriers:
            for row in rows:
                row.is_carrier |= at < len(row.cells) and row.cells[at] in carriers
    ids = "\n".join([row.id for row in rows]).lower()
    if "vtt_" in ids or "server" in ids or "tunnel" in ids:
        for row in rows:
            row.is_carrier |= bool(_CARRIER_ID.search(row.id))


def mark_protect_paths(export: Export, header: Header, columns: Iterable[int]) -> None:
    """A ring protects each circuit by itself, so a protect path is no second circuit."""
    rows = export.rows
    for at in columns:
        first_cells = {cell for row in rows[:HEADER_ROWS] for cell in row.cells[at : at + 1]}
        if (_WORKING | _PROTECT).isdisjoint(map(_path_word, first_cells)):
            continue
        cells = {row: row.cells[at] for row in rows if row.live and at < len(row.cells)}
        words = {cell: _path_word(cell) for cell in set(cells.values())}
        working = Counter(_circuit(row) for row, cell in cells.items() if words[cell] in _WORKING)
        unnamed = Counter(key[1:] for key in working.elements())
        doubtful = 0
        for row, cell in cells.items():
            if words[cell] not in _PROTECT:
                continue
            if working[_circuit(row)] and (row.id or words[cell].startswith("prot")):
                working[_circuit(row)] -= 1
                row.filtered = "the protect path of a circuit whose working path is imported"
            else:
                doubtful += _circuit(row)[1:] in unnamed and header.columns.get("status") != at
        if doubtful:
            export.notes.append(
                f"{quote(header.cells[at])} marks {doubtful:,} of the imported rows as protecting "
                "others between the same ends; remove any that is only a circuit's second path"
            )


def _path_word(cell: str) -> str:
    return _PATH_WORDS.sub("", fold(cell[:30]))


def _circuit(row: Row) -> tuple[object, ...]:
    ends = frozenset(fold(without_port(end)).rstrip(".") for end in (row.source, row.target))
    return row.id, ends, fold(row.rate), row.count


def read_sections(export: Export) -> None:
    """A row that holds only a rate heads the circuits of that rate, as a title does the first."""
    headings = {}
    has_rates = any(row.rate and row.source and row.target for row in export.rows)
    for row in export.rows:
        if not (row.source and row.target) and row.live:
            filled = list(filter(None, map(clean, row.cells)))
            if len(filled) == 1 and not (row.rate and has_rates):  # else it has lost its ends
                headings[row] = parse_heading(filled[0]).rate
    if not any(headings.values()):
        return
    rate = next(filter(None, (parse_heading(title).rate for title in export.titles[::-1])), None)
    export.titles = []  # their rate is not that of the whole table
    for row in export.rows:
        if row in headings:
            if rate := headings[row]:
                row.filtered = "a heading, which gives its rate to rows under it that have none"
        elif rate and not (row.rate or row.slots):
            row.heading_rate = rate.name


def mark_bare_totals(export: Export) -> None:
    """A row that holds only the sum of the counts above it is a total, though it has no label."""
    if "count" not in export.columns or all(row.source or row.target for row in export.rows):
        return
    section = whole = 0
    for row in export.rows:
        count = int(row.count) if row.count.isdecimal() and len(row.count) < 10 else 0
        is_bare = count and sum(bool(clean(cell)) for cell in row.cells) == 1
        if is_bare and count in (section, whole):
            row.filtered = TOTAL
        if row.filtered == TOTAL:
            section = 0
        else:
            section, whole = section + count, whole + count


def rows_above(
    table: Table, header: Header, columns: Mapping[str, int], rows: list[Row]
) -> list[Row]:
    """The circuits above the header, where sorting the whole sheet leaves them."""
    above = table.rows[: header.top]
    if not above or not {"source", "target"} <= columns.keys():
        return []
    ends = {row.source for row in rows} | {row.target for row in rows}
    found = []
    for line, cells in above:
        row = {role: clean("".join(cells[at : at + 1])) for role, at in columns.items()}
        pair = {row["source"], row["target"]}
        is_sized = "rate" not in row or find_rate(row["rate"]) or is_quantity(row["rate"])
        # A title may list the ring's nodes.
        is_title = sum(clean(cell) in ends - {""} for cell in cells) > 2 or ":" in "".join(cells)
        is_known = pair <= ends or ("rate" in row and pair & ends)
        if "" not in pair and is_known and is_sized and not is_title:
            found.append(Row(line, unusable=_ABOVE_HEADER))
    return found
