"""Finds the columns that give sizes under none of the usual names."""

from ringgroom_adapters.inventory.cells import is_error
from ringgroom_adapters.inventory.choices import Choices
from ringgroom_adapters.inventory.columns import Header, unit_in
from ringgroom_adapters.inventory.export import Table
from ringgroom_adapters.inventory.formats.column_values import ColumnValues
from ringgroom_adapters.inventory.headings import Heading, parse_heading
from ringgroom_adapters.inventory.limits import MAX_COLUMNS
from ringgroom_adapters.inventory.quantities import find_plural, is_quantity
from ringgroom_adapters.rates.numbers import unit_kbps

_RINGS = ("ring", "system")
_UNIT_WORDS = {"unit", "units", "uom", "einheit", "unité", "unidad", "granularity"}


class SizeColumns:
    def __init__(self, table: Table, header: Header, choices: Choices) -> None:
        self.header, self.choices = header, choices
        self.values = ColumnValues(table, header)
        self.columns = dict(header.columns)  # by role
        self.unread = {
            at: parse_heading(cell)
            for at, cell in enumerate(header.cells[:MAX_COLUMNS])
            if cell and at not in header.taken and not choices.ignores(cell)
        }
        if "unit" not in choices.columns:
            self._find_unit()
        self.is_sized = bool({"rate", "slots"} & {*self.columns, *choices.columns})
        counting = {} if self.is_sized or "count" in self.columns else self._counting()
        self.rates = dict(sorted({**counting, **header.counted}.items()))  # by what counts each
        for at in counting:
            del self.unread[at]

    def _find_unit(self) -> None:
        """A column of units, and if no usual name does, the amounts just before it."""
        sizes = [self.columns[role] for role in ("rate", "count") if role in self.columns]
        found = [at for at, heading in self.unread.items() if self._holds_units(at, heading)]
        if not found:
            return
        at = min(found, key=lambda at: (not sizes or at != sizes[0] + 1, at))
        if not sizes:
            if at - 1 not in self.unread or not self.values.are_amounts(at - 1):
                return
            self.columns["rate"] = at - 1
            del self.unread[at - 1]
        self.columns["unit"] = at
        del self.unread[at]

    def _holds_units(self, at: int, heading: Heading) -> bool:
        if heading.is_other_data or not (cells := self.values.distinct(at)):
            return False
        if not _UNIT_WORDS.isdisjoint(heading.words):
            return any(unit_kbps(cell) or find_plural(cell) for cell in cells)
        return all(unit_in(cell) and unit_kbps(cell) for cell in cells)

    def _counting(self) -> dict[int, str]:
        """The columns that count circuits of the rate in their heading."""
        headings = {
            at: heading
            for at, heading in self.unread.items()
            if heading.counts_rate and not (heading.may_be_position and self.values.type_rates)
        }
        # Beside a DS3 column, STS-1 # counts too. Alone it may not, nor STS-1 beside a wavelength.
        is_plain = any(not heading.may_be_position for heading in headings.values())
        place = self.header.places.get("wavelength")
        is_wavelength = place is not None and not self.header.keys[place].startswith(_RINGS)
        has_places = is_wavelength and len(headings) == 1
        return {
            at: heading.rate.name
            for at, heading in headings.items()
            if heading.rate
            and (is_plain or not (has_places or heading.is_a_number))
            and self._may_count(at, heading.rate.name)
        }

    def _may_count(self, at: int, rate: str) -> bool:
        cells, type_rates = self.values.distinct(at), self.values.type_rates
        if cells and not any(is_quantity(cell) or is_error(cell) for cell in cells):
            return False
        return not type_rates or all(
            count in ("", "0") or type_rates.get(kind, rate) == rate
            for count, kind in self.values.pairs(at, self.columns["type"])
        )
