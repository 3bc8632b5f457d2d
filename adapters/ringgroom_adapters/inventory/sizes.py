"""Works out how many circuits each row stands for, and how large they are."""

from collections.abc import Iterator, Sequence
from functools import cache

from ringgroom.v1 import inventory_pb2
from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory.assumptions import Assumptions
from ringgroom_adapters.inventory.cells import is_error
from ringgroom_adapters.inventory.clfi import parse_clfi
from ringgroom_adapters.inventory.export import Row
from ringgroom_adapters.inventory.quantities import (
    Size,
    parse_count,
    parse_size,
    whole_number,
    within_limit,
)
from ringgroom_adapters.inventory.traffic import TrafficSizer
from ringgroom_adapters.plurals import counted
from ringgroom_adapters.protobuf.granularity import divide
from ringgroom_adapters.rates.catalog import Rate, RateError
from ringgroom_adapters.rates.names import find_rate
from ringgroom_solver import InvalidInputError
from ringgroom_solver.model import quote, raise_faults

_NO_RATE = "has no rate; fill it in, or give --default-rate"


class Sizer:
    """Reads sizes, remembering each distinct value and what it had to assume."""

    def __init__(self, problem: pb.Problem, options: inventory_pb2.ImportOptions) -> None:
        self._given = Assumptions(problem, options)
        self._rate, self._hint = cache(parse_size), cache(find_rate)
        self._count = cache(parse_count)

    def measure(self, rows: Sequence[Row]) -> dict[Row, Size]:
        """The size of each row that has one. The others are marked."""
        sizes = {}
        traffic = TrafficSizer(self._given, {row.export for row in rows})
        for row in rows:
            try:
                size = traffic.measure(row) if row.traffic else self._of_circuits(row)
            except RateError as error:
                row.unusable = str(error)
                continue
            if size.circuits:
                sizes[row] = size
            else:
                row.filtered = "no traffic"
        self._settle_unsized(sizes)
        return {row: size for row, size in sizes.items() if not row.unusable}

    def notes(self) -> Iterator[str]:
        for what, rows in self._given.assumed.items():
            yield f"In {counted(rows, 'row')}, {what}."

    def _of_circuits(self, row: Row) -> Size:
        circuits, counted_rate = self._count(row.count) if row.count else (1, None)
        if row.rate and row.rate != "0":
            export, given = row.export, self._given
            unit = export.unit or given.unit_kbps or export.counted_rate or given.unit_rate
            each = self._rate(row.rate, unit)
            if counted_rate and counted_rate != each.rate:
                raise RateError(f"counts {counted_rate.name}s, but its rate is {quote(row.rate)}")
            if circuits == 1:
                return each
            return Size(within_limit(circuits * each.circuits), each.rate)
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
        named = self._given.heading_rate(row.export)
        # A heading does not settle a row's size while one of its own cells may give it.
        is_open = not row.export.size_doubt
        if row.type and (rate := self._hint(row.type)):
            self._given.assumed["the rate is taken from the type"] += 1
        elif (clfi := parse_clfi(row.id)) and (rate := self._hint(clfi.rate)):
            self._given.assumed["the rate is that of the facility in the CLFI id"] += 1
        elif is_open and row.heading_rate and (rate := self._hint(row.heading_rate)):
            self._given.assumed[f"the rate is {rate.name}, from the heading above"] += 1
        elif named and is_open and (named.is_sure or not self._given.default_rate):
            rate = named.rate
            self._given.assumed[f"the rate is {rate.name}, from {named.source}"] += 1
        elif rate := self._given.default_rate:
            self._given.assumed[f"the rate is {rate.name} (--default-rate)"] += 1
        elif row.export.needs_rates or row.rate:
            raise RateError(row.export.size_doubt or _NO_RATE)
        elif is_open and (rate := self._given.unit_rate):
            self._given.assumed[f"the rate is {rate.name} (--unit)"] += 1
        else:
            return None
        return rate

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
                if not (self._given.has_no_rates or (row.traffic and self._given.unit))
            )
            raise_faults(
                export.fault(export.size_doubt)
                for export in dict.fromkeys(doubted)
                if export.size_doubt
            )
            self._given.assumed["there is no rate, so a circuit takes one slot"] += len(unsized)
        counting = {row.export for row in sizes if row.count}
        if blank := sum(not row.count and row.export in counting for row in sizes):
            self._given.assumed["there is no count, so the row is one circuit"] += blank


def check_fit(sizes: dict[Row, Size], problem: pb.Problem) -> list[str]:
    """Mark the rows whose circuits the line cannot carry. Returns notes."""
    # A name is far quicker to look up than a rate.
    rates = set({rate.name: rate for _, rate, _ in sizes.values() if rate}.values())
    largest = max([size.slots for size in sizes.values()], default=0)
    wavelength, faults = divide(problem, rates, largest)
    if faults:
        raise InvalidInputError(fault._replace(field=f"settings.{fault.field}") for fault in faults)
    refusals = {}
    for rate in rates:
        try:
            wavelength.slots_for(rate)
        except RateError as error:
            refusals[rate.name] = str(error)
    for row, size in sizes.items() if refusals or largest > wavelength.slots else ():
        if row.filtered:
            continue
        if size.rate and size.rate.name in refusals:
            row.unusable = refusals[size.rate.name]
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
