"""Chooses the sheets of a workbook, and makes sure that no other holds traffic."""

import shlex

from ringgroom.v1 import inventory_pb2
from ringgroom_adapters.inventory.cells import fold, listed
from ringgroom_adapters.inventory.choices import Choices
from ringgroom_adapters.inventory.export import Export, FileError, Table
from ringgroom_adapters.inventory.heading_rates import name_rates
from ringgroom_adapters.inventory.headings import is_line_rate, parse_heading
from ringgroom_adapters.inventory.limits import HEADER_ROWS
from ringgroom_adapters.inventory.quantities import is_quantity
from ringgroom_adapters.inventory.tables import read_tables
from ringgroom_adapters.inventory.workbook import Workbook
from ringgroom_adapters.rates.names import find_rate
from ringgroom_solver.model import quote

_Options = inventory_pb2.ImportOptions


def read_sheets(book: Workbook, choices: Choices, options: _Options) -> list[Export]:
    """Empty if no sheet holds a table."""
    found = {
        table.sheet: exports
        for table in book.sheets
        if (exports := _read_sheet(table, book, choices, options))
    }
    exports = [export for exports in found.values() for export in exports]
    if len(found) > 1:
        _settle_several(found, choices, is_chosen=bool(options.sheets))
    if exports and not choices.for_links:
        _refuse_unread(book, exports, choices)
    if exports and (others := [name for name in book.names if name not in found]):
        exports[0].notes.append(f"did not read the other sheets: {listed(others, 50)}")
    return exports


def _read_sheet(table: Table, book: Workbook, choices: Choices, options: _Options) -> list[Export]:
    try:
        exports = read_tables(table, choices, options)
    except FileError as error:
        if len(book.sheets) == 1:
            raise
        remedy = "" if options.sheets else " (--sheet names the sheets to read)"
        raise FileError(f"sheet {quote(table.sheet)}: {error}{remedy}") from None
    for export in exports:
        export.sheet, export.place = table.sheet, "row"
    return exports


def _settle_several(found: dict[str, list[Export]], choices: Choices, is_chosen: bool) -> None:
    headings = [parse_heading(sheet) for sheet in found]
    rates = {heading.rate for heading in headings if heading.rate}
    # Sheets called OC-48 and OC-192 may be two rings.
    is_by_rate = len(rates) == len(found) and all(heading.counts_rate for heading in headings)
    if choices.for_links or not (is_chosen or (is_by_rate and not all(map(is_line_rate, rates)))):
        remedy = "keep only the links" if choices.for_links else "name each to read with --sheet"
        raise FileError(f"has tables in the sheets {listed(found)}; {remedy}")
    may_be_rings = all(map(is_line_rate, rates)) and (choices.default_rate or not is_by_rate)
    if len(rates) > 1 and not may_be_rings:
        for heading, exports in zip(headings, found.values(), strict=True):
            name_rates(exports, [heading.rate] * len(exports), "its sheet's name")


def _refuse_unread(book: Workbook, read: list[Export], choices: Choices) -> None:
    sheets = dict.fromkeys(export.sheet for export in read)
    unread = [table for table in book.sheets if table.sheet not in sheets]
    if not (unread or book.hidden):
        return
    ends = {end for export in read for row in export.rows for end in (row.source, row.target)}
    nodes = choices.nodes.union(map(fold, ends - {""}))
    skip = " ".join(f"--sheet {shlex.quote(sheet)}" for sheet in sheets)
    for table in unread:
        if _looks_like_traffic(table, nodes):
            raise FileError(
                f"the sheet {quote(table.sheet)} looks like traffic, but no header there names "
                f"both ends; add one, or read only {skip}"
            )
    for table in book.hidden:
        is_other_data = parse_heading(table.sheet).is_other_data
        if not is_other_data and _holds_other_circuits(table, read, choices):
            raise FileError(
                f"the hidden sheet {quote(table.sheet)} holds traffic; read it too with {skip} "
                f"--sheet {shlex.quote(table.sheet)}, or leave it out with --skip-hidden"
            )


def _looks_like_traffic(table: Table, nodes: frozenset[str]) -> bool:
    """Whether most rows have two nodes, and a rate or a number that is no length or cost."""
    rows = [[fold(cell) for cell in cells[:100] if cell] for _, cells in table.rows[:HEADER_ROWS]]
    pairs = [cells for cells in rows if len(nodes.intersection(cells)) == 2]
    others = [cell for cells in rows[:3] for cell in cells if cell not in nodes]
    is_other_data = any(parse_heading(text).is_other_data for text in (table.sheet, *others))
    sized = sum(
        any(find_rate(c) or (is_quantity(c) and not is_other_data) for c in set(cells) - nodes)
        for cells in pairs
    )
    return sized > 0 and 2 * sized >= len(rows)


def _holds_other_circuits(table: Table, read: list[Export], choices: Choices) -> bool:
    def circuits(exports: list[Export]) -> set[tuple[str, ...]]:
        rows = (row for export in exports for row in export.rows if row.live)
        return {(row.id, row.source, row.target, row.rate, row.count, row.traffic) for row in rows}

    try:
        return not circuits(read_tables(table, choices, _Options())) <= circuits(read)
    except FileError:
        return False
