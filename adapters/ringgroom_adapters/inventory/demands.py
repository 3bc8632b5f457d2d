"""Makes demands of the rows that are left, with ids that hold from one export to the next."""

from collections import Counter

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory.cells import fold
from ringgroom_adapters.inventory.export import Row
from ringgroom_adapters.inventory.quantities import Size
from ringgroom_solver.core import MAX_NAME_LENGTH
from ringgroom_solver.model import quote

ROUTES = {
    **dict.fromkeys(["clockwise", "cw"], pb.ROUTE_CLOCKWISE),
    **dict.fromkeys(
        ["counterclockwise", "counter-clockwise", "anticlockwise", "ccw"],
        pb.ROUTE_COUNTERCLOCKWISE,
    ),
}
_YES_OR_NO = {
    **dict.fromkeys(["yes", "y", "true", "1", "x"], True),
    **dict.fromkeys(["no", "n", "false", "0"], False),
}


def add_demands(sizes: dict[Row, Size], problem: pb.Problem) -> None:
    """Add a demand for each row, or mark the row as a repeat or as unusable."""
    for row in sizes:
        if (row.route or row.pinned or row.scatter) and row.live:
            row.unusable = _setting_fault(row, problem.ring.architecture)
    _settle_ids(
        [row for row in sizes if not (row.filtered or row.unusable)],
        sizes,
        {each.id for each in problem.demands},
    )
    for row, (circuits, rate, slots) in sizes.items():
        if row.filtered or row.unusable:
            continue
        demand = problem.demands.add(id=row.id, source=row.source, target=row.target)
        if circuits != 1:
            demand.count = circuits
        if rate:
            demand.rate = rate.name
        elif slots:
            demand.slots = slots
        if row.route:
            demand.route = ROUTES[fold(row.route)]
        if row.pinned:
            demand.pinned = _YES_OR_NO[fold(row.pinned)]
        if row.scatter:
            demand.scatter = _YES_OR_NO[fold(row.scatter)]


def _setting_fault(row: Row, architecture: pb.Architecture.ValueType) -> str:
    for role, text in (("pinned", row.pinned), ("scatter", row.scatter)):
        if text and fold(text) not in _YES_OR_NO:
            return f"{role} is {quote(text)}; write yes or no"
    if not row.route:
        return ""
    route = ROUTES.get(fold(row.route))
    if route is None:
        return f"the route is {quote(row.route)}; write clockwise or counterclockwise"
    if architecture == pb.ARCHITECTURE_UPSR or (
        architecture == pb.ARCHITECTURE_CLOCKWISE and route != pb.ROUTE_CLOCKWISE
    ):
        return "only a BLSR has a choice of route; ignore the column with --column route="
    return ""


def _settle_ids(rows: list[Row], sizes: dict[Row, Size], reserved: set[str]) -> None:
    if len({row.id for row in rows}) < len(rows):
        _qualify_shared_ids(rows)
    first_with: dict[str, Row] = {}
    for row in rows:
        if row.id in reserved:
            row.unusable = f"the Problem file has a demand with the id {quote(row.id)} too"
        elif row.id and (first := first_with.setdefault(row.id, row)) is not row:
            _mark_repeat(row, first, sizes)
    uses: Counter[str] = Counter()
    for row in rows:
        if not row.id:
            # Made of what the row is and not of where it is, so other rows may come and go.
            rate = sizes[row].rate
            stem = f"{row.source[:100]}-{row.target[:100]}" + (f" {rate.name}" if rate else "")
            while not row.id or row.id in first_with or row.id in reserved:
                uses[stem] += 1
                row.id = stem if uses[stem] == 1 else f"{stem} ({uses[stem]})"
            first_with[row.id] = row
        elif len(row.id) > MAX_NAME_LENGTH:
            row.unusable = f"its id is longer than the limit of {MAX_NAME_LENGTH} characters"


def _qualify_shared_ids(rows: list[Row]) -> None:
    """Two NetBox providers may use the same id, and so may the tables of two rates."""
    owners = {row: owner for row in rows if row.id and (owner := row.owner or _table_rate(row))}
    first_owner: dict[str, str] = {}
    shared = {
        row.id for row in owners if first_owner.setdefault(row.id, owners[row]) != owners[row]
    }
    for row, owner in owners.items():
        if row.id in shared:
            row.id = f"{row.id} ({owner})"


def _table_rate(row: Row) -> str:
    named = row.export.heading_rate
    return row.heading_rate or (named.rate.name if named and named.is_sure else "")


def _mark_repeat(row: Row, first: Row, sizes: dict[Row, Size]) -> None:
    alike = (row.source, row.target, sizes[row]) == (first.source, first.target, sizes[first])
    clash = f"the id {quote(row.id)} is also that of {first.where}"
    # Within one plain table, two rows alike may be two circuits under one name.
    if alike and (row.export is not first.export or row.owner):
        row.filtered = "a repeat"
    elif (first.target == row.source) != (first.source == row.target):
        remedy = "the rows may be one circuit's hops; give it one row, from end to end"
        row.unusable = f"{clash}, and {remedy}"
        first.unusable = f"{row.where} has the id {quote(row.id)} too, and {remedy}"
    else:
        row.unusable = (
            f"{clash}. The rows may be one circuit's paths, directions or hops: then keep one. "
            "Only if each is a circuit, make ids unique or have them made up with --column id="
        )
