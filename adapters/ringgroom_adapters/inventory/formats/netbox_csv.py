"""NetBox's CSV exports of circuits and of circuit terminations."""

import html
import re
from functools import cache

from ringgroom_adapters.inventory.cells import clean
from ringgroom_adapters.inventory.choices import Choices
from ringgroom_adapters.inventory.columns import Header, header_keys
from ringgroom_adapters.inventory.export import Export, Table
from ringgroom_adapters.inventory.formats.circuit_table import column_notes, titles
from ringgroom_adapters.inventory.formats.netbox import (
    CIRCUITS,
    TERMINATIONS,
    not_a_site,
    speed,
    termination,
)
from ringgroom_adapters.inventory.formats.size_columns import SizeColumns
from ringgroom_adapters.inventory.formats.table_rows import table_rows
from ringgroom_adapters.inventory.formats.unread_columns import refuse_unread_traffic
from ringgroom_adapters.inventory.limits import HEADER_ROWS

_SIDES = ({"sidea", "sidez"}, {"seitea", "seitez"})
_CIRCUIT_IDS = {"circuitid", "transportnetzid"}
_OWN_COLUMNS = {"provider", "commitrate", "garantiertebandbreite", "tenant", "mandant"}
_ENTITY = re.compile(r"&#?\w{1,10};")

# A termination has no second end or type, so those fields of a row hold its other columns a while.
_TERMINATION_COLUMNS = {
    "id": "circuit",
    "provider": "provider",
    "side": "side",
    "rate": "portspeed",
    "source": "site",
    "target": "terminationpoint",
    "not_a_site": "providernetwork",
    "type": "terminationtype",
}


def is_circuits(header: Header) -> bool:
    keys = set(header.keys)
    sides = any(sides <= keys for sides in _SIDES)
    return sides and bool(keys & _CIRCUIT_IDS) and bool(keys & _OWN_COLUMNS)


def read_circuits(table: Table, header: Header, choices: Choices) -> Export:
    if not choices.for_links:
        refuse_unread_traffic(SizeColumns(table, header, choices))
    columns = dict(header.columns)
    for name, key in (("provider", "provider"), ("key", "id")):
        if key in header.keys:
            columns[name] = header.keys.index(key)
    rows = table_rows(table, header, columns, choices.nodes)
    unescape = cache(_unescape)
    for row in rows:
        row.source, row.target = unescape(row.source), unescape(row.target)
    export = Export(f"NetBox {CIRCUITS}", rows, part=CIRCUITS, columns=columns, needs_rates=True)
    export.unit = header.unit()
    export.notes += column_notes(header, columns, {}, titles(table, header), choices)
    if "rate" not in columns:
        export.size_doubt = (
            "has no Commit Rate in this view; export All Data, or give --default-rate"
        )
    return export


def _unescape(side: str) -> str:
    """NetBox escapes its Side A and Side Z cells, and no others, as HTML."""
    return clean(_ENTITY.sub(lambda entity: html.unescape(entity[0]), side))


def read_terminations(table: Table) -> Export | None:
    for index, (_, cells) in enumerate(table.rows[:HEADER_ROWS]):
        keys = header_keys(cells)
        if {"circuit", "side"} <= set(keys) and {"site", "terminationpoint"} & set(keys):
            return _terminations(table, Header(index, cells, keys, {}))
    return None


def _terminations(table: Table, header: Header) -> Export:
    keys = header.keys
    columns = {name: keys.index(key) for name, key in _TERMINATION_COLUMNS.items() if key in keys}
    rows = table_rows(table, header, columns)
    for row in rows:
        site, point, network, kind = row.source, row.target, row.not_a_site, row.type
        row.source, row.target, row.type = site or point or network, "", ""
        row.point = point
        kind = "providernetwork" if network else kind
        row.not_a_site = "" if site else not_a_site(row.source, kind)
        row.rate = speed(row.rate)
        termination(row)
    return Export(
        f"NetBox {TERMINATIONS}", rows, part=TERMINATIONS, columns=columns, needs_rates=True
    )
