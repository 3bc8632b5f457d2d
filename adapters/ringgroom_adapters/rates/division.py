"""Divides a wavelength into slots that suit its lines and the rates that it is to carry."""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

from ringgroom_adapters.rates.catalog import (
    COLUMN,
    NAMED,
    PAYLOAD_KBPS,
    VC4,
    VT2,
    VT15,
    Family,
    Rate,
    RateError,
)
from ringgroom_adapters.rates.names import parse_line_rate
from ringgroom_adapters.rates.slots import (
    can_halve,
    default_slot,
    is_undivided,
    parse_slot_rate,
    slots_once_given,
    slots_taken,
    working_slots,
)
from ringgroom_solver import Architecture, Fault
from ringgroom_solver.core import MAX_SLOTS


class LineSize(NamedTuple):
    """One of the lines that a wavelength may take. It has a number of slots or a rate."""

    name: str
    slots_per_wavelength: int = 0
    line_rate: str = ""


class Granularity(NamedTuple):
    """What a caller says of a wavelength, as in the API."""

    slots_per_wavelength: int = 0
    line_rate: str = ""
    slot_rate: str = ""
    lines: Sequence[LineSize] = ()

    @property
    def choices(self) -> Sequence[LineSize]:
        """The lines, or else the only one, which has no name."""
        return self.lines or [LineSize("", self.slots_per_wavelength, self.line_rate)]


class Division(NamedTuple):
    """What a wavelength offers. With no `slot`, a circuit of any rate fills one slot."""

    line_slots: Sequence[int] = (1,)  # working slots, for each of the granularity's `choices`
    slot: Rate | None = None
    lines: Sequence[Rate | None] = (None,)

    @property
    def slots(self) -> int:
        """Those of the largest line."""
        return max(self.line_slots)

    @property
    def line(self) -> Rate | None:
        """The largest line, if it is given by its rate."""
        return self.lines[self.line_slots.index(self.slots)]

    @property
    def family(self) -> Family | None:
        return next((one.family for one in (*self.lines, self.slot) if one), None)

    def slots_once_for(self, rate: Rate) -> int:
        """What a plan that release 0.1 saved holds for the rate."""
        if self.slot is None:
            return 1
        return max(slots_once_given(rate, self.slot, line) for line in self.lines)

    def slots_for(self, rate: Rate) -> int:
        """A demand has one size on every line, so it gets the most that any line would give it."""
        if self.slot is None:
            return 1
        taken = max(slots_taken(rate, self.slot, line) for line in self.lines)
        if taken > self.slots:
            line = "line" if len(self.lines) == 1 else "largest line"
            raise RateError(
                f"{rate.name} takes {taken:,} {self.slot.name} slots, which is larger than the "
                f"{line}'s {self.slots:,} working slots; use a faster line or smaller circuits"
            )
        return taken


def divide_wavelength(
    given: Granularity, architecture: Architecture, rates: Collection[Rate], counted: int = 0
) -> tuple[Division, list[Fault]]:
    """The slots of a wavelength that is to carry `rates`, and the faults of the granularity.

    `counted` is the largest size that is given in slots, or 0 if none is.
    """
    faults: list[Fault] = []
    halved = architecture is Architecture.BLSR2
    lines = []
    for row, line_size in enumerate(given.choices):
        field = f"granularity.lines[{row}]" if given.lines else "granularity"
        lines.append(_read_line(line_size, field, halved, faults))
    slot = _read(parse_slot_rate, given.slot_rate, "granularity.slot_rate", faults)
    if given.lines:
        faults += _mixture_faults(given, lines)
    if faults:
        return Division(), faults
    counts = [line.slots_per_wavelength for line in given.choices]
    try:
        if named := [line for line in lines if line]:
            slot = slot or _slot_of_lines(named, halved, rates, counted)
        elif any(counts) and rates:
            slot = slot or _slot_without_line(max(counts), rates)
        line_slots = [
            working_slots(line, slot, halved) if line and slot else count or 1
            for line, count in zip(lines, counts, strict=True)
        ]
    except RateError as error:
        return Division(), [Fault("granularity.slot_rate", str(error))]
    return Division(line_slots, slot, lines), []


def _read_line(given: LineSize, field: str, halved: bool, faults: list[Fault]) -> Rate | None:
    line = _read(parse_line_rate, given.line_rate, f"{field}.line_rate", faults)
    if given.line_rate and given.slots_per_wavelength:
        message = "give the line rate or the slots of a wavelength, not both"
        faults.append(Fault(f"{field}.slots_per_wavelength", message))
    if line and halved and not can_halve(line):
        message = (
            f"a two-fibre BLSR keeps half the line for protection, and {line.name} has no half; "
            "use OC-12, STM-4 or faster, or another architecture"
        )
        faults.append(Fault(f"{field}.line_rate", message))
    return line


def _mixture_faults(given: Granularity, lines: Sequence[Rate | None]) -> Iterator[Fault]:
    if given.line_rate or given.slots_per_wavelength:
        message = "give several lines, or one line rate or number of slots, not both"
        yield Fault("granularity.lines", message)
    if len({line.family is Family.OTN for line in lines if line}) > 1:
        message = "OTN and SONET or SDH lines have no slot in common; list only one kind"
        yield Fault("granularity.lines", message)
    for row, (one, line) in enumerate(zip(given.lines, lines, strict=True)):
        field = f"granularity.lines[{row}].line_rate"
        if not (one.line_rate or one.slots_per_wavelength):
            yield Fault(field, "give the line's rate, or the slots of a wavelength")
        elif line and is_undivided(line) and not all(one and is_undivided(one) for one in lines):
            message = "an OTU2e has no tributary slots to match the other lines'; use OTU2"
            yield Fault(field, message)


def _slot_of_lines(
    lines: Sequence[Rate], halved: bool, rates: Collection[Rate], counted: int
) -> Rate:
    family = lines[0].family or Family.SONET
    if is_undivided(lines[0]) and counted <= 1 and not halved:
        return NAMED["odu2e"]
    small_lines = [line for line in lines if line.width < VC4]  # an STM-0 holds no VC-4
    if family is Family.SONET and {VT15, VT2} <= {rate.width for rate in rates} and not counted:
        fits = all(working_slots(line, COLUMN, halved) <= MAX_SLOTS for line in lines)
        return COLUMN if fits else NAMED["vt1.5"]
    slot = default_slot(family, [*rates, *small_lines])
    is_sub_rate = any(0 < rate.kbps < PAYLOAD_KBPS[VT2] for rate in rates)
    if is_sub_rate and slot.width > VT2 and not counted:  # 64 kbit/s would fill an STS-1
        return NAMED["vt1.5" if family is Family.SONET else "vc12"]
    return slot


def _slot_without_line(slots: int, rates: Collection[Rate]) -> Rate:
    """The usual slot of the rates' family. A smaller one would shrink the line, so it is taken
    only if every rate is of that size."""
    families = {rate.family for rate in rates} - {None}
    if Family.OTN in families or any(not rate.width and not rate.kbps for rate in rates):
        return default_slot(Family.OTN)
    family = Family.SDH if families == {Family.SDH} else Family.SONET
    usual, slot = default_slot(family), default_slot(family, rates)
    if slot != usual and any(rate.width != slot.width for rate in rates):
        raise RateError(
            f"the demands' rates leave open whether the {slots:,} slots are {usual.name}s or "
            f"{slot.name}s; give the slot rate, or the line rate in place of the slots"
        )
    return slot


def _read(parse: Callable[[str], Rate], text: str, field: str, faults: list[Fault]) -> Rate | None:
    try:
        return parse(text) if text else None
    except RateError as error:
        faults.append(Fault(field, str(error)))
        return None
