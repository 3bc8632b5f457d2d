"""Any table with a row for each circuit."""

from collections import Counter
from collections.abc import Iterator, Mapping
from copy import copy

from ringgroom_adapters.inventory.cells import clean, fold, listed
from ringgroom_adapters.inventory.choices import Choices
from ringgroom_adapters.inventory.clfi import parse_clfi
from ringgroom_adapters.inventory.columns import Header
from ringgroom_adapters.inventory.demands import ROUTES
from ringgroom_adapters.inventory.export import Export, HeadingRate, Row, Table
from ringgroom_adapters.inventory.formats import row_kinds
from ringgroom_adapters.inventory.formats.size_columns import SizeColumns
from ringgroom_adapters.inventory.formats.table_rows import table_rows
from ringgroom_adapters.inventory.formats.unread_columns import refuse_unread_traffic, size_doubt
from ringgroom_adapters.inventory.headings import parse_heading
from ringgroom_adapters.inventory.limits import HEADER_ROWS, MAX_COLUMNS, MAX_ROWS, check_limit
from ringgroom_adapters.inventory.quantities import find_plural
from ringgroom_adapters.plurals import counted
from ringgroom_adapters.rates.numbers import readings, unit_kbps
from ringgroom_solver.model import quote

FORMAT = "circuit table"

_MOST_NAMED = 60
_KIND_WORDS = {"type", "typ", "kind", "role", "category", "class", "layer", "level", "usage", "use"}
_TEXT_ROLES = ("type", "status", "route")


def holds_circuits(table: Table, header: Header) -> bool:
    """Whether the ends are in columns, or else in the ids."""
    if "source" in header.columns and "target" in header.columns:
        return True
    if (column := header.columns.get("id")) is None:
        return False
    first_rows = table.rows[header.position + 1 : header.position + HEADER_ROWS]
    return any(parse_clfi(clean(cells[column])) for _, cells in first_rows if column < len(cells))


def read_circuit_table(table: Table, header: Header, choices: Choices) -> Export:
    sizes = SizeColumns(table, header, choices)
    if not choices.for_links:
        refuse_unread_traffic(sizes)
    columns = sizes.columns
    rows = table_rows(table, header, columns, choices.nodes)
    export = Export(FORMAT, rows, unit=header.unit(), size_doubt=size_doubt(sizes))
    export.titles = titles(table, header)
    if "route" in columns and not any(fold(row.route) in ROUTES for row in rows if row.route):
        del columns["route"]  # it describes the route in some other way
        for row in rows:
            row.route = ""
    export.columns = columns
    export.notes += column_notes(header, columns, sizes.rates, export.titles, choices)
    if from_ids := sum(_complete_from_clfi(row) for row in rows if not (row.source or row.target)):
        export.notes.append(f"took the ends of {counted(from_ids, 'row')} from CLFI ids")
    _read_units(export, header)
    _sort_out_rows(export, header, choices)
    if sizes.rates:
        check_limit(len(rows) * len(sizes.rates) - HEADER_ROWS, MAX_ROWS, "counts of circuits")
        uses = Counter(sizes.rates.values())
        labels = {
            at: header.cells[at] if uses[rate] > 1 else rate for at, rate in sizes.rates.items()
        }
        export.rows = [each for row in rows for each in _rows_by_rate(row, sizes.rates, labels)]
    export.rows[:0] = row_kinds.rows_above(table, header, columns, rows)
    return export


def titles(table: Table, header: Header) -> list[str]:
    """What is written above the header."""
    above = (cell for _, cells in table.rows[: header.top] for cell in cells[:MAX_COLUMNS])
    return list(filter(None, map(clean, above)))


def column_notes(
    header: Header,
    columns: Mapping[str, int],
    rates: Mapping[int, str],
    above: list[str],
    choices: Choices,
) -> Iterator[str]:
    if renamed := [
        f"{role} from {quote(header.cells[column])}"
        for role, column in columns.items()
        if header.keys[column] != role and role not in ("provider", "key")
    ]:
        yield f"read {', '.join(renamed)}"
    if rates:
        names = listed((header.cells[at] for at in rates), _MOST_NAMED)
        yield f"read {names} as numbers of circuits of {', '.join(rates.values())}"
    used = {*columns.values(), *header.places.values(), *rates}
    used.update(at for at, cell in enumerate(header.cells) if fold(cell) in choices.carried)
    if others := [cell for at, cell in enumerate(header.cells) if cell and at not in used]:
        yield f"did not read {listed(others, _MOST_NAMED)}; --column names a column that matters"
    if above:
        yield f"above the header, it has {listed(above, 20)}"


def _sort_out_rows(export: Export, header: Header, choices: Choices) -> None:
    read = {at for role, at in export.columns.items() if role not in _TEXT_ROLES}
    describing = [
        at
        for at, name in enumerate(header.cells[:MAX_COLUMNS])
        if name and at not in read and not choices.ignores(name)
    ]
    kinds = [
        at for at in describing if _KIND_WORDS.intersection(parse_heading(header.cells[at]).words)
    ]
    kinds += [at for role, at in export.columns.items() if role == "rate"]
    row_kinds.mark_carriers(export.rows, kinds)
    row_kinds.mark_protect_paths(export, header, describing)
    row_kinds.read_sections(export)
    row_kinds.mark_bare_totals(export)


def _read_units(export: Export, header: Header) -> None:
    """Give bare numbers the unit in their row, or the rate in their heading."""
    columns = export.columns
    size = "rate" if "rate" in columns else "count"
    heading = parse_heading(header.cells[columns[size]] if size in columns else "")
    if heading.rate and size == "count":
        export.heading_rate = HeadingRate(heading.rate, "the heading of the counts", False, True)
    elif heading.rate and "size" not in heading.words:  # a size of 3 STS-1s may be one STS-3c
        export.counted_rate = heading.rate
    for row in export.rows if "unit" in columns else ():
        if not row.unit:
            continue
        is_bit_rate = unit_kbps(row.unit) is not None
        if readings(fold(row.rate)):
            row.rate += f" {row.unit}" if is_bit_rate else f" x {row.unit}"
        elif not row.rate and is_bit_rate and size == "count" and row.count:
            row.rate, row.count = f"{row.count} {row.unit}", ""
        elif not row.rate and not is_bit_rate:
            row.rate = rate.name if (rate := find_plural(row.unit)) else row.unit


def _rows_by_rate(row: Row, rates: Mapping[int, str], labels: Mapping[int, str]) -> Iterator[Row]:
    """A row for each filled cell in the columns that count circuits of their `rates`."""
    counts = {at: n for at in rates if at < len(row.cells) and (n := clean(row.cells[at]))}
    has_own = row.rate or row.count or row.slots
    if row.live and not (counts or has_own):
        row.filtered = "no traffic"
    if has_own or not row.live:
        yield row
    for at, count in counts.items() if row.live else ():
        each = copy(row)
        each.id, each.rate = row.id and f"{row.id} {labels[at]}", rates[at]
        each.count, each.column, each.slots = count, at, ""
        yield each


def _complete_from_clfi(row: Row) -> bool:
    if clfi := parse_clfi(row.id):
        row.source, row.target = clfi.source, clfi.target
    return clfi is not None
