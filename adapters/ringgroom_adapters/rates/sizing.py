"""Turns a problem's granularity and rates into whole numbers of slots."""

from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from ringgroom_adapters.rates.catalog import VC4, Family, Rate, RateError
from ringgroom_adapters.rates.names import parse_line_rate, parse_rate
from ringgroom_adapters.rates.slots import (
    can_halve,
    default_slot,
    parse_slot_rate,
    slots_taken,
    working_slots,
)
from ringgroom_solver import Architecture
from ringgroom_solver.model import MAX_FAULTS, Fault, raise_faults


class Granularity(NamedTuple):
    """What a caller says of a wavelength, as in the API."""

    slots_per_wavelength: int = 0
    line_rate: str = ""
    slot_rate: str = ""


class Sizing(NamedTuple):
    """A problem's sizes in slots. `slot_rate` is empty if no rate gives a slot its size."""

    slots_per_wavelength: int
    demand_slots: list[int]
    slot_rate: str
    demand_rates: Sequence[str] = ()  # as they were written; empty for a size in slots
    line_rate: str = ""


class Division(NamedTuple):
    """What a wavelength offers. With no `slot`, a circuit of any rate fills one slot."""

    slots: int
    slot: Rate | None = None
    line: Rate | None = None

    def slots_for(self, rate: Rate) -> int:
        if self.slot is None:
            return 1
        taken = slots_taken(rate, self.slot, self.line)
        if taken > self.slots:
            raise RateError(
                f"{rate.name} takes {taken:,} {self.slot.name} slots, which is larger than the "
                f"line's {self.slots:,} working slots; use a faster line or smaller circuits"
            )
        return taken


def resolve_sizes(
    given: Granularity, architecture: Architecture, sizes: Sequence[int | str]
) -> Sizing:
    """Size the line and every demand, or raise `InvalidInputError` with every fault of a rate.

    Each distinct spelling is worked out once. Sizes given in slots pass through unchecked.
    """
    rates, refusals = _parse_each(dict.fromkeys(size for size in sizes if isinstance(size, str)))
    wavelength, faults = divide_wavelength(given, architecture, set(rates.values()))
    taken = {}
    for text, rate in rates.items():
        try:
            taken[text] = wavelength.slots_for(rate)
        except RateError as error:
            refusals[text] = str(error)
    raise_faults(chain(faults, _demand_faults(sizes, refusals)))
    return Sizing(
        wavelength.slots,
        [taken[size] if isinstance(size, str) else size for size in sizes],
        wavelength.slot.name if wavelength.slot else "",
        [size if isinstance(size, str) else "" for size in sizes],
        given.line_rate,
    )


def divide_wavelength(
    given: Granularity, architecture: Architecture, rates: Collection[Rate]
) -> tuple[Division, list[Fault]]:
    """The slots of a wavelength that is to carry `rates`, and the faults of the granularity."""
    faults: list[Fault] = []
    line = _read(parse_line_rate, given.line_rate, "granularity.line_rate", faults)
    slot = _read(parse_slot_rate, given.slot_rate, "granularity.slot_rate", faults)
    halved = architecture is Architecture.BLSR2
    if given.line_rate and given.slots_per_wavelength:
        message = "give the line rate or the slots of a wavelength, not both"
        faults.append(Fault("granularity.slots_per_wavelength", message))
    if line and halved and not can_halve(line):
        message = (
            f"a two-fibre BLSR keeps half the line for protection, and {line.name} has no half; "
            "use OC-12, STM-4 or faster, or another architecture"
        )
        faults.append(Fault("granularity.line_rate", message))
    if not faults:
        try:
            return _divide(given.slots_per_wavelength, line, slot, halved, rates), []
        except RateError as error:
            faults.append(Fault("granularity.slot_rate", str(error)))
    return Division(1), faults


def _divide(
    slots: int, line: Rate | None, slot: Rate | None, halved: bool, rates: Collection[Rate]
) -> Division:
    if line:
        needs = [*rates, line] if line.width < VC4 else rates  # an STM-0 holds no VC-4
        slot = slot or default_slot(line.family or Family.SONET, needs)
        return Division(working_slots(line, slot, halved), slot, line)
    if slots and rates and not slot:
        slot = _slot_without_line(slots, rates)
    return Division(slots or 1, slot)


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


def _parse_each(texts: Collection[str]) -> tuple[dict[str, Rate], dict[str, str]]:
    rates, refusals = {}, {}
    for text in texts:
        try:
            rates[text] = parse_rate(text)
        except RateError as error:
            refusals[text] = str(error)
            if len(refusals) > MAX_FAULTS:
                break
    return rates, refusals


def _demand_faults(sizes: Sequence[int | str], refusals: dict[str, str]) -> Iterator[Fault]:
    for index, size in enumerate(sizes if refusals else ()):
        if isinstance(size, str) and size in refusals:
            yield Fault(f"demands[{index}].rate", refusals[size])
