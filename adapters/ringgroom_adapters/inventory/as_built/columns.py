"""Finds the columns that say where a circuit is."""

from collections.abc import Callable, Iterator, Mapping
from itertools import islice

from ringgroom_adapters.inventory.as_built.directions import is_direction
from ringgroom_adapters.inventory.as_built.notations import is_address
from ringgroom_adapters.inventory.as_built.records import PLACE_ROLES, SLOT_ROLES, place_text
from ringgroom_adapters.inventory.cells import fold
from ringgroom_adapters.inventory.columns import Header, header_key, header_keys
from ringgroom_adapters.inventory.export import Export, Table
from ringgroom_adapters.inventory.limits import HEADER_ROWS
from ringgroom_adapters.rates.names import find_rate
from ringgroom_solver.model import quote


def _keys(stems: str, prefixes: str = "") -> list[str]:
    """Headings as `header_keys` gives them, such as Ring, Ring Name and Ring No. Earlier is
    preferred."""
    suffixes = ("", "name", "id", "no", "nr", "num", "number", "position", "nm", "thz", "ghz")
    starts = ("", *prefixes.split())
    return [start + stem + end for stem in stems.split() for start in starts for end in suffixes]


_ON_THE_LINE = "ring line trunk span start starting first"
_RINGS = _keys("ring system", "sonet sdh otn logical")
_WAVELENGTHS = _keys("wavelength lambda λ wave wl wellenlänge ochncwlen", "dwdm wdm itu")
_CHANNELS = _keys(
    "channel chan ch kanal frequency freq frequenz itu thz nm", "itu dwdm wdm optical"
)
_DIRECTIONS = _keys("direction dir richtung way side route path", "ring route working path")
_VIAS = _keys("via vianode firsthop nexthop through", "routed")
_PATHS = _keys("path route routing", "working")
_LINES = _keys("linerate linetype ringrate ringspeed systemrate wavelengthrate linespeed line")

# These headings can only be positions.
_SURE_SLOTS = {
    "timeslot": _keys("timeslot zeitschlitz tl1 tl1aid tl1address tmf814 ctp jklm", _ON_THE_LINE),
    "vtg": _keys("vtg vtgroup vtgrp"),
    "klm": _keys("klm tu12klm vc12klm tug3tug2tu12"),
    "tributary_slots": _keys("tributaryslots tributaryslot tribslots tribslot tslist", "odu otn"),
    "first_slot": _keys("firstslot startslot"),
}
# These may count circuits, or be a card's slot or a street, so the rest of the table must agree.
_LIKELY_SLOTS = {
    "timeslot": _keys("timeslots ts aid position slot address tributary", _ON_THE_LINE),
    "sts": _keys("sts sts1 stsslot ststimeslot sts1timeslot stschannel", _ON_THE_LINE),
    "vt": _keys("vt vt15 vt2"),
    "vc4": _keys("vc4 au4 aug vc4timeslot j", _ON_THE_LINE),
    "k": _keys("k tug3 tu3 vc3"),
    "l": _keys("l tug2"),
    "tu12": _keys("m tu12 vc12 tu11 vc11 vc12timeslot"),
}
_COUNTING = ("no of", "no. of", "# of", "number of")
_LOWER_LEVELS = {"vt", "k", "l", "tu12"}


def place_columns(table: Table, header: Header, chosen: Mapping[str, str]) -> dict[str, int]:
    """The column of each role in `PLACE_ROLES` that the table has. `chosen` are the user's names.

    A `wavelength` is the wavelength's name, and a `channel` a second column that tells it apart.
    """
    finder = _Finder(table, header, chosen)
    finder.find_wavelength()
    finder.find_slots()
    finder.settle_top_level()
    if finder.found.keys() & {"wavelength", *SLOT_ROLES}:
        finder.take("direction", _DIRECTIONS, finder.has_directions)
        finder.take("via", _VIAS if "direction" in finder.found else [*_VIAS, *_PATHS])
    if finder.found.keys() & SLOT_ROLES and finder.has_rates():
        finder.take("line", _LINES)
    return finder.found


def keep_places(export: Export, header: Header, chosen: Mapping[str, str]) -> Export:
    """Note in `export` the columns that are read once its rows are demands."""
    export.headings, export.places = header.cells, dict(header.places)
    export.notes += (
        f"has no column {quote(name)} (--column {role})"
        for role, name in sorted(chosen.items())
        if name and role in PLACE_ROLES and role not in header.places
    )
    return export


def column_named(headings: list[str], name: str) -> int | None:
    """The column that a user means by `name`."""
    for spelled, wanted in (
        (list(map(fold, headings)), fold(name)),
        (header_keys(headings), header_key(name)),
    ):
        if wanted and wanted in spelled:
            return spelled.index(wanted)
    return None


def is_channel_heading(heading: str) -> bool:
    return header_key(heading) in _CHANNELS


class _Finder:
    def __init__(self, table: Table, header: Header, chosen: Mapping[str, str]) -> None:
        self._table, self._header, self._chosen = table, header, chosen
        named = {role: column_named(header.cells, chosen.get(role, "")) for role in PLACE_ROLES}
        self.found = {role: column for role, column in named.items() if column is not None}
        self._taken = {column for role, column in header.columns.items() if role != "route"}

    def find_wavelength(self) -> None:
        if "wavelength" in self._chosen:
            return
        self.take("wavelength", [*_RINGS, *_WAVELENGTHS, *_CHANNELS], self._is_filled)
        name = self.found.get("wavelength")
        if name is not None and self._header.keys[name] not in _CHANNELS:
            self.take("channel", [*_CHANNELS, *_WAVELENGTHS], self._is_filled)
        if name is not None and "channel" in self.found:
            names, channels = (set(self._values(at)) for at in (name, self.found["channel"]))
            if len(names) == 1 < len(channels):  # it names the fibre ring
                self.found["wavelength"] = self.found.pop("channel")
            elif len(channels) == 1 < len(names):
                del self.found["channel"]

    def find_slots(self) -> None:
        if self.found.keys() & {"timeslot", "tributary_slots", "first_slot"}:
            return
        for role, keys in _SURE_SLOTS.items():
            self.take(role, keys)
        has_wavelength = "wavelength" in {*self.found, *self._chosen}
        is_sized = self.has_rates() or bool(self.found.keys() & SLOT_ROLES)
        for role in ("sts", "vc4", "vt", "k", "l", "tu12", "timeslot"):
            if role == "timeslot" and self.found.keys() & {*SLOT_ROLES} - _LOWER_LEVELS:
                continue  # beside those, a Slot is a card's
            is_expected = has_wavelength or bool(self.found.keys() & SLOT_ROLES)
            for column in self._candidates(role, _LIKELY_SLOTS[role]):
                heading = fold(self._header.cells[column])
                may_count = find_rate(heading.rstrip("#no. ")) is not None
                if (
                    (is_expected or (may_count and heading.endswith("#")))
                    and (is_sized or not may_count)
                    and not heading.startswith(_COUNTING)
                    and self._mostly(column, is_address)
                ):
                    self.found.setdefault(role, column)

    def settle_top_level(self) -> None:
        """Beside a column of VT groups or of K-L-Ms alone, a Timeslot is the STS or the VC-4."""
        found = self.found
        if "timeslot" in found and not found.keys() & {"sts", "vc4"}:
            for lower, top in (("vtg", "sts"), ("klm", "vc4"), ("k", "vc4")):
                if lower in found and "timeslot" in found:
                    found[top] = found.pop("timeslot")

    def take(self, role: str, keys: list[str], fits: Callable[[int], bool] | None = None) -> None:
        for column in self._candidates(role, keys):
            if fits is None or fits(column):
                self.found.setdefault(role, column)

    def has_rates(self) -> bool:
        columns = self._header.columns
        return bool(columns.keys() & {"rate", "slots"}) or (
            "type" in columns and self._mostly(columns["type"], find_rate)
        )

    def has_directions(self, column: int) -> bool:
        """A column headed Direction more often says one-way or two-way."""
        return any(map(is_direction, self._values(column)))

    def _candidates(self, role: str, keys: list[str]) -> list[int]:
        if role in self._chosen:
            return []
        taken = {*self._taken, *self.found.values()}
        own = self._header.keys
        columns = [at for at, key in enumerate(own) if key in keys and at not in taken]
        return sorted(columns, key=lambda column: keys.index(own[column]))

    def _is_filled(self, column: int) -> bool:
        return any(self._values(column))

    def _mostly(self, column: int, holds: Callable[[str], object]) -> bool:
        values = list(islice(self._values(column), HEADER_ROWS))
        return 2 * sum(bool(holds(value)) for value in values) > len(values)

    def _values(self, column: int) -> Iterator[str]:
        rows = islice(self._table.rows, self._header.position + 1, None)
        values = (place_text(cells[column]) for _, cells in rows if column < len(cells))
        return (value for value in values if value and value != self._header.cells[column])
