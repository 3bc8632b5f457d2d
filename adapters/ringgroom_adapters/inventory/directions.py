"""Rows that are the two directions of one duplex circuit."""

from collections import Counter, defaultdict

from ringgroom_adapters.inventory.export import Row
from ringgroom_adapters.inventory.quantities import Size, nominal_kbps

_WAY_BACK = "the way back of a duplex demand, which is sized for the larger"


def merge_directions(sizes: dict[Row, Size], lists_too: bool) -> list[str]:
    """Circuits on a duplex ring carry both directions, so the larger traffic sets their number.

    A matrix has both directions by nature. In a list, a row each way may be two circuits.
    """
    alone = _pair_alike([row for row in sizes if row.traffic or lists_too], sizes)
    if not lists_too:
        return _mirror_notes([row for row in sizes if not row.traffic])
    ways: defaultdict[tuple[object, str, str], list[Row]] = defaultdict(list)
    for row in alone:
        ways[row.export, row.source, row.target].append(row)
    for (export, source, target), (row, *others) in ways.items():
        back = ways.get((export, target, source), [])
        if len(back) == 1 and not (others or row.traffic) and row.line < back[0].line:
            sizes[row] = max(sizes[row], sizes[back[0]], key=_bandwidth)
            back[0].filtered = _WAY_BACK
    return []


def _pair_alike(rows: list[Row], sizes: dict[Row, Size]) -> list[Row]:
    """Merge the rows that have a way back of their own rate. Returns the others."""
    unpaired: defaultdict[tuple[object, ...], list[Row]] = defaultdict(list)
    for row in rows:
        size = sizes[row]
        if waiting := unpaired.get((row.export, row.target, row.source, size.rate, size.slots)):
            first = waiting.pop()
            sizes[first] = size._replace(circuits=max(size.circuits, sizes[first].circuits))
            row.filtered = _WAY_BACK
        else:
            unpaired[row.export, row.source, row.target, size.rate, size.slots].append(row)
    return [row for waiting in unpaired.values() for row in waiting]


def _bandwidth(size: Size) -> float:
    return size.circuits * (nominal_kbps(size.rate) if size.rate else size.slots or 1)


def _mirror_notes(rows: list[Row]) -> list[str]:
    ways = Counter([(row.source, row.target) for row in rows])
    mirrored = {(a, z): n for (a, z), n in ways.items() if ways.get((z, a)) == n}
    if not mirrored or 2 * sum(mirrored.values()) < len(rows):
        return []
    a, z = next(iter(mirrored))
    return [
        f"{sum(mirrored.values()):,} rows mirror each other, as {a} to {z} and {z} to {a}, and "
        "each was read as a duplex circuit. If they are the two directions of one, give "
        "--merge-directions."
    ]
