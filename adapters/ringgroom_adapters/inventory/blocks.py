"""Splits a file or a sheet into its tables, which may stand side by side or one under another."""

from collections.abc import Iterator
from itertools import pairwise

from ringgroom_adapters.inventory.cells import clean, fold
from ringgroom_adapters.inventory.choices import Choices
from ringgroom_adapters.inventory.columns import ENDS, role_of, roles_in
from ringgroom_adapters.inventory.export import Table
from ringgroom_adapters.inventory.formats.matrix_shapes import find_shape
from ringgroom_adapters.inventory.headers import header_position
from ringgroom_adapters.inventory.headings import parse_heading
from ringgroom_adapters.inventory.limits import HEADER_ROWS, MAX_BLOCKS, MAX_COLUMNS, check_limit
from ringgroom_adapters.inventory.quantities import is_quantity

_CAPTION_ROWS = 3
_MOST_TRIED = 1_000  # rows; any table past them gives unusable rows


def find_blocks(table: Table, choices: Choices) -> list[Table]:
    """Each block keeps its cells in their columns, and has the titles above it."""
    blocks = [
        block for strip in _side_by_side(table, choices) for block in _stacked(strip, choices)
    ]
    check_limit(len(blocks), MAX_BLOCKS, "tables")
    return blocks


def _side_by_side(table: Table, choices: Choices) -> Iterator[Table]:
    head = table._replace(rows=table.rows[:HEADER_ROWS])
    filled = sorted({at for _, cells in head.rows for at, cell in enumerate(cells) if cell.strip()})
    gutters = [right for left, right in pairwise(filled[:MAX_COLUMNS]) if right > left + 1]
    start = 0
    for cut in gutters[:MAX_BLOCKS]:
        sides = _columns(head, start, cut), _columns(head, cut, None)
        if all(any(_starts(side, choices)) for side in sides):
            yield _columns(table, start, cut)
            start = cut
    yield _columns(table, start, None) if start else table


def _columns(table: Table, start: int, end: int | None) -> Table:
    parts = ((line, cells[start:end]) for line, cells in table.rows)
    return table._replace(rows=[(line, [""] * start + part) for line, part in parts if any(part)])


def _stacked(table: Table, choices: Choices) -> Iterator[Table]:
    cuts: list[int] = []
    floor = 0
    for start, end in _starts(table, choices):
        cuts.append(_with_caption(table, start, floor) if cuts else 0)
        floor = end
    if len(cuts) < 2:
        yield table
    else:
        for first, last in pairwise([*cuts, len(table.rows)]):
            yield table._replace(rows=table.rows[first:last])


def _starts(table: Table, choices: Choices) -> Iterator[tuple[int, int]]:
    """The position of each table's top row, and that of the first row that may not be its own."""
    best = header_position(table, choices)
    header: list[str] = []  # of the list of circuits that the rows belong to so far
    resume = 0
    for position in _candidates(table, best, choices):
        cells = table.rows[position][1]
        if not header and position >= resume + HEADER_ROWS and position > (best or 0):
            return
        if position < resume or cells == header:
            continue
        shape = find_shape(table, position, choices, named_only=bool(header) or position == best)
        if shape:
            header, resume = [], shape.end
            yield position, resume
        elif (
            position == best and not (resume and _lacks_ends(cells, choices))
        ) or _is_another_header(table, position, header, choices):
            header, resume = cells, position + 2
            yield position, resume


def _lacks_ends(cells: list[str], choices: Choices) -> bool:
    return not roles_in(cells, choices).keys() >= ENDS


def _candidates(table: Table, best: int | None, choices: Choices) -> list[int]:
    """The rows at which a table may start. In a long list of circuits, few are."""
    rows = table.rows
    if best is None or len(rows) <= HEADER_ROWS:
        return list(range(min(len(rows), _MOST_TRIED)))
    found = roles_in(rows[best][1], choices)
    at = (found.get("target") or found["id"])[0]
    ends = [cells[at] if at < len(cells) else "" for _, cells in rows]
    suspects = {end for end in set(ends) if not end[-1:].isdigit() and (not end or role_of(end))}
    later = {n for n, end in enumerate(ends) if end in suspects} if suspects else set()
    if rows[-1][0] - rows[0][0] >= len(rows):
        later.update(n for n in range(1, len(rows)) if rows[n][0] > rows[n - 1][0] + 1)
    following = {n + step for n in sorted(later)[:_MOST_TRIED] for step in (0, 1)}
    return sorted(following.union(range(best + 1)) - {len(rows)})


def _is_another_header(table: Table, position: int, header: list[str], choices: Choices) -> bool:
    """A title may hold From and To, and nodes may be called Site A and Site B."""
    line, cells = table.rows[position]
    found = roles_in(cells, choices)
    if not found.keys() >= ENDS or position + 1 == len(table.rows):
        return False
    filled = list(filter(None, map(clean, cells)))
    if any(is_quantity(cell) for cell in filled):
        return False
    if any(fold(cells[found[end][0]]) in choices.nodes for end in ENDS):
        return False
    under_rate = [cells[at : at + 1] for at in roles_in(header, choices).get("rate", ())]
    is_apart = (
        not position or table.rows[position - 1][0] < line - 1 or _is_caption(table, position - 1)
    )
    if not is_apart and any(parse_heading("".join(cell)).rate for cell in under_rate):
        return False
    known = len(found) + sum(parse_heading(cell).counts_rate for cell in filled)
    below = roles_in(table.rows[position + 1][1], choices).keys()
    return not below >= ENDS and (known > 2 or (is_apart and known * 2 > len(filled)))


def _with_caption(table: Table, start: int, floor: int) -> int:
    rows, first = table.rows, start
    while first > max(floor, start - _CAPTION_ROWS) and _is_caption(table, first - 1):
        first -= 1
    # Names over a matrix of bare numbers, or the upper row of a header.
    lines = [line for line, _ in rows[max(first - 2, 0) : first + 1]]
    if first == start > floor and len(lines) == 3 and lines[0] + 1 < lines[1] == lines[2] - 1:
        first -= not any(is_quantity(cell) for cell in rows[first - 1][1])
    return first


def _is_caption(table: Table, position: int) -> bool:
    filled = list(filter(None, map(clean, table.rows[position][1])))
    return len(filled) == 1 and not is_quantity(filled[0])
