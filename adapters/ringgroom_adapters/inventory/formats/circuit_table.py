"""Any table with a row for each circuit."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache

from ringgroom_adapters.inventory.cells import clean, fold, listed
from ringgroom_adapters.inventory.clfi import parse_clfi
from ringgroom_adapters.inventory.columns import Header
from ringgroom_adapters.inventory.demands import ROUTES
from ringgroom_adapters.inventory.export import Export, Row, Table
from ringgroom_adapters.inventory.formats.size_columns import rate_columns, size_doubt
from ringgroom_adapters.inventory.limits import HEADER_ROWS, MAX_ROWS, check_limit
from ringgroom_adapters.plurals import counted
from ringgroom_solver.model import quote

TOTALS = frozenset(["total", "totals", "total:", "grand total", "subtotal", "sum", "summe"])


def holds_circuits(table: Table, header: Header) -> bool:
    """Whether the ends are in columns, or else in the ids."""
    if "source" in header.columns and "target" in header.columns:
        return True
    column = header.columns["id"]
    first_rows = table.rows[header.position + 1 : header.position + HEADER_ROWS]
    return any(parse_clfi(clean(cells[column])) for _, cells in first_rows if column < len(cells))


def read_circuit_table(table: Table, header: Header, chosen: Mapping[str, str]) -> Export:
    """`chosen` are the columns that the user named, or said that there are none of."""
    columns = dict(header.columns)
    is_sized = bool({"rate", "slots"} & {*columns, *chosen})
    rates = {} if is_sized or "count" in columns else rate_columns(table, header)
    rows = list(
        _rows_by_rate(table, header, rates) if rates else table_rows(table, header, columns)
    )
    if "route" in columns and not any(fold(row.route) in ROUTES for row in rows if row.route):
        del columns["route"]  # it describes the route in some other way
        for row in rows:
            row.route = ""
    export = Export("circuit table", rows, unit=header.unit())
    export.notes += _column_notes(header, columns, rates)
    export.size_doubt = "" if is_sized else size_doubt(table, header)
    if from_ids := sum(_complete_from_clfi(row) for row in rows if not (row.source or row.target)):
        export.notes.append(f"took the ends of {counted(from_ids, 'row')} from CLFI ids")
    return export


def table_rows(table: Table, header: Header, columns: Mapping[str, int]) -> Iterator[Row]:
    """The rows below the header. `columns` says where each of a row's fields is."""
    width = len(header.cells)
    header_cells = table.rows[header.position][1]
    remembered: Callable[[str], str] = cache(clean)
    fields = [(name, at, clean if name == "id" else remembered) for name, at in columns.items()]
    for line, cells in table.rows[header.position + 1 :]:
        row = Row(line)
        for name, column, tidy in fields:
            if column < len(cells):
                setattr(row, name, tidy(cells[column]))
        if len(cells) > width and any(map(clean, cells[width:])):
            row.unusable = (
                f"has {len(cells)} cells and the header has {width}; "
                "put quotes round a value that holds the separator"
            )
        elif cells == header_cells:
            row.filtered = "the header again"
        elif not (row.source and row.target):
            first = next(filter(None, map(clean, cells)), None)
            if first is None:
                continue
            if fold(first) in TOTALS or fold(row.source or row.target) in TOTALS:
                row.filtered = "a total"
        yield row


def _rows_by_rate(table: Table, header: Header, rates: Mapping[int, str]) -> Iterator[Row]:
    """A row for each filled cell in the columns that count circuits of their `rates`."""
    check_limit(len(table.rows) * len(rates) - HEADER_ROWS, MAX_ROWS, "counts of circuits")
    by_rate = (table_rows(table, header, {**header.columns, "count": at}) for at in rates)
    for line in zip(*by_rate, strict=True):
        filled = [(row, rate) for row, rate in zip(line, rates.values(), strict=True) if row.count]
        if line[0].live and not filled:
            line[0].filtered = "no traffic"
        if not line[0].live:
            yield line[0]
            continue
        for row, rate in filled:
            row.id, row.rate = row.id and f"{row.id} {rate}", rate
            yield row


def _complete_from_clfi(row: Row) -> bool:
    if clfi := parse_clfi(row.id):
        row.source, row.target = clfi.source, clfi.target
    return clfi is not None


def _column_notes(
    header: Header, columns: Mapping[str, int], rates: Mapping[int, str]
) -> Iterator[str]:
    if renamed := [
        f"{role} from {quote(header.cells[column])}"
        for role, column in columns.items()
        if header.keys[column] != role
    ]:
        yield f"read {', '.join(renamed)}"
    if rates:
        yield f"read {listed(header.cells[at] for at in rates)} as numbers of circuits of that rate"
    used = {*columns.values(), *header.places.values(), *rates}
    if others := [cell for at, cell in enumerate(header.cells) if cell and at not in used]:
        yield f"did not read {listed(others)}; --column names a column that matters"
