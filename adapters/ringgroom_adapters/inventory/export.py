"""What every format is read into."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.rates.catalog import Rate
from ringgroom_solver import Fault


class FileError(ValueError):
    """A file cannot be read. The message, which follows the file's name, gives the remedy."""


@dataclass
class Marks:
    """A sheet's formatting. A cell is the number of its row, and its column from 0."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck_out: set[tuple[int, int]] = field(default_factory=set)
    merged_down: dict[tuple[int, int], int] = field(default_factory=dict)  # to its top row
    merged_across: dict[tuple[int, int], int] = field(default_factory=dict)  # to its last column
    has_uncalculated: bool = False
    are_incomplete: bool = False


class Table(NamedTuple):
    """The rows of a text file or a sheet that hold anything, each with its number."""

    rows: list[tuple[int, list[str]]]
    sheet: str = ""
    marks: Marks | None = None


class HeadingRate(NamedTuple):
    """A rate that is named once for a whole table."""

    rate: Rate
    source: str  # where, for a message
    is_sure: bool  # and so it goes before --default-rate
    is_of_circuits: bool = False  # it cannot be the line's


@dataclass
class Links:
    """A network in which to look for the ring."""

    pairs: list[tuple[str, str]]
    labels: dict[str, str] = field(default_factory=dict)  # where a node's key is not its name


@dataclass(eq=False)
class Export:
    """One file, or one sheet of a workbook."""

    format: str
    rows: list["Row"] = field(default_factory=list)
    place: str = "line"  # what a row's number counts
    sheet: str = ""
    block: int = 0  # from 1, if its file or sheet holds several tables
    part: str = ""  # circuits or terminations, from an inventory that exports them apart
    columns: Mapping[str, int] = field(default_factory=dict)  # those that every row is read from
    titles: list[str] = field(default_factory=list)  # the nearest last
    heading_rate: HeadingRate | None = None
    counted_rate: Rate | None = None  # what the bare numbers in its column of rates count
    ends_advice: str = ""  # for a row that has no ends
    links: Links | None = None
    problem: pb.Problem | None = None
    unit: Decimal | None = None  # the kbit/s that the file says its bare numbers count
    default_unit: str = ""  # of traffic, if neither the file nor the user gives one
    needs_rates: bool = False  # a row with no rate is of unknown size, and not one slot
    size_doubt: str = ""  # why a row with no size may not be one slot, and what settles it
    promised_rows: int = 0  # in all the pages of which this is one
    awaits_page: bool = False  # each of its pages says that another follows
    notes: list[str] = field(default_factory=list)
    headings: list[str] = field(default_factory=list)  # if it has a row for each circuit
    places: dict[str, int] = field(default_factory=dict)  # the columns that say where, by role
    name: str = ""
    request_field: str = ""

    def fault(self, message: str) -> Fault:
        return Fault(self.request_field, f"{self.name}: {message}")


@dataclass(slots=True, eq=False)
class Row:
    """A circuit as its file has it. It is imported unless it gets marked as one that is not."""

    line: int
    id: str = ""
    source: str = ""
    target: str = ""
    rate: str = ""
    slots: str = ""
    count: str = ""
    status: str = ""
    type: str = ""
    route: str = ""
    pinned: str = ""
    scatter: str = ""
    traffic: str = ""  # an amount to be carried in as many circuits as it takes
    provider: str = ""  # NetBox's ids are unique only within one
    key: str = ""  # NetBox's own number for the circuit
    side: str = ""  # "a" or "z" if the row is one end of a circuit, which is then in `source`
    not_a_site: str = ""  # what an end is instead, if the file says so
    point: str = ""  # the place within its site at which a termination is
    unit: str = ""
    heading_rate: str = ""  # that of the rows under a heading
    is_carrier: bool = False  # a tunnel or a server trail, which holds other circuits
    column: int | None = None  # of its quantity, if its line gives several rows
    cells: Sequence[str] = ()
    filtered: str = ""  # why it is left out
    unusable: str = ""  # what is wrong with it
    export: Export = field(init=False, repr=False)

    @property
    def live(self) -> bool:
        return not (self.filtered or self.unusable)

    @property
    def owner(self) -> str:
        """What tells NetBox circuits of one id apart."""
        return self.provider or self.key

    @property
    def where(self) -> str:
        return f"{self.export.name}, {self.export.place} {self.line}"
