"""Which of the columns with no usual name give sizes, and which only look as if they might."""

import re
import shlex
from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import islice, pairwise

from ringgroom_adapters.inventory.cells import clean, fold, is_error
from ringgroom_adapters.inventory.columns import Choices, Header, role_of, unit_in
from ringgroom_adapters.inventory.export import FileError, Table
from ringgroom_adapters.inventory.headings import Heading, parse_heading
from ringgroom_adapters.inventory.limits import MAX_COLUMNS
from ringgroom_adapters.inventory.quantities import find_plural, is_quantity, parse_multiple
from ringgroom_adapters.rates.names import find_rate
from ringgroom_adapters.rates.numbers import readings, unit_kbps
from ringgroom_solver.model import quote

_AMOUNTS = ("traffic", "demand", "volume", "load")
_UNIT_WORDS = {"unit", "units", "uom", "einheit", "unité", "unidad", "granularity"}
_PLACE_WORDS = {"wavelength", "lambda", "channel", "frequency", "ring", "system"}
_NUMBERED = re.compile(r"\b(?:2nd|3rd|second|third|other|extra)\b|(?<=\D) ?\d$")
_SAMPLE = 200  # distinct values of a column


class SizeColumns:
    def __init__(self, table: Table, header: Header, choices: Choices) -> None:
        self._rows = [cells for _, cells in table.rows[header.position + 1 :]]
        self._header, self._choices = header, choices
        self._samples: dict[int, list[str]] = {}
        self.columns = dict(header.columns)
        self._unread = {
            at: parse_heading(cell)
            for at, cell in enumerate(header.cells[:MAX_COLUMNS])
            if cell and at not in header.taken and not choices.ignores(cell)
        }
        self._find_unit()
        self._is_sized = bool({"rate", "slots"} & {*self.columns, *choices.columns})
        self.rates = dict(sorted({**self._find_rates(), **header.counted}.items()))  # by column
        self._unread = {at: heading for at, heading in self._unread.items() if at not in self.rates}

    def refuse_unread_traffic(self) -> None:
        """Stop at a column that would change the circuits if it were read."""
        if doubts := list(islice(self._doubts(), 4)):
            raise FileError(". ".join(doubts))

    def size_doubt(self) -> str:
        """Names a column that may be the size of the rows that have none. Empty if none may."""
        if self._is_sized or self.rates:
            return ""
        is_bare = not {"id", "count"} & self.columns.keys()
        for at, heading in self._unread.items():
            name, cells = self._header.cells[at], self._values(at)
            is_amount = unit_in(name) or self._header.keys[at].startswith(_AMOUNTS)
            is_unknown = is_bare and not (heading.is_other_data or heading.is_a_number)
            if (
                ((is_amount or heading.counts_rate) and any(map(is_quantity, cells)))
                or (is_unknown and self._counts(at))
                or 2 * sum(bool(find_rate(c) or parse_multiple(c)) for c in cells) > len(cells)
            ):
                return (
                    f"has no column of rates, but {quote(name)} may give the circuits' size; read "
                    "it with --column rate=NAME, slots=NAME or count=NAME, or give --default-rate, "
                    "or take one slot a circuit with --column rate="
                )
        return ""

    def _values(self, at: int) -> list[str]:
        """Distinct values from the whole of a column, which may be empty for pages."""
        if at not in self._samples:
            cells = dict.fromkeys([cells[at] for cells in self._rows if at < len(cells)])
            name = self._header.cells[at]
            texts = (text for text in map(clean, cells) if text and text != name)
            self._samples[at] = list(islice(texts, _SAMPLE))
        return self._samples[at]

    def _counts(self, at: int) -> bool:
        """Whether a column holds amounts, and does not just number the rows."""
        cells = self._values(at)
        if 2 * sum(is_quantity(cell) or is_error(cell) for cell in cells) <= len(cells):
            return False
        numbers = [readings(fold(cell))[:1] for cell in cells]
        counts_up = all(a and b and b[0] == a[0] + 1 for a, b in pairwise(numbers))
        numbers_rows = counts_up and len(cells) >= min(max(len(self._rows), 2), _SAMPLE)
        return numbers != [[0]] and not (
            numbers_rows and not self._unread[at].is_quantity and not self._unread[at].rate
        )

    def _find_unit(self) -> None:
        if "unit" in self._choices.columns:
            return
        sizes = [self.columns[role] for role in ("rate", "count") if role in self.columns]
        found = [at for at, heading in self._unread.items() if self._holds_units(at, heading)]
        if not found:
            return
        at = min(found, key=lambda at: (not sizes or at != sizes[0] + 1, at))
        if not sizes and at - 1 in self._unread and self._counts(at - 1):
            self.columns["rate"] = at - 1
            del self._unread[at - 1]
        elif not sizes:
            return
        self.columns["unit"] = at
        del self._unread[at]

    def _holds_units(self, at: int, heading: Heading) -> bool:
        if heading.is_other_data or not (cells := self._values(at)):
            return False
        is_named = not _UNIT_WORDS.isdisjoint(heading.words)
        if is_named:
            return any(unit_kbps(cell) or find_plural(cell) for cell in cells)
        return all(len(cell) > 1 and unit_in(cell) and unit_kbps(cell) for cell in cells)

    def _find_rates(self) -> dict[int, str]:
        if self._is_sized or "count" in self.columns:
            return {}
        counting = {
            at: heading
            for at, heading in self._unread.items()
            if heading.counts_rate and not self._is_position(at, heading)
        }
        is_plain = any(not heading.may_be_position for heading in counting.values())
        has_places = any(_PLACE_WORDS.intersection(h.words) for h in self._unread.values())
        return {
            at: heading.rate.name
            for at, heading in counting.items()
            if heading.rate
            and (
                not (cells := self._values(at)) or any(is_quantity(c) or is_error(c) for c in cells)
            )
            and (is_plain or not (has_places or heading.is_a_number))
            and not self._contradicts_type(at, heading)
        }

    @cached_property
    def _type_rates(self) -> Mapping[str, str]:
        at = self.columns.get("type")
        types = [] if at is None else self._values(at)
        return {text: rate.name for text in types if (rate := find_rate(text))}

    def _is_position(self, at: int, heading: Heading) -> bool:
        """A circuit whose size is given elsewhere has a place, and no second size."""
        return heading.may_be_position and bool(self._is_sized or self._type_rates)

    def _contradicts_type(self, at: int, heading: Heading) -> bool:
        if not (self._type_rates and heading.rate):
            return False
        column, name = self.columns["type"], heading.rate.name
        filled = (cells for cells in self._rows if max(at, column) < len(cells))
        types = {cells[column] for cells in filled if clean(cells[at]) not in ("", "0")}
        return any(self._type_rates.get(clean(text), name) != name for text in types)

    def _doubts(self) -> Iterator[str]:
        for at, heading in self._unread.items():
            name = self._header.cells[at]
            if role_of(_NUMBERED.sub("", fold(name))) in ("source", "target"):
                if not role_of(name) and self._values(at):
                    yield _doubt(name, "name more ends", "give each circuit a row of its own")
            elif role := self._doubted_role(at, heading):
                flag = f"read it with --column {shlex.quote(f'{role}={name}')}"
                yield _doubt(name, "count circuits", flag)

    def _doubted_role(self, at: int, heading: Heading) -> str:
        chosen, count = self._choices.columns, self.columns.get("count")
        if heading.rate:
            is_container = heading._replace(words=(), is_plural=False).may_be_position
            has_sizes = self._is_sized or self._type_rates or self._choices.default_rate
            if heading.is_other_data or "rate" in chosen or not self._counts(at):
                return ""
            if has_sizes and (heading.is_a_number or (is_container and not heading.is_quantity)):
                return ""  # a position, or the circuit's size over again
            return heading.rate.name
        if "count" in chosen or self.rates:
            return ""
        is_unnamed = self._header.cells[at].startswith("column ")
        is_amount = self._is_sized and "rate" not in chosen and self._header.keys[at] in _AMOUNTS
        is_amount = is_amount and not unit_in(self._header.cells[at]) and not heading.is_other_data
        may_count = count is None and (is_amount or (is_unnamed and self._is_dense(at)))
        if not ((heading.is_quantity or may_count) and self._counts(at)):
            return ""
        if count is None:
            return "" if self._values(at) == ["1"] else "count"
        rows = (cells for cells in self._rows if max(at, count) < len(cells))
        return "count" if any(clean(c[at]) not in ("", clean(c[count])) for c in rows) else ""

    def _is_dense(self, at: int) -> bool:
        filled = sum(at < len(cells) and cells[at].strip().isdecimal() for cells in self._rows)
        return 2 * filled > len(self._rows)


def _doubt(name: str, what: str, remedy: str) -> str:
    skip = f"--ignore-column {shlex.quote(name[:100])}"
    return f"the column {quote(name)} may {what}, and was not read; {remedy}, or give {skip}"
