"""Finds a table's header, which may take two rows."""

from collections.abc import Sequence

from ringgroom_adapters.inventory.cells import clean, fold
from ringgroom_adapters.inventory.choices import Choices
from ringgroom_adapters.inventory.columns import (
    END_PARTS,
    ENDS,
    Header,
    header_key,
    read_header,
    role_of,
    roles_in,
    unit_in,
    unnamed_heading,
)
from ringgroom_adapters.inventory.export import Table
from ringgroom_adapters.inventory.headings import parse_heading
from ringgroom_adapters.inventory.limits import HEADER_ROWS, MAX_COLUMNS
from ringgroom_adapters.rates.numbers import readings


def find_header(table: Table, choices: Choices) -> Header | None:
    """The rows that best name both ends, or failing that an id."""
    position = header_position(table, choices)
    cells = [] if position is None else _cells(table, position)
    if not roles_in(cells, choices).keys() >= ENDS and (pair := _pair_with_ends(table, choices)):
        top, cells = pair
        last = top + 1
    elif position is None:
        return None
    else:
        top = last = position
        if _continues(cells, lower := _cells(table, position + 1), choices):
            cells, last = _join(cells, lower, lower_leads=False), position + 1
        if _is_band(table, position - 1):
            joined = _join(_cells(table, position - 1), cells, lower_leads=True)
            if list(filter(None, joined)) != list(filter(None, cells)):
                cells, top = joined, position - 1
    return read_header(_with_unnamed(cells, table, last), last, last - top + 1, choices)


def header_position(table: Table, choices: Choices) -> int | None:
    best, best_score = None, (False, 0, 0.0)
    for index, (_, cells) in enumerate(table.rows[:HEADER_ROWS]):
        found = roles_in(cells, choices).keys()
        score = (found >= ENDS, len(found), len(found) / sum(map(bool, cells)))
        if (found >= ENDS or "id" in found) and score > best_score:
            best, best_score = index, score
    return best


def _cells(table: Table, position: int) -> list[str]:
    if not 0 <= position < len(table.rows):
        return []
    return [clean(cell) for cell in table.rows[position][1]]


def _has_numbers(cells: Sequence[str]) -> bool:
    """Years head columns too."""
    numbers = (values[0] for cell in cells if (values := readings(cell)))
    return any(not 1990 <= number <= 2100 for number in numbers)


def _pair_with_ends(table: Table, choices: Choices) -> tuple[int, list[str]] | None:
    """Two rows that name the ends only together, as A over Site."""
    for position in range(min(len(table.rows) - 1, HEADER_ROWS)):
        lower = _cells(table, position + 1)
        has_parts = not END_PARTS.isdisjoint(map(header_key, lower[:MAX_COLUMNS]))
        if has_parts and not _has_numbers(lower):
            joined = _join(_cells(table, position), lower, lower_leads=False)
            if roles_in(joined, choices).keys() >= ENDS:
                return position, joined
    return None


def _continues(upper: list[str], lower: list[str], choices: Choices) -> bool:
    """Whether the row under a header is more of the header, and not its first circuit."""
    if not any(lower) or lower == upper or _has_numbers(lower):
        return False
    rates = sum(parse_heading(cell).counts_rate for cell in lower[:MAX_COLUMNS] if cell)
    found = roles_in(upper, choices)
    under_ends = [lower[at] for end in ENDS for at in found.get(end, ())[:1] if at < len(lower)]
    has_parts = len(under_ends) == 2 and under_ends[0] == under_ends[1] != ""
    if has_parts and "" in upper and not any(map(str.isdigit, "".join(lower))):
        return fold(under_ends[0]) not in choices.nodes and rates == 0
    for role, columns in found.items():
        for at in columns:
            cell = lower[at] if at < len(lower) else ""
            is_rate = role not in ENDS and parse_heading(cell).counts_rate
            if not (
                cell in ("", upper[at])
                or header_key(cell) in END_PARTS
                or role_of(cell)
                or (role not in ENDS and unit_in(cell) and not is_rate)
                or (is_rate and (role == "count" or rates > 1))
            ):
                return False
    news = [cell for at, cell in enumerate(lower) if cell and cell not in upper[at : at + 1]]
    return any(header_key(c) in END_PARTS or unit_in(c) or role_of(c) for c in news) or rates > 0


def _is_band(table: Table, position: int) -> bool:
    """Whether a row heads the columns of the header under it, and is not a title."""
    if position < 0 or table.rows[position + 1][0] > table.rows[position][0] + 2:
        return False
    upper, lower = _cells(table, position), _cells(table, position + 1)
    filled = [at for at, cell in enumerate(upper) if cell]
    is_title = len(filled) == 1 and not any(lower[: filled[0]]) and any(lower[filled[0] :][:1])
    return not (is_title or _has_numbers(upper) or any(cell.endswith(":") for cell in upper))


def _join(upper: list[str], lower: list[str], lower_leads: bool) -> list[str]:
    """A name for each column. An upper cell also heads the unheaded columns to its right."""
    width = max(len(upper), len(lower))
    upper, lower = (cells + [""] * (width - len(cells)) for cells in (upper, lower))
    names, group = [], ""
    folded = [fold(cell) for cell in lower[:MAX_COLUMNS]]
    for at, (above, below) in enumerate(zip(upper[:MAX_COLUMNS], lower, strict=False)):
        group = above or (group if below else "")
        if not (below and group) or below == above:
            names.append(below or above)
            group = ""
        elif folded.count(folded[at]) > 1:
            names.append(f"{group} {below}")
        else:
            # In "Line rate, OC-48" the rate is a label's value, and heads nothing.
            is_value = at > 0 and bool(upper[at - 1]) and not parse_heading(upper[at - 1]).rate
            names.append(_name(group, below, lower_leads, heads=bool(above) and not is_value))
    # Where no part of an end is plainly its site, the first part is taken for it.
    found = set(map(role_of, names))
    for at, above in enumerate(upper[: len(names)]):
        if (role := role_of(above)) and role not in found and not lower_leads:
            names[at] = names[at] if parse_heading(names[at]).rate else above
    return names + lower[len(names) :]


def _name(group: str, below: str, lower_leads: bool, heads: bool) -> str:
    joined = f"{group} {below}"
    if role := role_of(below):
        counts_rate = role == "count" and heads and parse_heading(joined).counts_rate
        says_more = unit_in(group) and role_of(joined) == role
        is_part = not lower_leads and role_of(group) in ENDS and role not in ENDS
        return joined if counts_rate or says_more or is_part else below
    upper, lower = parse_heading(group), parse_heading(below)
    qualifies = heads and (upper.is_other_data if lower.rate else upper.counts_rate)
    return below if lower_leads and not (role_of(joined) or qualifies) else joined


def _with_unnamed(cells: list[str], table: Table, position: int) -> list[str]:
    """Name by its letter each column that holds something and has no heading."""
    rows = table.rows[position + 1 :]
    return [
        cell or (unnamed_heading(at) if _holds_anything(rows, at) else "")
        for at, cell in enumerate(cells[:MAX_COLUMNS])
    ] + cells[MAX_COLUMNS:]


def _holds_anything(rows: list[tuple[int, list[str]]], at: int) -> bool:
    return any(clean(cells[at]) for _, cells in rows if at < len(cells) and cells[at])
