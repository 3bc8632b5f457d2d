"""ringgroom's own work orders, which have a row for each leg of each circuit."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

from ringgroom.v1 import inventory_pb2
from ringgroom_adapters.channels import Grid, channel_named
from ringgroom_adapters.inventory.as_built.records import PlaceError, Record, place_text
from ringgroom_adapters.inventory.cells import clean, fold
from ringgroom_adapters.inventory.columns import header_keys
from ringgroom_adapters.inventory.export import Export, FileError, Row, Table
from ringgroom_adapters.inventory.formats.table_rows import TOTAL
from ringgroom_adapters.inventory.headings import is_total
from ringgroom_adapters.inventory.limits import HEADER_ROWS
from ringgroom_adapters.plurals import counted
from ringgroom_adapters.rates.addresses import Frame
from ringgroom_solver.model import quote

FORMAT = "work order"
_TORN_DOWN = "torn down"

_REQUIRED = {
    "id": "circuitid",
    "circuit": "circuit",
    "leg": "leg",
    "source": "source",
    "target": "target",
    "direction": "direction",
    "rate": "rate",
    "wavelength": "wavelength",
    "first_slot": "firstslot",
    "last_slot": "lastslot",
}
_OPTIONAL = {
    "itu_channel": "ituchannel",
    "slot_list": "slotlist",
    "address": "address",
    "name": "wavelengthname",
    "line": "line",
    "slot_rate": "slotrate",
    "change": "change",
}
_NUMBERS = ("circuit", "leg", "wavelength", "first_slot", "last_slot")
_NUMBER = re.compile(r"[1-9]\d{0,8}", re.ASCII)
_GUARDED = re.compile(r"'(?='* *[=+\-@\t\r])")  # what keeps a spreadsheet from running a cell
_FIRST_SHEET = "Work order"


def read_work_order(tables: Sequence[Table], options: inventory_pb2.ImportOptions) -> Export | None:
    """The work order in a text file's table or a workbook's sheets, if there is one.

    A demand's first row stands for all of its rows.
    """
    if options.columns.get("id") == "":  # the user wants a demand of each row
        return None
    sheets = [one for one in tables if re.fullmatch(rf"{_FIRST_SHEET}( \d+)?", one.sheet)]
    export = Export(FORMAT)
    for table in sheets or (tables if len(tables) == 1 else ()):
        if not _add_sheet(export, table):
            return None
    if not export.places:
        return None
    read = {row: _cells(row) for row in export.rows}
    texts = _texts(read.values())
    lines = defaultdict(list)
    for row, cells in read.items():
        row.id = texts(cells.get("id", ""))
        if fold(cells.get("change", "")) == _TORN_DOWN:
            row.filtered = _TORN_DOWN
        elif "source" not in cells and is_total(row.id):
            row.filtered = TOTAL
        elif fault := _fault(cells):
            raise FileError(f"{export.place} {row.line} of the work order {fault}")
        else:
            lines[row.id].append((row, cells))
    is_rated = any(cells.get("rate") for own in lines.values() for _, cells in own)
    for own in lines.values():
        _summarise(own, texts, is_rated)
    return export


def is_work_order(export: Export) -> bool:
    return export.format == FORMAT


def legs(export: Export) -> Iterator[tuple[int, str, dict[str, str]]]:
    """The line, the demand's id and the cells of each leg, with each circuit's legs in order."""
    rows = [(row, _cells(row)) for row in export.rows if row.filtered not in (_TORN_DOWN, TOTAL)]
    for row, cells in sorted(rows, key=lambda leg: int(leg[1]["leg"])):
        yield row.line, row.id, cells


def stated_slots(record: Record, frame: Frame) -> list[int]:
    """The slots of a leg, which someone may have edited in one column and not in the others."""
    cells = record.cells
    if (size := _size(cells)) != record.size:
        raise PlaceError(
            f"holds {counted(size, 'slot')}, and its demand takes {record.size:,}; give the "
            "--line-rate and --slot-rate that it was planned with"
        )
    slots = sorted({slot for first, last in _runs(cells) for slot in range(first, last + 1)})
    ends = [int(cells["first_slot"]), int(cells["last_slot"])]
    if len(slots) != size or [slots[0], slots[-1]] != ends:
        raise PlaceError("has a Slot list that is not from its First slot to its Last; correct it")
    addresses = [frame.address(slots, rate) for rate in (cells.get("rate", ""), "")]
    if addresses[0] and fold(cells.get("address", addresses[0])) not in map(fold, addresses):
        raise PlaceError(
            f"has the Address {quote(cells['address'])}, but its slots are at {addresses[0]}; "
            "correct one, or give the --line-rate that it was planned with"
        )
    return slots


def wavelength_name(record: Record) -> str:
    """A wavelength with no name gets its channel for one, if the usual grid would lose that."""
    named = channel_named(f"CH {record.cells.get('itu_channel')}")
    if "name" not in record.cells and named and named != Grid().channel(record.wavelength):
        return f"CH {named.number:g}"
    name = record.cells.get("name", "")
    return place_text(name) or name


def slot_rate(export: Export) -> str:
    """What a work order's slot numbers count, if it says."""
    rates = (_cells(row).get("slot_rate") for row in export.rows)
    return next(filter(None, rates), "")


def sizes(export: Export) -> dict[str, int]:
    """The slots that a circuit of each demand holds."""
    return {row.id: _size(_cells(row)) for row in export.rows if row.live}


def _add_sheet(export: Export, table: Table) -> bool:
    for position, (_, cells) in enumerate(table.rows[:HEADER_ROWS]):
        keys = header_keys([cell if "(" not in cell else "" for cell in cells])
        if set(_REQUIRED.values()) <= set(keys):
            roles = {**_REQUIRED, **_OPTIONAL}.items()
            export.places = {role: keys.index(key) for role, key in roles if key in keys}
            export.headings = list(map(clean, cells))
            offset = export.rows[-1].line if export.rows else 0  # lines go on over the sheets
            for line, written in table.rows[position + 1 :]:
                if written != cells and any(map(clean, written)):
                    export.rows.append(row := Row(offset + line, cells=written))
                    row.export = export
            export.sheet = export.sheet or table.sheet
            export.place = "row" if table.sheet else "line"
            return True
    return False


def _cells(row: Row) -> dict[str, str]:
    """The filled cells by role. Ids and ends are left as they were written."""
    cells = {}
    for role, column in row.export.places.items():
        text = row.cells[column] if column < len(row.cells) else ""
        if not row.export.sheet and _GUARDED.match(text):
            text = text[1:]
        if text := text if role in ("id", "source", "target") else clean(text):
            cells[role] = text
    return cells


def _texts(rows: Iterable[dict[str, str]]) -> Callable[[str], str]:
    """Tidies an id or a name, unless that would lose it or make it another's."""
    written = {one.get(role, "") for one in rows for role in ("id", "source", "target")}
    uses = Counter(map(clean, written))
    return lambda text: tidy if (tidy := clean(text)) and uses[tidy] == 1 else text


def _fault(cells: dict[str, str]) -> str:
    for role in ("id", "source", "target", *_NUMBERS):
        if role not in cells:
            return f"has no {role.replace('_', ' ')}; fill it in, or delete the line"
        if role in _NUMBERS and not _NUMBER.fullmatch(cells[role]):
            return f"has the {role.replace('_', ' ')} {quote(cells[role])}; write a number from 1"
    return ""


def _runs(cells: dict[str, str]) -> list[tuple[int, int]]:
    listed = re.findall(r"(\d{1,9})(?: ?- ?(\d{1,9}))?", cells.get("slot_list", ""))
    runs = listed or [(cells["first_slot"], cells["last_slot"])]
    return [(int(first), int(last or first)) for first, last in runs]


def _size(cells: dict[str, str]) -> int:
    return sum(max(last - first + 1, 0) for first, last in _runs(cells))


def _summarise(
    rows: list[tuple[Row, dict[str, str]]], texts: Callable[[str], str], is_rated: bool
) -> None:
    row, cells = rows[0]
    way = [one for _, one in rows if one["circuit"] == cells["circuit"]]
    way.sort(key=lambda one: int(one["leg"]))
    row.source, row.target = texts(way[0]["source"]), texts(way[-1]["target"])
    row.count = str(max(int(one["circuit"]) for _, one in rows))
    row.rate = cells.get("rate", "")
    if not row.rate and (is_rated or _size(cells) != 1):
        row.slots = str(_size(cells))
    row.scatter = "yes" if "slot_list" in cells else ""
    for other, _ in rows[1:]:
        other.filtered = "another circuit or leg of a demand above"
