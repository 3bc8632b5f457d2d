"""The line of each wavelength in service, from the column that gives its rate."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory.as_built.records import MissingSettingError, PlaceError, Record
from ringgroom_adapters.inventory.cells import fold, listed
from ringgroom_adapters.rates.catalog import Rate, RateError
from ringgroom_adapters.rates.names import parse_line_rate
from ringgroom_solver.model import quote


class Lines:
    """A wavelength's line is the one that most of its records give. Any may leave it out."""

    def __init__(self, granularity: pb.Granularity, records: Sequence[Record]) -> None:
        self._lines, self._only = granularity.lines, _rate(granularity.line_rate)
        texts = {record.cells.get("line", "") for record in records}
        self._named = {text: self._find(text) for text in texts - {""}}
        votes: dict[int, Counter[int]] = defaultdict(Counter)
        for record in records:
            if len(found := self._named.get(record.cells.get("line", ""), [])) == 1:
                votes[record.wavelength][found[0]] += 1
        self._of_wavelength = {number: one.most_common(1)[0][0] for number, one in votes.items()}

    def index(self, record: Record) -> int:
        """That of the record's line among the granularity's lines, or 0 if there is only one."""
        text = record.cells.get("line", "")
        if not self._lines:
            if (rate := _rate(text)) and self._only and not _is_alike(rate, self._only):
                raise PlaceError(
                    f"is on an {rate.name} line, and not {self._only.name}; check --line-rate, "
                    "or list each line rate of the ring in a --price-list"
                )
            return 0
        names = listed(line.name for line in self._lines)
        if len(self._lines) > 1 and "line" not in record.row.export.places:
            raise MissingSettingError(
                f"does not say which of the lines {names} each wavelength has; add a column "
                "Line rate, or name it with --column line=NAME"
            )
        index = self._of_wavelength.get(record.wavelength, 0 if len(self._lines) == 1 else None)
        if index is None or (text and len(self._named[text]) != 1):
            has = f"has the line {quote(text)}" if text else "has no line rate"
            raise PlaceError(f"{has}; write one of {names}")
        if text and self._named[text] != [index]:
            raise PlaceError(
                f"has the line {quote(text)}, and other rows give its wavelength "
                f"{quote(self._lines[index].name)}; correct one"
            )
        return index

    def name(self, wavelength: int) -> str:
        return self._lines[self._of_wavelength.get(wavelength, 0)].name if self._lines else ""

    def _find(self, text: str) -> list[int]:
        """The lines of that name, or else of that rate."""
        lines, rate = list(enumerate(self._lines)), _rate(text)
        return (
            [index for index, line in lines if line.name == text]
            or [index for index, line in lines if fold(line.name) == fold(text)]
            or [index for index, line in lines if _is_alike(rate, _rate(line.line_rate))]
        )


def _rate(text: str) -> Rate | None:
    try:
        return parse_line_rate(text)
    except RateError:
        return None


def _is_alike(one: Rate | None, other: Rate | None) -> bool:
    """OC-48 is STM-16, and OTU2 is ODU2."""
    return bool(one and other and (one.width, one.odu) == (other.width, other.odu))
