"""Turns the traffic of a matrix or an SNDlib file into circuits."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import cache
from math import ceil

from ringgroom_adapters.inventory.assumptions import Assumptions, parse_unit
from ringgroom_adapters.inventory.export import Export, Row
from ringgroom_adapters.inventory.quantities import (
    Multiple,
    Size,
    amount,
    beside_bit_rates,
    find_plural,
    parse_quantity,
    within_limit,
)
from ringgroom_adapters.rates.catalog import Rate, RateError
from ringgroom_adapters.rates.names import find_rate
from ringgroom_adapters.rates.numbers import plain
from ringgroom_adapters.rates.slots import payload_kbps
from ringgroom_solver import InvalidInputError
from ringgroom_solver.model import quote

_SCIENTIFIC = re.compile(r"[\d.,]+E\+\d+", re.I)


class TrafficSizer:
    def __init__(self, given: Assumptions, exports: Iterable[Export]) -> None:
        self._given = given
        self._table_rates = {each.heading_rate.rate for each in exports if each.heading_rate}
        self._traffic_unit = cache(self._unit_of)

    def measure(self, row: Row) -> Size:
        text, unit = row.traffic, self._traffic_unit(row.export)
        what = f"the traffic to {quote(row.target)}, {quote(text)},"
        if row.rate:
            unit = find_plural(row.rate)
        if row.column is not None and (multiple := self._named_traffic(text, what, unit)):
            return Size(within_limit(multiple.circuits), multiple.rate)
        number = amount(text, what)
        if isinstance(unit, Decimal):
            slot = self._given.slot
            self._given.assumed[f"traffic is rounded up to {slot.name} circuits (--slot-rate)"] += 1
            return Size(within_limit(ceil(number * unit / payload_kbps(slot))), slot)
        if not self._given.unit:
            if number != number.to_integral_value():
                raise RateError(f"{plain(number)} is not a number of circuits; give its --unit")
            rate_named = f"{unit.name} " if unit else ""
            assumption = f"traffic is read as a number of {rate_named}circuits (--unit)"
            self._given.assumed[assumption] += 1
        return Size(within_limit(ceil(number)), unit or self._given.default_rate)

    def _named_traffic(self, text: str, what: str, unit: Decimal | Rate | None) -> Multiple | None:
        """The circuits of a matrix's cell that names their rate."""
        if text.isdecimal():
            return None
        if isinstance(unit, Decimal):
            return beside_bit_rates(text, what)
        if unit and unit.name == "E1" and _SCIENTIFIC.fullmatch(text):
            raise RateError(
                f"{what} may be a count such as 4E1 that a spreadsheet changed; write it plainly"
            )
        if text[0].isalpha() and (rate := find_rate(text)):
            return Multiple(1, rate)
        return parse_quantity(text, what)

    def _unit_of(self, export: Export) -> Decimal | Rate | None:
        named = self._given.heading_rate(export)
        if named and named.is_sure and self._given.unit:
            if self._given.unit_rate not in self._table_rates:
                message = f"{named.source} gives its rate, {named.rate.name}; leave out --unit"
                raise InvalidInputError([export.fault(message)])
            if self._given.unit_rate != named.rate:
                export.notes.append(
                    f"counts {named.rate.name}s, as {named.source} says, and not --unit"
                )
        if named and (named.is_sure or not (self._given.unit or self._given.default_rate)):
            return named.rate
        if self._given.unit and export.unit and export.unit != self._given.unit_kbps:
            export.notes.append("--unit overrides the unit that the file states")
        if export.unit and not self._given.unit:
            return export.unit
        if not (self._given.unit or export.default_unit):
            message = (
                "does not say what its traffic is measured in; give --unit Mbit/s (or another), "
                "--unit STS-1 to count circuits of a rate, or --unit circuits"
            )
            raise InvalidInputError([export.fault(message)])
        return parse_unit(self._given.unit or export.default_unit)
