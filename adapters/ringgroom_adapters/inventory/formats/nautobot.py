"""Nautobot's circuits and circuit terminations, from its REST API or as CSV."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from ringgroom_adapters.inventory.cells import clean, fold
from ringgroom_adapters.inventory.choices import Choices
from ringgroom_adapters.inventory.documents import text_at, value_at
from ringgroom_adapters.inventory.export import Export, FileError, Row, Table
from ringgroom_adapters.inventory.formats.netbox import CIRCUITS, TERMINATIONS, speed, termination
from ringgroom_adapters.inventory.limits import HEADER_ROWS, MAX_NESTING
from ringgroom_solver.model import quote

_NULLS = ("NULL", "NoObject")
_OWN_FIELDS = {"circuit_type", "circuit_termination_a", "natural_slug", "location", "cloud_network"}
_NETWORKS = {"provider_network": "a provider network", "cloud_network": "a cloud network"}
_LOCATIONS_ADVICE = "give the export of the terminations too"


def is_nautobot(records: list[Any]) -> bool:
    return any(isinstance(one, dict) and _OWN_FIELDS & one.keys() for one in records[:HEADER_ROWS])


def read_records(records: list[Any], kind: str, choices: Choices) -> Export:
    """`kind` is CIRCUITS or TERMINATIONS."""
    for record in records[:HEADER_ROWS]:
        related = ("status",) if kind == CIRCUITS else ("circuit",)
        if value_at(record, *related, "url") and len(value_at(record, *related)) <= 3:
            raise FileError(
                "is from Nautobot, and has only links where it needs names; "
                "fetch it again with ?depth=2"
            )
    export = _export(kind, list(enumerate(records, 1)), choices)
    export.place, export.ends_advice = "record", f"fetch it with ?depth=2, or {_LOCATIONS_ADVICE}"
    return export


def read_table(table: Table, choices: Choices) -> Export | None:
    """Its headings are the paths of the same fields, such as location__parent__name."""
    for position, (_, cells) in enumerate(table.rows[:HEADER_ROWS]):
        paths = [fold(cell[:200]).replace(" ", "_").split("__") for cell in cells[:200]]
        if ["term_side"] in paths and ["circuit", "cid"] in paths:
            kind = TERMINATIONS
        elif ["cid"] in paths and any(
            path[0] in ("circuit_type", "provider") and path[1:] for path in paths
        ):
            kind = CIRCUITS
        else:
            continue
        rows = [
            row for row in table.rows[position + 1 :] if row[1] != cells and any(map(clean, row[1]))
        ]
        export = _export(kind, [(line, _record(paths, row)) for line, row in rows], choices)
        export.ends_advice = f"Nautobot's CSV of circuits names no locations; {_LOCATIONS_ADVICE}"
        export.columns = {"__".join(path): at for at, path in enumerate(paths)}
        for row, (_, values) in zip(export.rows, rows, strict=True):
            if any(map(clean, values[len(cells) :])):
                row.unusable = f"has {len(values)} cells and the header has {len(cells)}"
        return export
    return None


def _record(paths: list[list[str]], cells: list[str]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for (*parents, name), cell in zip(paths, cells, strict=False):
        if cell.strip() not in _NULLS:
            part = record
            for parent in parents:
                if not isinstance(part.get(parent), dict):
                    part[parent] = {}
                part = part[parent]
            part.setdefault(name, cell)
    return record


def _export(kind: str, records: list[tuple[int, Any]], choices: Choices) -> Export:
    ends = [record for _, record in records]
    if kind == CIRCUITS:
        ends = [end for record in ends for end in _terminations(record)]
    sites = _Sites(ends, choices)
    read = _circuit if kind == CIRCUITS else _termination
    rows = [read(number, record, sites) for number, record in records]
    return Export(f"Nautobot {kind}", rows, part=kind, needs_rates=True)


class _Sites:
    """Locations nest, and two may share a name."""

    def __init__(self, terminations: list[Any], choices: Choices) -> None:
        self._nodes = choices.nodes
        self._parents: defaultdict[str, set[str]] = defaultdict(set)
        for end in terminations:
            if len(names := list(_ancestry(end))) > 1:
                self._parents[names[0]].add(names[1])

    def of(self, end: Any) -> tuple[str, str]:
        """The name of a termination's end, and what it is if not a site."""
        for field, what in _NETWORKS.items():
            if name := text_at(end, field, "name"):
                return name, f"{quote(name)} is {what}"
        names = list(_ancestry(end))
        node = next((name for name in names if fold(name) in self._nodes), "")
        if not node and len(names) > 1 and len(self._parents[names[0]]) > 1:
            node = f"{names[0]} ({names[1]})"
        return node or "".join(names[:1]), ""


def _ancestry(end: Any) -> Iterator[str]:
    location = value_at(end, "location") or value_at(end, "site")
    for _ in range(MAX_NESTING):
        if not (name := text_at(location, "name")):
            return
        yield name
        location = value_at(location, "parent")


def _name(value: Any) -> str:
    return text_at(value, "name") or text_at(value, "display") or text_at(value)


def _terminations(record: Any) -> list[Any]:
    return [value_at(record, f"circuit_termination_{side}") for side in "az"]


def _circuit(number: int, record: Any, sites: _Sites) -> Row:
    a, z = _terminations(record)
    (source, source_kind), (target, target_kind) = sites.of(a), sites.of(z)
    speeds = (text_at(record, "commit_rate"), text_at(a, "port_speed"), text_at(z, "port_speed"))
    row = Row(
        number,
        id=text_at(record, "cid"),
        source=source,
        target=target,
        rate=next(filter(None, map(speed, speeds)), ""),
        status=_name(value_at(record, "status")),
        type=_name(value_at(record, "circuit_type")),
        provider=text_at(record, "provider", "name"),
        key=text_at(record, "id"),
        not_a_site=source_kind or target_kind,
    )
    if not row.id:
        row.unusable = "has no cid, so it is not a circuit"
    return row


def _termination(number: int, record: Any, sites: _Sites) -> Row:
    name, kind = sites.of(record)
    row = Row(
        number,
        id=text_at(record, "circuit", "cid"),
        source=name,
        rate=speed(text_at(record, "port_speed")),
        provider=text_at(record, "circuit", "provider", "name"),
        key=text_at(record, "circuit", "id"),
        side=text_at(record, "term_side"),
        not_a_site=kind,
        point=text_at(record, "location", "name"),
    )
    return termination(row)
