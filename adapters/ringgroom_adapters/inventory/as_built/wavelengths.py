"""Gives each wavelength that the records name a number, and keeps its name."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from ringgroom_adapters.channels import TRADE_CHANNELS, Channel, Grid, channel_named
from ringgroom_adapters.inventory.as_built.columns import is_channel_heading
from ringgroom_adapters.inventory.as_built.records import Record
from ringgroom_adapters.inventory.cells import fold
from ringgroom_solver.core import MAX_NAME_LENGTH
from ringgroom_solver.model import quote

_LARGEST_NUMBER = 200  # a larger one in a name is a serial number
_LAST_NUMBER = re.compile(r"(?<!\d)0*(\d{1,3})\D*$")
_SPREADSHEET_ERROR = re.compile(r"#[a-z/0]{3,}[!?]?|-?inf")


class _Label(NamedTuple):
    """What a record calls its wavelength."""

    name: str
    channel: str = ""  # from a second column
    counts_channels: bool = False  # its heading says that a bare number is a channel

    def __str__(self) -> str:
        if not self.channel:
            return self.name
        return f"{self.name} ({self._marked(self.channel)})"

    @property
    def lit_on(self) -> Channel | None:
        return channel_named(self._marked(self.channel or self.name))

    @property
    def key(self) -> object:
        """The same for two spellings of one wavelength."""
        return self.lit_on or _loose(self.channel or self.name)

    def mentions(self) -> list[object]:
        """The keys of the labels that are a part of this one, as 1 is of Ring 1."""
        text = self.channel or self.name
        numbers = [part for part in _loose(text) if part.isdigit()]
        channels = filter(None, map(channel_named, text.split()))
        return [*([tuple(numbers)] if len(numbers) == 1 else ()), *channels]

    def _marked(self, text: str) -> str:
        bare = re.fullmatch(r"(\d\d)([.,]\d+)?", text) if self.counts_channels else None
        return f"CH {text}" if bare and int(bare[1]) in TRADE_CHANNELS else text


def number_wavelengths(records: Sequence[Record], most: int, taken: set[int]) -> dict[int, str]:
    """Set each record's wavelength, or its doubt. Returns the names, by number.

    `most` is the highest number allowed, or 0. `taken` are numbers that must not be given out.
    """
    labelled = _labelled(records)
    uses = Counter(label for _, label in labelled)
    known = {label.key for label in uses}
    keys = {one: next(filter(known.__contains__, [*one.mentions(), one.key])) for one in uses}
    usual: dict[object, _Label] = {}
    for label, _ in uses.most_common():
        usual.setdefault(keys[label], label)
    spelling = {label: usual[keys[label]] for label in uses}
    numbers = _numbers(sorted(usual.values(), key=_order), most, taken)
    for record, label in labelled:
        record.wavelength = numbers[spelling[label]]
        if label != spelling[label]:
            _note_spelling(record, label, spelling[label])
    return {number: str(label)[:MAX_NAME_LENGTH] for label, number in numbers.items()}


def _labelled(records: Sequence[Record]) -> list[tuple[Record, _Label]]:
    counts_channels = {
        export: is_channel_heading(export.headings[column])
        for export in {record.row.export for record in records}
        if (column := export.places.get("channel", export.places.get("wavelength"))) is not None
    }
    labelled = []
    for record in records:
        export = record.row.export
        name, channel = (record.cells.get(role, "") for role in ("wavelength", "channel"))
        if export not in counts_channels:  # the user said that there is no such column
            labelled.append((record, _Label(export.sheet or "1")))
        elif not name or _SPREADSHEET_ERROR.fullmatch(fold(name)):
            record.doubts.append("has no wavelength; fill it in")
        elif "channel" in export.places and not channel:
            heading = quote(export.headings[export.places["channel"]])
            record.doubts.append(f"has no {heading}; fill it in, or give --column channel=")
        else:
            labelled.append((record, _Label(name, channel, counts_channels[export])))
    return labelled


def _note_spelling(record: Record, label: _Label, usual: _Label) -> None:
    said = f"spells its wavelength {quote(str(label))}, and other rows {quote(str(usual))}"
    is_one_channel = label.lit_on and usual.lit_on and not (label.channel or usual.channel)
    if is_one_channel or fold(str(label)) == fold(str(usual)):
        record.remarks.append(f"{said}; they are read as one")
    elif label.channel and _loose(label.name) != _loose(usual.name):
        record.doubts.append(
            f"{said}; correct it, or choose a column with --column wavelength=NAME"
        )
    else:
        record.doubts.append(f"{said}; spell them alike if they are one, or else more differently")


def _numbers(labels: list[_Label], most: int, taken: set[int]) -> dict[_Label, int]:
    """The number that each name suggests where that is free, so that it holds from one export to
    the next. The others take the lowest that are left."""
    wished = {label: _suggested(label) for label in labels}
    if most and max(wished.values(), default=0) > most:
        wished = {label: number * (str(label) == str(number)) for label, number in wished.items()}
    numbers, used = {}, set(taken)
    for label in sorted(labels, key=lambda label: str(label) != str(wished[label])):
        is_own = str(label) == str(wished[label])  # a reservation of it is then a real clash
        if wished[label] and (is_own or wished[label] not in used):
            numbers[label] = wished[label]
            used.add(wished[label])
    free = (number for number in count(1) if number not in used)
    return {label: numbers.get(label) or next(free) for label in labels}


def _suggested(label: _Label) -> int:
    """A channel's place on the usual grid, or the number that ends a name. 0 if there is none."""
    if channel := label.lit_on:
        grid = Grid()
        places = range(1, grid.capacity + 1)
        return next((number for number in places if grid.channel(number) == channel), 0)
    last = _LAST_NUMBER.search(label.name)
    return int(last[1]) if last and int(last[1]) <= _LARGEST_NUMBER else 0


def _order(label: _Label) -> tuple[float, list[str]]:
    parts = [part.zfill(12) if part.isdigit() else part for part in _loose(str(label))]
    return (channel.number if (channel := label.lit_on) else 0), parts


def _loose(name: str) -> tuple[str, ...]:
    """A name's words and numbers, without its punctuation and leading zeros."""
    parts = re.findall(r"\d+|[^\W\d_]+", fold(name))
    return tuple(part.lstrip("0") or "0" for part in parts) or (name,)
