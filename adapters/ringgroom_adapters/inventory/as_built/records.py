"""A leg of a circuit in service, from its cells to its place, and what is found wrong with it."""

from dataclasses import dataclass, field

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory.cells import clean
from ringgroom_adapters.inventory.export import Row
from ringgroom_adapters.rates.catalog import Rate
from ringgroom_solver.model import quote

# What a column may hold. The slots' roles are in the order of the frame, from the top down.
SLOT_ROLES = (
    *("sts", "vc4", "klm", "k", "vtg", "l", "vt", "tu12"),
    *("timeslot", "tributary_slots", "first_slot"),
)
PLACE_ROLES = ("wavelength", "channel", "direction", "via", "line", *SLOT_ROLES)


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


def cell(row: Row, column: int) -> str:
    cells = row.export.cells.get(row.line, ())
    return clean(cells[column]) if column < len(cells) else ""


def place_cells(row: Row) -> dict[str, str]:
    """The filled cells that say where a row's circuit is, by role."""
    return {role: text for role, at in row.export.places.items() if (text := cell(row, at))}
