"""GNPy's workbooks, and its JSON files of services and of topology."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from math import ceil
from typing import Any

from ringgroom.v1 import inventory_pb2
from ringgroom_adapters.inventory.cells import clean, fold
from ringgroom_adapters.inventory.columns import Header, header_keys
from ringgroom_adapters.inventory.documents import list_at, text_at, value_at
from ringgroom_adapters.inventory.export import Export, FileError, Links, Row, Table
from ringgroom_adapters.inventory.formats.table_rows import table_rows
from ringgroom_adapters.inventory.limits import HEADER_ROWS, MAX_LINKS, check_limit
from ringgroom_adapters.inventory.marks import apply_marks
from ringgroom_adapters.rates.numbers import readings
from ringgroom_solver.model import quote

_GBPS, _BPS = Decimal(10**6), Decimal("0.001")
_LARGEST_CIRCUIT_KBPS = 100 * _GBPS
_SERVICE = {"id": "routeid", "source": "source", "target": "destination", "rate": "pathbandwidth"}
_LINK = {"source": "nodea", "target": "nodez"}
_NODE = {"source": "city"}


def read_workbook(tables: list[Table], options: inventory_pb2.ImportOptions) -> Export | None:
    sheets = {fold(table.sheet): table for table in tables}
    services = _rows(sheets.get("service"), _SERVICE)
    sites = _rows(sheets.get("nodes"), _NODE, type="type")
    links = _rows(sheets.get("links"), _LINK)
    if services is None and (sites is None or links is None):
        return None
    if services is None and "service" in sheets:
        raise FileError(
            "its Service sheet lacks one of the columns route id, Source, Destination and "
            "path bandwidth"
        )
    export = _services(services or [], _GBPS)
    export.place = "sheet 'Service', row"
    if services:
        export.columns = {
            key: at
            for at, key in enumerate(_heading_keys(sheets["service"]))
            if key in _SERVICE.values()
        }
        apply_marks(export, sheets["service"], options)
    if links is not None:
        labels = {fold(site.source): site.source for site in sites or []}
        roadms = {fold(site.source) for site in sites or [] if fold(site.type) == "roadm"}
        pairs = [(fold(link.source), fold(link.target)) for link in links]
        labels = {fold(end): end for link in links for end in (link.source, link.target)} | labels
        export.links = Links(_without_amplifiers(pairs, roadms) if sites else pairs, labels)
    return export


def read_json(value: Any) -> Export | None:
    """Services, a topology or both. The YANG form wraps each in the name of its module."""
    value = value_at(value, "gnpy-api:api") or value
    services = value_at(value, "gnpy-path-computation:services") or value
    topology = value_at(value, "gnpy-network-topology:topology") or value
    has_links = list_at(topology, "elements") and list_at(topology, "connections")
    if not (has_links or isinstance(value_at(services, "path-request"), list)):
        return None
    requests = enumerate(list_at(services, "path-request"), 1)
    export = _services([_request(*numbered) for numbered in requests], _BPS)
    export.place = "request"
    if has_links:
        export.links = Links(list(_roadm_links(topology)))
    return export


def _rows(table: Table | None, needed: dict[str, str], **optional: str) -> list[Row] | None:
    """The rows of a sheet. None unless it has the `needed` columns."""
    for index, (_, cells) in enumerate(table.rows[:HEADER_ROWS] if table else []):
        keys = header_keys(cells)
        if table and set(needed.values()) <= set(keys):
            wanted = needed | optional
            columns = {name: keys.index(key) for name, key in wanted.items() if key in keys}
            return table_rows(table, Header(index, cells, keys, columns), columns)
    return None


def _heading_keys(table: Table) -> list[str]:
    rows = (header_keys(cells) for _, cells in table.rows)
    return next(keys for keys in rows if set(_SERVICE.values()) <= set(keys))


def _services(rows: list[Row], unit: Decimal) -> Export:
    export = Export("GNPy", rows, unit=unit, needs_rates=True)
    divided = []
    for row in rows:
        values, row.count = readings(row.rate), "1"
        if len(values) == 1 and values[0] * unit > _LARGEST_CIRCUIT_KBPS:
            row.rate, row.count = "100GbE", str(ceil(values[0] * unit / _LARGEST_CIRCUIT_KBPS))
            divided.append(row.id)
    if divided:
        example = quote(divided[0])
        export.notes.append(f"a service above 100 Gbit/s, such as {example}, is several 100GbEs")
    return export


def _request(number: int, request: Any) -> Row:
    return Row(
        number,
        id=text_at(request, "request-id"),
        source=text_at(request, "source").removeprefix("trx "),
        target=text_at(request, "destination").removeprefix("trx "),
        rate=text_at(request, "path-constraints", "te-bandwidth", "path_bandwidth"),
    )


def _without_amplifiers(pairs: list[tuple[str, str]], roadms: set[str]) -> list[tuple[str, str]]:
    """Join the two links of each site that only amplifies or splices: it can hold no ADM."""
    check_limit(len(pairs), MAX_LINKS, "links")
    links = dict(enumerate(pairs))
    links_at = defaultdict(list)
    for number, pair in links.items():
        for site in pair:
            links_at[site].append(number)
    for site, numbers in links_at.items():
        if site in roadms or len(numbers) != 2 or numbers[0] == numbers[1]:
            continue
        kept, dropped = numbers
        far = next(end for end in links.pop(dropped) if end != site)
        a, z = links[kept]
        links[kept] = (far, z) if a == site else (a, far)
        links_at[far][links_at[far].index(dropped)] = kept
    return list(links.values())


def _kind(element: Any) -> str:
    return fold(text_at(element, "type")).rpartition(":")[2]


def _roadm_links(topology: Any) -> Iterator[tuple[str, str]]:
    """Follow the one-way connections from each ROADM, through fibres and amplifiers."""
    kinds = {text_at(each, "uid"): _kind(each) for each in topology["elements"]}
    hops = [(text_at(c, "from_node"), text_at(c, "to_node")) for c in topology["connections"]]
    onward = {a: z for a, z in hops if kinds.get(a) not in ("roadm", "transceiver")}
    for start, element in hops:
        if kinds.get(start) == "roadm":
            while element in onward:
                element = onward.pop(element)
            if kinds.get(element) == "roadm":
                yield clean(start.removeprefix("roadm ")), clean(element.removeprefix("roadm "))
