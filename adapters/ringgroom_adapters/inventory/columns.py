"""Finds a table's header, and which column holds what."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from ringgroom_adapters.inventory.cells import clean, fold, listed
from ringgroom_adapters.inventory.export import FileError, Table
from ringgroom_adapters.inventory.limits import HEADER_ROWS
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


# The usual names of each role, as `_header_key` gives them. The earlier is preferred.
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
    "numcircuits anzahl menge",
    "status": "status circuitstatus",
    "type": "type circuittype servicetype typ",
    "route": "route",
    "pinned": "pinned",
    "scatter": "scatter scattered",
}
_NAMES = {role: names.split() for role, names in _SPELLED.items()}
ROLES = tuple(_NAMES)
_ROLE_OF = {name: role for role, names in _NAMES.items() for name in names}
_IN_KBPS = ("commitrate", "garantiertebandbreite")
_REMARK = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_UNIT = re.compile(r"(?:\bin )?(?<![a-z])([kmgt]?b(?:its?)?(?:/s|ps)|[kmg]bit)\b")
_LONGEST_HEADER = 100
_MOST_COLUMNS = 1000


class Header(NamedTuple):
    position: int  # among the table's rows
    cells: list[str]
    keys: list[str]
    columns: dict[str, int]  # by role
    places: Mapping[str, int] = {}  # the columns that say where a circuit is, by role

    def unit(self) -> Decimal | None:
        """The kbit/s that a bare number in the rate column counts, if its header says."""
        if (column := self.columns.get("rate")) is None:
            return None
        if named := unit_in(self.cells[column]):
            return unit_kbps(named)
        return Decimal(1) if self.keys[column] in _IN_KBPS else None


def unit_in(heading: str) -> str:
    """The unit of bit rate that a heading names, if any."""
    named = _UNIT.search(fold(heading).replace("_", " "))
    return named[1] if named else ""


def _header_key(cell: str) -> str:
    """A header without its case, punctuation, unit and remarks."""
    words = _UNIT.sub("", _REMARK.sub("", fold(cell[:_LONGEST_HEADER]).replace("_", " ")))
    return "".join(filter(str.isalnum, words))


def header_keys(cells: list[str]) -> list[str]:
    return [_header_key(cell) if cell else "" for cell in cells[:_MOST_COLUMNS]]


def known_headers(cells: list[str]) -> int:
    return len({_ROLE_OF[key] for key in header_keys(cells) if key in _ROLE_OF})


def find_header(table: Table, chosen: Mapping[str, str]) -> Header | None:
    """The row that best names both ends, or failing that an id. `chosen` are the user's names."""
    best, best_score = None, (False, 0, 0.0)
    for index, (_, cells) in enumerate(table.rows[:HEADER_ROWS]):
        found = _candidates(cells, chosen)
        ends = "source" in found and "target" in found
        score = (ends, len(found), len(found) / sum(map(bool, cells)))
        if (ends or "id" in found) and score > best_score:
            best, best_score = (index, cells, found), score
    if best is None:
        return None
    index, cells, found = best
    keys = header_keys(cells)
    if "source" in found and "target" in found:
        _check_choices(cells, chosen, found)
    columns = {role: _choose(role, found[role], cells, keys) for role in ROLES if role in found}
    return Header(index, [clean(cell) for cell in cells], keys, columns)


def _candidates(cells: list[str], chosen: Mapping[str, str]) -> dict[str, list[int]]:
    found: dict[str, list[int]] = {}
    names = [fold(cell[:_LONGEST_HEADER]) for cell in cells[:_MOST_COLUMNS]] if chosen else []
    keys = header_keys(cells)
    for role, name in chosen.items():
        columns = _positions(names, fold(name)) or _positions(keys, _header_key(name))
        if columns:
            found[role] = columns
    taken = {column for columns in found.values() for column in columns}
    for column, key in enumerate(keys):
        if (usual := _ROLE_OF.get(key)) and usual not in chosen and column not in taken:
            found.setdefault(usual, []).append(column)
    return found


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
        raise FileError(f"the {role} may be in any of the columns {listed(headers)}; {remedy}")
    return columns[0]
