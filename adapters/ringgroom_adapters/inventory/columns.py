"""The usual names of columns, and which column of a header holds what."""

import re
from collections.abc import Mapping
from decimal import Decimal
from functools import lru_cache
from types import MappingProxyType
from typing import NamedTuple

from ringgroom_adapters.inventory.cells import clean, column_letters, fold, listed
from ringgroom_adapters.inventory.choices import Choices
from ringgroom_adapters.inventory.export import FileError
from ringgroom_adapters.inventory.headings import parse_heading
from ringgroom_adapters.inventory.limits import MAX_COLUMNS
from ringgroom_adapters.rates.names import parse_rate
from ringgroom_adapters.rates.numbers import unit_kbps
from ringgroom_solver.model import quote

_PLACES = "end side node site loc location clli ne office point endpoint termination seite standort"


def _end_names(letters: str, words: str) -> str:
    """Such as A End, End A, A End Site, Source, Source Node and Source Node Name."""
    names = words.split()
    for place in _PLACES.split():
        names += [word + place for word in words.split()]
        for letter in letters:
            names += [letter + place, place + letter, f"{letter}end{place}"]
    return " ".join(name + suffix for name in names for suffix in ("", "name", "id"))


# The usual names of each role, as `header_key` gives them. The earlier is preferred.
_SPELLED = {
    "id": "circuitid transportnetzid cid cktid ecckt clfi demandid serviceid routeid circuitname "
    "circuit ckt trailname servicename id circuitno circuitnumber name",
    "source": _end_names("a", "source src from origin originating ingress von quelle"),
    "target": _end_names("zb", "target destination dest dst to sink terminating egress nach ziel"),
    "rate": "rate circuitrate servicerate signalrate size circuitsize commitrate "
    "garantiertebandbreite bandwidth pathbandwidth bandbreite bw bitrate datarate speed portspeed "
    "capacity signal signaltype level container",
    "slots": "slots",
    "count": "count qty quantity circuits circuitcount numberofcircuits noofcircuits ofcircuits "
    "numcircuits anzahl menge cantidad quantité quantite quantidade aantal",
    "unit": "",  # known by what it holds
    "status": "status circuitstatus",
    "type": "type circuittype servicetype typ",
    "route": "route",
    "pinned": "pinned",
    "scatter": "scatter scattered",
}
_NAMES = {role: names.split() for role, names in _SPELLED.items()}
ROLES = tuple(_NAMES)
ENDS = frozenset(("source", "target"))
_ROLE_OF = {name: role for role, names in _NAMES.items() for name in names}
_IN_KBPS = ("commitrate", "garantiertebandbreite")
_REMARK = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_UNIT = re.compile(r"(?:\bin )?(?<![a-z])([kmgt]?b(?:its?)?(?:/s|ps)|[kmg]bit)\b")
_LONGEST_HEADER = 100
# What stands under A End, in a header of two rows.
END_PARTS = frozenset(f"{_PLACES} name id code port slot shelf card device equipment city".split())


class Header(NamedTuple):
    position: int  # of its last row, among the table's
    cells: list[str]
    keys: list[str]
    columns: dict[str, int]  # by role
    places: Mapping[str, int] = {}  # the columns that say where a circuit is, by role
    height: int = 1
    counted: Mapping[int, str] = MappingProxyType({})  # the rates that the user said columns count

    @property
    def top(self) -> int:
        return self.position - self.height + 1

    @property
    def taken(self) -> set[int]:
        return {*self.columns.values(), *self.places.values(), *self.counted}

    def is_unnamed(self, column: int) -> bool:
        return self.cells[column : column + 1] == [unnamed_heading(column)]

    def unit(self) -> Decimal | None:
        """The kbit/s that a bare number in the rate column counts, if its header says."""
        if (column := self.columns.get("rate")) is None:
            return None
        if named := unit_in(self.cells[column]):
            return unit_kbps(named)
        return Decimal(1) if self.keys[column] in _IN_KBPS else None


def unnamed_heading(column: int) -> str:
    """What messages and flags call a column that has no heading."""
    return f"column {column_letters(column)}"


def unit_in(heading: str) -> str:
    """The unit of bit rate that a heading names, if any."""
    named = _UNIT.search(fold(heading).replace("_", " "))
    return named[1] if named else ""


def header_key(cell: str) -> str:
    """A header without its case, punctuation, unit and remarks."""
    return _key(cell[:_LONGEST_HEADER])


@lru_cache(maxsize=4096)
def _key(cell: str) -> str:
    words = _UNIT.sub("", _REMARK.sub("", fold(cell).replace("_", " ")))
    return "".join(filter(str.isalnum, words))


def header_keys(cells: list[str]) -> list[str]:
    return [header_key(cell) if cell else "" for cell in cells[:MAX_COLUMNS]]


def role_of(heading: str) -> str:
    """The role of which `heading` is a usual name. Empty if there is none."""
    return _ROLE_OF.get(header_key(heading), "")


def known_headers(cells: list[str]) -> int:
    return len({_ROLE_OF[key] for key in header_keys(cells) if key in _ROLE_OF})


def read_header(cells: list[str], position: int, height: int, choices: Choices) -> Header:
    found, keys = roles_in(cells, choices), header_keys(cells)
    if "source" in found and "target" in found:
        _check_choices(cells, choices.columns, found)
    if "count" not in choices.columns:
        _sort_out_counts(found, cells, choices)
    columns = {role: _choose(role, found[role], cells, keys) for role in ROLES if found.get(role)}
    counted = {
        at: parse_rate(rate).name
        for at, cell in enumerate(cells)
        if (rate := choices.counted.get(fold(cell)))
    }
    return Header(position, cells, keys, columns, height=height, counted=counted)


def roles_in(cells: list[str], choices: Choices) -> dict[str, list[int]]:
    """The columns that may have each role."""
    found: dict[str, list[int]] = {}
    chosen = choices.columns
    names = [fold(cell[:_LONGEST_HEADER]) for cell in cells[:MAX_COLUMNS]] if chosen else []
    keys = header_keys(cells)
    for role, name in chosen.items():
        if columns := _positions(names, fold(name)) or _positions(keys, header_key(name)):
            found[role] = columns
    taken = {column for columns in found.values() for column in columns}
    for column, key in enumerate(keys):
        usual = _ROLE_OF.get(key)
        if usual and not (usual in chosen or column in taken or choices.sets_apart(cells[column])):
            found.setdefault(usual, []).append(column)
    return found


def _sort_out_counts(found: dict[str, list[int]], cells: list[str], choices: Choices) -> None:
    """Quantity (Mbit/s) is a rate, and Qty (E1) beside Qty (DS3) counts only its own."""
    counts = found.get("count", [])
    by_rate = [at for at in counts if parse_heading(cells[at]).rate]
    in_units = [at for at in counts if unit_in(cells[at]) and at not in by_rate]
    if len(by_rate) > 1:
        counts = [at for at in counts if at not in by_rate]
    found["count"] = [at for at in counts if at not in in_units]
    if in_units and "rate" not in found and "rate" not in choices.columns:
        found["rate"] = in_units


def _positions(names: list[str], wanted: str) -> list[int]:
    return [column for column, name in enumerate(names) if name and name == wanted]


def _check_choices(
    cells: list[str], chosen: Mapping[str, str], found: dict[str, list[int]]
) -> None:
    for role, name in sorted(chosen.items()):
        if name and role in ROLES and role not in found:
            raise FileError(
                f"has no column {quote(name)}; give --column {role}=NAME with one of "
                f"{listed(filter(None, map(clean, cells)), 30)}"
            )


def _choose(role: str, columns: list[int], cells: list[str], keys: list[str]) -> int:
    names = _NAMES[role]
    if role not in ("source", "target") and all(keys[column] in names for column in columns):
        preferred = min((keys[column] for column in columns), key=names.index)
        columns = [column for column in columns if keys[column] == preferred]
    if len(columns) > 1:
        headers = [clean(cells[column]) for column in columns]
        distinct = len(set(map(fold, headers))) == len(headers)
        remedy = f"choose with --column {role}=NAME" if distinct else "rename all but one"
        if role in ("source", "target") and not distinct:
            remedy = f"put an empty column between tables that stand side by side, or {remedy}"
        raise FileError(f"the {role} may be in any of the columns {listed(headers)}; {remedy}")
    return columns[0]
