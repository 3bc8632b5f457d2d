"""Turns a problem's granularity and rates into whole numbers of slots."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from ringgroom_adapters.rates.catalog import Rate, RateError
from ringgroom_adapters.rates.division import Division, Granularity, divide_wavelength
from ringgroom_adapters.rates.names import parse_rate
from ringgroom_solver import Architecture
from ringgroom_solver.core import MAX_SLOTS
from ringgroom_solver.model import MAX_FAULTS, Fault, raise_faults


class Sizing(NamedTuple):
    """A problem's sizes in slots. `slot_rate` is empty if no rate gives a slot its size."""

    slots_per_wavelength: int
    demand_slots: list[int]
    slot_rate: str
    demand_rates: Sequence[str] = ()  # as they were written; empty for a size in slots
    line_rate: str = ""
    line_rates: Mapping[str, str] = {}  # by the name of the line, if there are several
    rates: Mapping[str, Rate] = {}  # by their spelling in `demand_rates`
    division: Division = Division()
    # By demand: sizes that live circuits were given, and keep, though equipment needs more.
    undersized: Mapping[str, int] = {}


class Sizer:
    """A problem's granularity and sizes, each a rate or a number of slots, to try slot rates on.

    Each distinct spelling is worked out once. Sizes given in slots pass through unchecked.
    """

    def __init__(
        self,
        given: Granularity,
        architecture: Architecture,
        ids: Sequence[str],
        sizes: Sequence[int | str],
    ) -> None:
        self.given, self.architecture, self.ids, self.sizes = given, architecture, ids, sizes
        distinct = dict.fromkeys(sizes)
        self.rates, self._refusals = _parse_each([one for one in distinct if isinstance(one, str)])
        self.counted = max((one for one in distinct if isinstance(one, int)), default=0)

    def resolve(self, slot_rate: str = "", held: Mapping[str, int] = {}) -> Sizing:
        """Size the line and every demand, or raise `InvalidInputError` with every fault.

        `held` has the sizes of live circuits, by demand. One that an earlier release made too
        small is kept, since to correct it would take the circuit down.
        """
        division, faults = self._divide(slot_rate, self.rates.values())
        taken, refusals = {}, dict(self._refusals)
        for text, rate in self.rates.items():
            try:
                taken[text] = division.slots_for(rate)
            except RateError as error:
                refusals[text] = str(error)
        raise_faults(chain(faults, _demand_faults(self.sizes, refusals)))
        slots = [taken[size] if isinstance(size, str) else size for size in self.sizes]
        once = {text: division.slots_once_for(rate) for text, rate in self.rates.items()}
        undersized = {}
        for row, (name, size) in enumerate(zip(self.ids, self.sizes, strict=True) if held else ()):
            if isinstance(size, str) and held.get(name) == once[size] < taken[size]:
                slots[row] = undersized[name] = once[size]
        return Sizing(
            division.slots,
            slots,
            division.slot.name if division.slot else "",
            [size if isinstance(size, str) else "" for size in self.sizes],
            self.given.line_rate,
            {line.name: line.line_rate for line in self.given.lines},
            self.rates,
            division,
            undersized,
        )

    def division(self, slot_rate: str, rates: Collection[Rate] = ()) -> Division | None:
        """The line in such slots. None if it, or a rate, cannot be counted in them.

        The `rates` are the demands' unless some are given.
        """
        rates = rates or self.rates.values()
        division, faults = self._divide(slot_rate, rates)
        try:
            for rate in rates:
                division.slots_for(rate)
        except RateError:
            return None
        return None if faults or division.slots > MAX_SLOTS else division

    def usual_slot(self, rates: Collection[Rate]) -> Rate | None:
        """The slot that these rates would get if no slot rate were named."""
        unnamed = self.given._replace(slot_rate="")
        return divide_wavelength(unnamed, self.architecture, rates, self.counted)[0].slot

    def _divide(self, slot_rate: str, rates: Collection[Rate]) -> tuple[Division, list[Fault]]:
        given = self.given._replace(slot_rate=slot_rate or self.given.slot_rate)
        return divide_wavelength(given, self.architecture, rates, self.counted)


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
