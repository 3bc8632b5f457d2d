"""Works out how many circuits each row stands for, and how large they are."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cache
from math import ceil

from ringgroom.v1 import inventory_pb2
from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory.cells import fold, is_error
from ringgroom_adapters.inventory.clfi import parse_clfi
from ringgroom_adapters.inventory.export import Export, HeadingRate, Row
from ringgroom_adapters.inventory.heading_rates import doubt
from ringgroom_adapters.inventory.headings import is_line_rate
from ringgroom_adapters.inventory.quantities import (
    Multiple,
    Size,
    amount,
    find_plural,
    is_exponent_or_carrier,
    nominal_kbps,
    parse_multiple,
    parse_quantity,
    whole_number,
    within_limit,
)
from ringgroom_adapters.plurals import counted
from ringgroom_adapters.protobuf.granularity import divide
from ringgroom_adapters.rates.catalog import COLUMN, NAMED, Family, Rate, RateError
from ringgroom_adapters.rates.names import find_rate, parse_rate
from ringgroom_adapters.rates.numbers import plain, readings, unit_kbps
from ringgroom_adapters.rates.slots import default_slot, payload_kbps
from ringgroom_solver import InvalidInputError
from ringgroom_solver.model import quote, raise_faults

_NO_RATE = "has no rate; fill it in, or give --default-rate"
_SCIENTIFIC = re.compile(r"[\d.,]+E\+\d+", re.I)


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
        self._unit_rate = None if self._unit_kbps else find_rate(options.unit)
        self._has_no_rates = "rate" in options.columns and not options.columns["rate"]
        division = divide(problem, ())[0]
        slot, self._line = division.slot or default_slot(Family.SONET), division.line
        self._slot = NAMED["vt1.5"] if slot == COLUMN else slot  # no circuit is of one column
        self._table_rates: set[Rate] = set()
        self._assumed: Counter[str] = Counter()
        self._rate, self._hint, self._count = cache(_rate), cache(find_rate), cache(_count)
        self._heading_rate = cache(self._heading_rate_of)
        self._traffic_unit = cache(self._unit_of)

    def measure(self, rows: Sequence[Row]) -> dict[Row, Size]:
        """The size of each row that has one. The others are marked."""
        sizes = {}
        headings = (export.heading_rate for export in {row.export for row in rows})
        self._table_rates = {heading.rate for heading in headings if heading}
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
        circuits, counted_rate = self._count(row.count) if row.count else (1, None)
        if row.rate and row.rate != "0":
            export = row.export
            unit = export.unit or self._unit_kbps or export.counted_rate or self._unit_rate
            each = self._rate(row.rate, unit)
            if counted_rate and counted_rate != each.rate:
                raise RateError(f"counts {counted_rate.name}s, but its rate is {quote(row.rate)}")
            return (
                each if circuits == 1 else Size(within_limit(circuits * each.circuits), each.rate)
            )
        if counted_rate:
            return Size(circuits, counted_rate)
        if row.slots:
            if not (slots := whole_number(row.slots, "slots")):
                raise RateError("takes 0 slots; a circuit takes at least one")
            return Size(circuits, slots=slots)
        return Size(circuits, self._assume_rate(row))

    def _assume_rate(self, row: Row) -> Rate | None:
        if is_error(row.type):
            raise RateError(f"has no rate, and its type is {row.type}; correct it")
        named = self._heading_rate(row.export)
        # A heading does not settle a row's size while one of its own cells may give it.
        is_open = not row.export.size_doubt
        if row.type and (rate := self._hint(row.type)):
            self._assumed["the rate is taken from the type"] += 1
        elif (clfi := parse_clfi(row.id)) and (rate := self._hint(clfi.rate)):
            self._assumed["the rate is that of the facility in the CLFI id"] += 1
        elif is_open and row.heading_rate and (rate := self._hint(row.heading_rate)):
            self._assumed[f"the rate is {rate.name}, from the heading above"] += 1
        elif named and is_open and (named.is_sure or not self._default):
            rate = named.rate
            self._assumed[f"the rate is {rate.name}, from {named.source}"] += 1
        elif rate := self._default:
            self._assumed[f"the rate is {rate.name} (--default-rate)"] += 1
        elif row.export.needs_rates or row.rate:
            raise RateError(row.export.size_doubt or _NO_RATE)
        elif is_open and (rate := self._unit_rate):
            self._assumed[f"the rate is {rate.name} (--unit)"] += 1
        else:
            return None
        return rate

    def _of_traffic(self, row: Row) -> Size:
        text, unit = row.traffic, self._traffic_unit(row.export)
        what = f"the traffic to {quote(row.target)}, {quote(text)},"
        if row.rate:
            unit = find_plural(row.rate)
        if row.column is not None and (multiple := self._named_traffic(text, what, unit)):
            return Size(within_limit(multiple.circuits), multiple.rate)
        number = amount(text, what)
        if isinstance(unit, Decimal):
            self._assumed[f"traffic is rounded up to {self._slot.name} circuits (--slot-rate)"] += 1
            circuits, rate = ceil(number * unit / payload_kbps(self._slot)), self._slot
            return Size(within_limit(circuits), rate)
        if not self._unit:
            if number != number.to_integral_value():
                raise RateError(f"{plain(number)} is not a number of circuits; give its --unit")
            rate_named = f"{unit.name} " if unit else ""
            self._assumed[f"traffic is read as a number of {rate_named}circuits (--unit)"] += 1
        return Size(within_limit(ceil(number)), unit or self._default)

    def _named_traffic(self, text: str, what: str, unit: Decimal | Rate | None) -> Multiple | None:
        """The circuits of a matrix's cell that names their rate."""
        if text.isdecimal():
            return None
        if isinstance(unit, Decimal):
            return _beside_bit_rates(text, what)
        if unit and unit.name == "E1" and _SCIENTIFIC.fullmatch(text):
            raise RateError(
                f"{what} may be a count such as 4E1 that a spreadsheet changed; write it plainly"
            )
        if text[0].isalpha() and (rate := find_rate(text)):
            return Multiple(1, rate)
        return parse_quantity(text, what)

    def _unit_of(self, export: Export) -> Decimal | Rate | None:
        named = self._heading_rate(export)
        if named and named.is_sure and self._unit:
            if self._unit_rate not in self._table_rates:
                message = f"{named.source} gives its rate, {named.rate.name}; leave out --unit"
                raise InvalidInputError([export.fault(message)])
            if self._unit_rate != named.rate:
                export.notes.append(
                    f"counts {named.rate.name}s, as {named.source} says, and not --unit"
                )
        if named and (named.is_sure or not (self._unit or self._default)):
            return named.rate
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

    def _heading_rate_of(self, export: Export) -> HeadingRate | None:
        """A lone sheet called OC-48 is more likely named for its ring than for its circuits."""
        named = export.heading_rate
        if named is None or self._has_no_rates:
            return None
        if named.is_sure or named.is_of_circuits or not is_line_rate(named.rate):
            return named
        if self._line is None:
            export.size_doubt = export.size_doubt or doubt(named.rate, named.source)
            return None
        return named if nominal_kbps(named.rate) < nominal_kbps(self._line) * 0.9 else None

    def _settle_unsized(self, sizes: dict[Row, Size]) -> None:
        """A row with no size is one slot, unless others have rates: then its rate is missing."""
        unsized = [row for row, size in sizes.items() if not (size.rate or size.slots)]
        if any(size.rate for size in sizes.values()):
            for row in unsized:
                row.unusable = row.export.size_doubt or _NO_RATE
        elif unsized:
            doubted = (
                row.export
                for row in unsized
                if not (self._has_no_rates or (row.traffic and self._unit))
            )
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
    largest = max((size.slots for size in sizes.values()), default=0)
    wavelength, faults = divide(problem, rates, largest)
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


def _rate(text: str, unit: Decimal | Rate | None) -> Size:
    if isinstance(unit, Decimal) and readings(text):
        multiple = _beside_bit_rates(text, f"the rate {quote(text)}")
    else:
        multiple = parse_quantity(text, f"the rate {quote(text)}")
    if multiple:
        return Size(multiple.circuits, multiple.rate)
    if isinstance(unit, Rate):
        return (
            Size(whole_number(text, "number of circuits"), unit)
            if readings(text)
            else _rate(text, None)
        )
    if unit is None and readings(text):
        raise RateError(
            f"the rate {quote(text)} has no unit; give one such as --unit Mbit/s, or "
            "--column slots=NAME if the column counts slots"
        )
    return Size(1, parse_rate(text if text.isascii() else fold(text), unit))


def _beside_bit_rates(text: str, what: str) -> Multiple | None:
    """Among bit rates 1e3 is a thousand, and 1E3 is in doubt. Nobody writes 40 as 4E1."""
    if is_exponent_or_carrier(text.lower()):
        return None if text.islower() else parse_quantity(text.lower(), what)
    return parse_multiple(text)


def _count(text: str) -> tuple[int, Rate | None]:
    return parse_quantity(text, f"the count {quote(text)}") or (whole_number(text, "count"), None)
