"""A leg of a circuit in service, from its cells to its place, and what is found wrong with it."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory.cells import clean, fold
from ringgroom_adapters.inventory.export import Row
from ringgroom_adapters.rates.catalog import Rate
from ringgroom_adapters.rates.numbers import plain, readings
from ringgroom_solver.model import quote

# What a column may hold. The slots' roles are in the order of the frame, from the top down.
SLOT_ROLES = (
    *("sts", "vc4", "klm", "k", "vtg", "l", "vt", "tu12"),
    *("timeslot", "tributary_slots", "first_slot"),
)
PLACE_ROLES = ("wavelength", "channel", "direction", "via", "line", *SLOT_ROLES)

_PLACEHOLDERS = frozenset(["n/a", "na", "null", "none", "nan", "tbd", "tba", "unknown", "?"])
_NUMBER = re.compile(r"[\d.,]+")
_FORMATTED = re.compile(r"\d([.,]\d+)?e[+-]\d\d|1[,.' ]\d{3}[.,]\d\d")  # 1.3E+01 and 1,550.12


class PlaceError(ValueError):
    """A place cannot be read with certainty. The message follows the circuit's name."""


class MissingSettingError(ValueError):
    """No place of some kind can be read until the user gives a setting, which the message names."""


@dataclass(slots=True, eq=False)
class Record:
    """One line of a file: a leg of each of `circuits` of the demand that `row` became."""

    row: Row
    line: int
    cells: dict[str, str]  # those that are filled, by role
    demand: pb.Demand
    size: int  # the slots of one circuit
    rate: Rate | None
    circuits: range
    source: str = ""
    target: str = ""
    wavelength: int = 0
    route: pb.Route.ValueType = pb.ROUTE_UNSPECIFIED
    slots: list[int] = field(default_factory=list)  # of all its circuits; empty if not known
    scattered: bool = False
    doubts: list[str] = field(default_factory=list)  # why its place cannot be trusted
    remarks: list[str] = field(default_factory=list)  # untidy, but certain

    @property
    def has_slots(self) -> bool:
        return not self.cells.keys().isdisjoint(SLOT_ROLES)

    def named_for(self, other: "Record") -> str:
        """Its name and place in the files, for a finding about `other`."""
        export = self.row.export
        file = "" if export is other.row.export else f"{export.name}, "
        return f"{quote(self.row.id)} ({file}{export.place} {self.line})"


def place_cells(row: Row) -> dict[str, str]:
    """The filled cells that say where a row's circuit is, by role."""
    columns = (one for one in row.export.places.items() if one[1] < len(row.cells))
    return {role: text for role, column in columns if (text := place_text(row.cells[column]))}


@lru_cache(maxsize=4096)
def place_text(written: str) -> str:
    """Empty for a placeholder. A number is without what a spreadsheet's format did to it."""
    text = clean(written)
    folded = fold(text)
    if _FORMATTED.fullmatch(folded) and len(values := readings(folded)) == 1:
        return plain(values[0])
    return "" if folded in _PLACEHOLDERS else folded if _NUMBER.fullmatch(folded) else text
