"""What the columns under a header hold."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import islice, pairwise

from ringgroom_adapters.inventory.cells import clean, fold, is_error
from ringgroom_adapters.inventory.columns import Header
from ringgroom_adapters.inventory.export import Table
from ringgroom_adapters.inventory.quantities import is_quantity
from ringgroom_adapters.rates.names import find_rate
from ringgroom_adapters.rates.numbers import readings

_SAMPLE = 200
_GLANCE = 30


class ColumnValues:
    def __init__(self, table: Table, header: Header) -> None:
        self._table, self._header = table, header
        self._distinct: dict[int, list[str]] = {}

    @cached_property
    def _rows(self) -> list[list[str]]:
        return [cells for _, cells in self._table.rows[self._header.position + 1 :]]

    def distinct(self, at: int) -> list[str]:
        """The first of the values in the whole of a column, which may be empty for pages."""
        if at not in self._distinct:
            cells = dict.fromkeys([cells[at] for cells in self._rows if at < len(cells)])
            name = self._header.cells[at]
            texts = (text for text in map(clean, cells) if text and text != name)
            self._distinct[at] = list(islice(texts, _SAMPLE))
        return self._distinct[at]

    def pairs(self, one: int, other: int) -> Iterator[tuple[str, str]]:
        """The distinct pairs of values that rows have in two columns."""
        last = max(one, other)
        pairs = {(cells[one], cells[other]) for cells in self._rows if last < len(cells)}
        return ((clean(a), clean(b)) for a, b in pairs)

    def are_amounts(self, at: int) -> bool:
        """Whether most are numbers, and not all are 0."""
        cells = self.distinct(at)[:_GLANCE]
        numbers = sum(is_quantity(cell) or is_error(cell) for cell in cells)
        return 2 * numbers > len(cells) and cells != ["0"]

    def are_small_counts(self, at: int) -> bool:
        """Whether they are whole numbers below 1,000 that do not just number the rows."""
        numbers = [cell for cell in self.distinct(at) if is_quantity(cell)]
        is_small = all(cell.isdecimal() and len(cell) < 4 for cell in numbers)
        return is_small and self.are_amounts(at) and not self.number_rows(at)

    def number_rows(self, at: int) -> bool:
        numbers = [readings(fold(cell))[:1] for cell in self.distinct(at)]
        count_up = all(a and b and b[0] == a[0] + 1 for a, b in pairwise(numbers))
        if len(numbers) < 2:
            return False
        return count_up and len(numbers) >= min(self.filled(at), _SAMPLE)

    def filled(self, at: int) -> int:
        return sum(1 for cells in self._rows if at < len(cells) and cells[at].strip())

    def is_dense(self, at: int) -> bool:
        return 2 * self.filled(at) > len(self._rows)

    @cached_property
    def type_rates(self) -> Mapping[str, str]:
        """The rate of each type that names one."""
        at = self._header.columns.get("type")
        types = [] if at is None else self.distinct(at)
        return {text: rate.name for text in types if (rate := find_rate(text))}
