"""The slots that a record holds, and whether its circuits can be there."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from ringgroom_adapters.inventory.as_built.frame_parts import AddressReader
from ringgroom_adapters.inventory.as_built.notations import Token, tokens
from ringgroom_adapters.inventory.as_built.records import PlaceError, Record
from ringgroom_adapters.plurals import counted
from ringgroom_adapters.rates.addresses import Frame, Stretch
from ringgroom_adapters.rates.catalog import STS1, VC4, Family, Rate
from ringgroom_solver.core import MAX_SLOTS
from ringgroom_solver.model import quote

# The level of a number with no label in each column, from the top of the frame down.
_LEVELS = {
    "sts": "sts",
    "vc4": "vc4",
    "klm": "k",
    "k": "k",
    "vtg": "l",
    "l": "l",
    "vt": "m",
    "tu12": "m",
    "timeslot": "",
    "tributary_slots": "",
}


@dataclass(frozen=True)
class SlotReader:
    """Reads positions on wavelengths of one line. `is_halved` says that as many slots as `working`
    are kept for protection. The others are as in `AddressReader`."""

    frame: Frame
    working: int
    is_halved: bool
    numbering: str
    is_tl1: bool

    def read(self, record: Record) -> list[int]:
        """The rising slots of all of a record's circuits, or `PlaceError`."""
        slots, is_start = self._named(record)
        size, circuits = record.size, len(record.circuits)
        is_block = not self._is_group(record) or "first_slot" in record.cells
        if circuits == 1 and is_start and is_block and len(slots) < size:
            return list(range(slots[0], slots[0] + size))
        if len(slots) != size * circuits:
            raise PlaceError(self._miscount(record, len(slots), is_start))
        return slots

    def hold(self, record: Record, slots: list[int]) -> None:
        """Give the record the slots, and raise `PlaceError` if its circuits cannot be there."""
        if slots[-1] > self.working:
            raise PlaceError(self._outside(slots))
        record.slots = slots  # even a misaligned circuit can clash
        if all(map(is_block, each_circuit(record))):
            return
        if len(record.circuits) > 1:
            raise PlaceError("does not say which slots are which circuit's; give each a row")
        rate = record.rate
        if rate and rate.width and not (self._is_group(record) or record.demand.scatter):
            raise PlaceError(self._misfit(slots, rate.name))
        record.scattered = True

    def _is_group(self, record: Record) -> bool:
        """Whether equipment lets the circuit hold any slots."""
        return self.frame.family is Family.OTN or bool(record.rate and record.rate.members > 1)

    def _named(self, record: Record) -> tuple[list[int], bool]:
        """The slots that are named, and whether they may be only the start of the circuit."""
        cells = record.cells
        found = [token for role in _LEVELS if role in cells for token in _tokens(cells[role], role)]
        if "first_slot" in cells and not found:
            slots = _numbers(_tokens(cells["first_slot"], "timeslot"))
            return slots, len(slots) == 1
        if not found and record.size == self.working:
            return list(range(1, self.working + 1)), False
        if not found:
            raise PlaceError("has no timeslot; fill it in")
        if self.frame.family is None:
            slots = _numbers(found)
            return slots, len(slots) == 1
        if self.frame.family is Family.OTN:
            stretches = [Stretch(number - 1, 1) for number in _numbers(found)]
        else:
            extent = record.size * self.frame.slot_width
            unit = self._unit(extent, record.rate)
            reader = AddressReader(self.frame, extent, unit, self.numbering, self.is_tl1)
            stretches = reader.stretches(found)
        if min(stretches).start % self.frame.slot_width:
            raise PlaceError("starts within a slot; give a smaller --slot-rate, or none")
        if sum(one.width for one in stretches) > MAX_SLOTS * self.frame.slot_width:
            raise PlaceError("has a position that is larger than any line")
        return self.frame.slots(stretches), len(stretches) == 1

    def _unit(self, extent: int, rate: Rate | None) -> int:
        """The width of one of the containers that a circuit is made of."""
        if rate and rate.width:
            return max(rate.width, self.frame.slot_width)
        widths = (VC4, STS1) if self.frame.family is Family.SDH else (STS1,)
        return next((one for one in widths if not extent % one), self.frame.slot_width)

    def _miscount(self, record: Record, named: int, is_start: bool) -> str:
        circuits, rate = len(record.circuits), record.rate
        takes = f"{record.size * circuits:,}"
        if circuits > 1:
            return (
                f"is {circuits:,} circuits, which take {takes} slots, and names {named:,}; "
                "list them all, or give each circuit a row"
            )
        remedy = "list them all" if named < record.size else "correct the position or the rate"
        if is_start and named < record.size:
            remedy += ", or read the column as where a block starts with --column first_slot=NAME"
        return (
            f"names {counted(named, 'slot')}, and {rate.name if rate else 'it'} takes {takes}; "
            f"{remedy}"
        )

    def _outside(self, slots: list[int]) -> str:
        where, last = self.frame.where(slots), self.frame.where([self.working])
        if self.is_halved and slots[-1] <= 2 * self.working:
            return (
                f"is at {where}, in the protection half; the working slots end at {last}. "
                "Correct it, or leave out extra traffic"
            )
        return f"is at {where}, and the line ends at {last}; correct it, or check --line-rate"

    def _misfit(self, slots: list[int], name: str) -> str:
        where, size = self.frame.where(slots), len(slots)
        if slots[-1] - slots[0] >= size:
            return (
                f"is at {where}, but {name} takes adjacent slots; correct it, or give the rate of "
                "a virtually concatenated group, such as STS-1-3v"
            )
        start = (slots[0] - 1) // size * size + 1
        aligned = self.frame.where(range(start, start + size))
        return f"is at {where}, which is not aligned as {name} must be; it could be at {aligned}"


def each_circuit(record: Record) -> Iterator[list[int]]:
    """The slots of each of a record's circuits."""
    return (record.slots[at : at + record.size] for at in range(0, len(record.slots), record.size))


def has_tl1_pairs(records: Sequence[Record], slot_width: int) -> bool:
    """Whether, in one file, STS-5-7 is a card and an STS rather than a range.

    A file of ranges has only ranges that fit their circuits, or has a plain STS-13 somewhere.
    """
    misfits = False
    for record in records:
        for token in _cached_tokens(record.cells.get("timeslot", record.cells.get("sts", ""))):
            if token.may_be_tl1 and len(token.numbers) == 1:
                return False
            if token.may_be_tl1 and token.marks == "-":
                named = (token.numbers[1] - token.numbers[0] + 1) * STS1
                misfits |= named != record.size * len(record.circuits) * slot_width
    return misfits


def is_block(slots: Sequence[int]) -> bool:
    return slots[-1] - slots[0] == len(slots) - 1 and not (slots[0] - 1) % len(slots)


@lru_cache(maxsize=4096)
def _cached_tokens(text: str) -> Sequence[Token]:
    return tokens(text) or ()


def _tokens(text: str, role: str) -> Sequence[Token]:
    if not (found := _cached_tokens(text)):
        raise PlaceError(
            f"has the position {quote(text)}, which is in no known notation; write it as in "
            "STS-13, STS-3/VTG-2/VT-4, VC-4 2, K-L-M 1-5-3 or 1-20,25, in a cell formatted as text"
        )
    level = _LEVELS[role]
    if level not in ("", "sts", "vc4") and not any(found[0].numbers):
        return ()  # a 0 stands for a level that the circuit does not have
    return [token if token.level else token._replace(level=level) for token in found]


def _numbers(found: Sequence[Token]) -> list[int]:
    """Plain numbers and ranges, rising."""
    numbers: set[int] = set()
    for token in found:
        first, last = token.numbers[0], token.numbers[-1]
        if token.level:
            raise PlaceError("has a SONET or SDH position; give the --line-rate that it is on")
        if token.marks not in ("", "-", "~") or not 0 < first <= last <= MAX_SLOTS:
            raise PlaceError("has slots that are no list of rising ranges from 1, such as 1-20,25")
        numbers.update(range(first, last + 1))
    return sorted(numbers)
