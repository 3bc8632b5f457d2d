"""Works out how many circuits each row stands for, and how large they are."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cache
from math import ceil
from typing import NamedTuple

from ringgroom.v1 import inventory_pb2
from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory.cells import fold
from ringgroom_adapters.inventory.clfi import parse_clfi
from ringgroom_adapters.inventory.export import Export, Row
from ringgroom_adapters.plurals import counted
from ringgroom_adapters.protobuf.granularity import divide
from ringgroom_adapters.rates.catalog import Family, Rate, RateError
from ringgroom_adapters.rates.names import find_rate, parse_rate
from ringgroom_adapters.rates.numbers import plain, readings, unit_kbps
from ringgroom_adapters.rates.slots import default_slot, payload_kbps
from ringgroom_solver import InvalidInputError
from ringgroom_solver.core import MAX_CIRCUITS
from ringgroom_solver.model import quote, raise_faults

_NO_RATE = "has no rate; fill it in, or give --default-rate"
_TIMES = re.compile(
    r"(?P<number>\d{1,9}) ?[x×*] ?(?P<rate>.+)|(?P<rate_first>.+?) ?[x×*] ?(?P<number_last>\d{1,9})"
)


class Size(NamedTuple):
    circuits: int
    rate: Rate | None = None
    slots: int = 0  # 0 if the row gives none


def parse_unit(text: str) -> Decimal | Rate | None:
    """kbit/s for a unit of bit rate, a rate whose circuits are counted, or None for one slot."""
    if fold(text) in ("circuits", "circuit", "slots", "slot"):
        return None
    try:
        return unit_kbps(text) or parse_rate(text)
    except RateError:
        raise RateError(
            f"{quote(text)} is not a unit; use one such as kbit/s or Mbit/s, a rate such as STS-1, "
            'or "circuits"'
        ) from None


class Sizer:
    """Reads sizes, remembering each distinct value and what it had to assume."""

    def __init__(self, problem: pb.Problem, options: inventory_pb2.ImportOptions) -> None:
        self._unit = options.unit
        self._unit_kbps = unit_kbps(options.unit)
        self._default = parse_rate(options.default_rate) if options.default_rate else None
        self._slot = divide(problem, ())[0].slot or default_slot(Family.SONET)
        self._assumed: Counter[str] = Counter()
        self._rate, self._hint, self._whole = cache(_rate), cache(find_rate), cache(_whole)
        self._traffic_unit = cache(self._unit_of)

    def measure(self, rows: Sequence[Row]) -> dict[Row, Size]:
        """The size of each row that has one. The others are marked."""
        sizes = {}
        for row in rows:
            try:
                size = self._of_traffic(row) if row.traffic else self._of_circuits(row)
            except RateError as error:
                row.unusable = str(error)
                continue
            if size.circuits:
                sizes[row] = size
            else:
                row.filtered = "no traffic"
        self._settle_unsized(sizes)
        return {row: size for row, size in sizes.items() if row.live}

    def notes(self) -> Iterator[str]:
        for what, rows in self._assumed.items():
            yield f"In {counted(rows, 'row')}, {what}."

    def _of_circuits(self, row: Row) -> Size:
        circuits = self._whole(row.count, "count") if row.count else 1
        if row.rate and row.rate != "0":
            each = self._rate(row.rate, row.export.unit or self._unit_kbps)
            return Size(_within_limit(circuits * each.circuits), each.rate)
        if row.slots:
            if not (slots := self._whole(row.slots, "slots")):
                raise RateError("takes 0 slots; a circuit takes at least one")
            return Size(circuits, slots=slots)
        if row.type and (rate := self._hint(row.type)):
            self._assumed["the rate is taken from the type"] += 1
        elif (clfi := parse_clfi(row.id)) and (rate := self._hint(clfi.rate)):
            self._assumed["the rate is that of the facility in the CLFI id"] += 1
        elif rate := self._default:
            self._assumed[f"the rate is {rate.name} (--default-rate)"] += 1
        elif row.export.needs_rates or row.rate:
            raise RateError(row.export.size_doubt or _NO_RATE)
        return Size(circuits, rate)

    def _of_traffic(self, row: Row) -> Size:
        amount, unit = _amount(row), self._traffic_unit(row.export)
        if isinstance(unit, Decimal):
            self._assumed[f"traffic is rounded up to {self._slot.name} circuits (--slot-rate)"] += 1
            circuits, rate = ceil(amount * unit / payload_kbps(self._slot)), self._slot
            return Size(_within_limit(circuits), rate)
        if not self._unit:
            if amount != amount.to_integral_value():
                raise RateError(f"{plain(amount)} is not a number of circuits; give its --unit")
            self._assumed["traffic is read as a number of circuits (--unit)"] += 1
        return Size(_within_limit(ceil(amount)), unit or self._default)

    def _unit_of(self, export: Export) -> Decimal | Rate | None:
        if self._unit and export.unit and export.unit != self._unit_kbps:
            export.notes.append("--unit overrides the unit that the file states")
        if export.unit and not self._unit:
            return export.unit
        if not (self._unit or export.default_unit):
            message = (
                "does not say what its traffic is measured in; give --unit Mbit/s (or another), "
                "--unit STS-1 to count circuits of a rate, or --unit circuits"
            )
            raise InvalidInputError([export.fault(message)])
        return parse_unit(self._unit or export.default_unit)

    def _settle_unsized(self, sizes: dict[Row, Size]) -> None:
        """A row with no size is one slot, unless others have rates: then its rate is missing."""
        unsized = [row for row, size in sizes.items() if not (size.rate or size.slots)]
        if any(size.rate for size in sizes.values()):
            for row in unsized:
                row.unusable = _NO_RATE
        elif unsized:
            doubted = (row.export for row in unsized if not (row.traffic and self._unit))
            raise_faults(
                export.fault(export.size_doubt)
                for export in dict.fromkeys(doubted)
                if export.size_doubt
            )
            self._assumed["there is no rate, so a circuit takes one slot"] += len(unsized)
        counting = {row.export for row in sizes if row.count}
        if blank := sum(not row.count and row.export in counting for row in sizes):
            self._assumed["there is no count, so the row is one circuit"] += blank


def check_fit(sizes: dict[Row, Size], problem: pb.Problem) -> list[str]:
    """Mark the rows whose circuits the line cannot carry. Returns notes."""
    rates = {size.rate for size in sizes.values() if size.rate}
    wavelength, faults = divide(problem, rates)
    if faults:
        raise InvalidInputError(fault._replace(field=f"settings.{fault.field}") for fault in faults)
    refusals = {}
    for rate in rates:
        try:
            wavelength.slots_for(rate)
        except RateError as error:
            refusals[rate] = str(error)
    for row, size in sizes.items():
        if size.rate and size.rate in refusals:
            row.unusable = refusals[size.rate]
        elif size.slots > wavelength.slots:
            row.unusable = (
                f"takes {size.slots:,} slots, and a wavelength has {wavelength.slots:,}; "
                "give a larger --line-rate or --slots"
            )
    if not rates:
        return []
    if wavelength.slot is None:
        return ["With no --line-rate or --slots, each circuit fills a wavelength."]
    return [
        f"A wavelength has {counted(wavelength.slots, f'working {wavelength.slot.name} slot')}."
    ]


def _rate(text: str, unit: Decimal | None) -> Size:
    if unit is None and readings(text):
        raise RateError(
            f"the rate {quote(text)} has no unit; give one such as --unit Mbit/s, or "
            "--column slots=NAME if the column counts slots"
        )
    if times := _TIMES.fullmatch(fold(text)):
        rate = find_rate(times["rate"] or times["rate_first"])
        if rate and not rate.kbps:  # 4x64k is one circuit, and not four
            return Size(int(times["number"] or times["number_last"]), rate)
    return Size(1, parse_rate(text if text.isascii() else fold(text), unit))


def _whole(text: str, what: str) -> int:
    values = readings(fold(text))
    if len(values) == 2 and "." in text:
        raise RateError(
            f"the {what} {quote(text)} may mean {plain(values[0])} or {plain(values[1])}; "
            "write it with no separator"
        )
    if not values or values[-1] != values[-1].to_integral_value():
        raise RateError(f"the {what} {quote(text)} is not a whole number of 0 or more")
    return _within_limit(int(values[-1]))


def _amount(row: Row) -> Decimal:
    values = readings(fold(row.traffic))
    if len(values) == 1:
        return values[0]
    what = f"the traffic to {quote(row.target)}, {quote(row.traffic)},"
    if not values:
        raise RateError(f"{what} is not a number of 0 or more")
    raise RateError(
        f"{what} may mean {plain(values[0])} or {plain(values[1])}; "
        "write it with no thousands separator, or with more or fewer than three decimals"
    )


def _within_limit(number: int) -> int:
    if number > MAX_CIRCUITS:
        raise RateError(
            f"asks for {number:,}, and the limit is {MAX_CIRCUITS:,} circuits; "
            "check the number and its --unit"
        )
    return number
