"""The rows under a header, with totals and repeated headers set apart."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from itertools import repeat
from operator import itemgetter

from ringgroom_adapters.inventory.cells import clean, clean_all, fold, is_error
from ringgroom_adapters.inventory.columns import Header
from ringgroom_adapters.inventory.export import Row, Table
from ringgroom_adapters.inventory.headings import is_subtotal, is_total

TOTAL = "a total or subtotal"

_BATCH = 128
_UNIQUE = ("id", "key")


def table_rows(
    table: Table, header: Header, columns: Mapping[str, int], nodes: Iterable[str] = ()
) -> list[Row]:
    """`columns` says where each of a row's fields is. No name of `nodes` marks a total."""
    lines = table.rows[header.position + 1 :]
    width = len(header.cells)
    header_rows = [cells for _, cells in table.rows[header.top : header.position + 1]]
    rows, incomplete = [], []
    for row in _read(lines, columns):
        cells = row.cells
        if len(cells) > width and any(clean(cell) and not is_error(cell) for cell in cells[width:]):
            row.unusable = (
                f"has {len(cells)} cells and the header has {width}; "
                "put quotes round a value that holds the separator, or head the column"
            )
        elif cells in header_rows:
            row.filtered = "the header again"
        elif not (row.source and row.target):
            if _is_empty(row, columns):
                continue
            incomplete.append(row)
        rows.append(row)
    _mark_totals(rows, incomplete, set(nodes))
    return rows


def _read(lines: list[tuple[int, list[str]]], columns: Mapping[str, int]) -> Iterator[Row]:
    """A column at a time, in batches that fit the processor's cache: far quicker than by row."""
    width = max(columns.values(), default=0) + 1
    remembered = cache(clean)
    for start in range(0, len(lines), _BATCH):
        batch = lines[start : start + _BATCH]
        rows = [Row(line, cells=cells) for line, cells in batch]
        padded = [cells if len(cells) >= width else cells + [""] * width for _, cells in batch]
        for name, at in columns.items():
            texts = map(itemgetter(at), padded)
            cleaned = clean_all(list(texts)) if name in _UNIQUE else map(remembered, texts)
            list(map(setattr, rows, repeat(name), cleaned))
        yield from rows


def _is_empty(row: Row, columns: Mapping[str, int]) -> bool:
    """Formulas are often filled in far below the last circuit."""
    filled = [(at, text) for at, cell in enumerate(row.cells) if cell and (text := clean(cell))]
    return all(is_error(text) and at not in columns.values() for at, text in filled)


def _mark_totals(rows: list[Row], incomplete: list[Row], nodes: set[str]) -> None:
    whole = [row for row in rows if row.source and row.target] if incomplete else rows
    ends = {row.source for row in whole} | {row.target for row in whole}
    labels = [end for end in ends if not end[-1:].isdigit() and fold(end) not in nodes]
    totals = set(filter(is_total, labels))
    subtotals = set(filter(is_subtotal, labels))
    for row in whole if subtotals or totals else ():
        pair = sorted((row.source, row.target), key=len)
        is_own_sum = pair[1] in subtotals and pair[0] in pair[1]  # Avon, Avon Total
        if row.live and (is_own_sum or not totals.isdisjoint(pair)):
            row.filtered = TOTAL
    sites = nodes | set(map(fold, ends - totals)) if incomplete else nodes
    for row in incomplete:
        if _has_total_label(row, sites):
            row.filtered = TOTAL


def _has_total_label(row: Row, sites: set[str]) -> bool:
    """A circuit that lacks an end is no total, though its site or its customer is Total Oil."""
    end = row.source or row.target
    if is_total(end) or is_subtotal(end):
        return fold(end) not in sites and (is_total(end) or not row.id or is_subtotal(row.id))
    texts = list(filter(None, map(clean, row.cells)))
    labels = [row.id, row.rate, row.type, row.status]
    if any(map(is_total, [texts[0], *labels] if end else texts)):
        return True
    return not (end and row.id) and any(map(is_subtotal, labels if end else [texts[0], *labels]))
