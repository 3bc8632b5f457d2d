"""NetBox's REST answers for circuits and circuit terminations, before and after version 4.2."""

from typing import Any

from ringgroom_adapters.inventory.choices import Choices
from ringgroom_adapters.inventory.documents import list_at, text_at, value_at
from ringgroom_adapters.inventory.export import Export, FileError, Row
from ringgroom_adapters.inventory.formats import nautobot
from ringgroom_adapters.inventory.formats.netbox import (
    CIRCUITS,
    TERMINATIONS,
    not_a_site,
    speed,
    termination,
)
from ringgroom_adapters.inventory.limits import HEADER_ROWS, MAX_ROWS, check_limit
from ringgroom_solver.model import quote


def read_netbox_json(values: list[Any], choices: Choices) -> Export | None:
    """Pages, lists of pages or bare lists of records. Nautobot has the same pages."""
    items = [item for value in values for item in (value if isinstance(value, list) else [value])]
    if items and (detail := text_at(items[0], "detail")):
        raise FileError(f"holds an error from NetBox, {quote(detail)}; fetch it again")
    pages = [item for item in items if _is_page(item)]
    records = [
        record for item in items for record in (item["results"] if _is_page(item) else [item])
    ]
    check_limit(len(records), MAX_ROWS, "records")
    if any(value_at(record, "term_side") for record in records[:HEADER_ROWS]):
        kind, read = TERMINATIONS, _termination
    elif any(value_at(record, "cid") for record in records) or (pages and not records):
        kind, read = CIRCUITS, _circuit
    else:
        return None
    if nautobot.is_nautobot(records):
        export = nautobot.read_records(records, kind, choices)
    else:
        rows = [read(number, record) for number, record in enumerate(records, 1)]
        export = Export(f"NetBox {kind}", rows, place="record", part=kind, needs_rates=True)
    counts = [text_at(page, "count") for page in pages]
    export.promised_rows = max((int(n) for n in counts if n.isdecimal() and len(n) < 12), default=0)
    export.awaits_page = bool(pages) and all(text_at(page, "next") for page in pages)
    return export


def _is_page(item: Any) -> bool:
    return value_at(item, "results") == [] or bool(list_at(item, "results"))


def _circuit(number: int, record: Any) -> Row:
    a, z = value_at(record, "termination_a"), value_at(record, "termination_z")
    (source, source_kind), (target, target_kind) = _end(a), _end(z)
    row = Row(
        number,
        id=text_at(record, "cid"),
        source=source,
        target=target,
        rate=speed(text_at(record, "commit_rate")) or _port_speed(a) or _port_speed(z),
        status=text_at(record, "status", "value") or text_at(record, "status"),
        type=text_at(record, "type", "name"),
        provider=text_at(record, "provider", "name"),
        key=text_at(record, "id"),
        not_a_site=source_kind or target_kind,
    )
    if not row.id:
        row.unusable = "has no cid, so it is not a circuit"
    return row


def _termination(number: int, record: Any) -> Row:
    name, kind = _end(record)
    row = Row(
        number,
        id=text_at(record, "circuit", "cid"),
        source=name,
        rate=_port_speed(record),
        provider=text_at(record, "circuit", "provider", "name"),
        key=text_at(record, "circuit", "id"),
        side=text_at(record, "term_side"),
        not_a_site=kind,
    )
    return termination(row)


def _port_speed(record: Any) -> str:
    return speed(text_at(record, "port_speed"))


def _end(record: Any) -> tuple[str, str]:
    """The name of a termination's end, and what it is if not a site."""
    if name := text_at(record, "termination", "name"):
        return name, not_a_site(name, text_at(record, "termination_type"))
    if network := text_at(record, "provider_network", "name"):
        return network, not_a_site(network, "providernetwork")
    return text_at(record, "site", "name"), ""
