"""The ITU channel that each wavelength of a plan is lit on."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ringgroom_solver import Fault, InvalidInputError

_LIGHT_SPEED = 299_792.458  # in nm x THz


class _Band(NamedTuple):
    lowest: float
    usual_first: float
    highest: float
    step: float


# A DWDM channel c is at 190 + c / 10 THz. A CWDM channel goes by its length in nm.
_BANDS = {
    "100": _Band(1, 17, 61, 1),
    "50": _Band(1, 17, 61, 0.5),
    "25": _Band(1, 17, 61, 0.25),
    "12.5": _Band(1, 17, 61, 0.125),
    "cwdm": _Band(1271, 1471, 1611, 20),
}
GRID_NAMES = tuple(_BANDS)

# A lower number in a name is more often the port of a multiplexer than a DWDM channel.
TRADE_CHANNELS = range(11, 73)

_CWDM_NANOMETRES = range(1271, 1612, 20)
_DWDM_TERAHERTZ = (184.0, 198.0)  # the L and C bands
_NAME = re.compile(
    r"(?P<prefix>(?:itu|dwdm|cwdm)?[ _-]?(?:c|ch|chan|channel|h)?)[ ._#-]*"
    r"(?P<number>\d{1,6}(?:[.,]\d{1,12})?) ?(?P<unit>nm|thz|ghz)?"
)
_IN_BRACKETS = re.compile(r".*\(([^()]+)\)")


class Channel(NamedTuple):
    number: float
    terahertz: float
    nanometres: float


def channel_named(name: str) -> Channel | None:
    """The channel in a name such as C21, CH 21, 193.1, 1550.12 nm or Ring 7 (C21), if any."""
    text = name.strip().lower()
    if bracketed := _IN_BRACKETS.fullmatch(text):
        text = bracketed[1]
    if not (found := _NAME.fullmatch(text)):
        return None
    number = float(found["number"].replace(",", "."))
    if found["prefix"] and not found["unit"] and int(number) in TRADE_CHANNELS:
        return _dwdm(number + 0.5 * (found["prefix"] == "h"))
    if number.is_integer():
        for nanometres in (int(number), int(number) + 1):  # the trade says 1550 for 1551
            if nanometres in _CWDM_NANOMETRES:
                return _cwdm(nanometres)
    lowest, highest = _DWDM_TERAHERTZ
    step = _BANDS["12.5"].step
    for terahertz in (number, number / 1000, _LIGHT_SPEED / (number or 1)):
        if lowest <= terahertz <= highest and (found["unit"] or not _is_serial(number)):
            return _dwdm(round((terahertz - 190) * 10 / step) * step)  # nm are rounded
    return None


def channel_of(wavelength: int, name: str) -> Channel | None:
    """The channel in a wavelength's name. A name such as 21 is a channel, unless it only repeats
    the wavelength's number."""
    is_channel = name != str(wavelength) and re.fullmatch(r"\d\d([.,]\d+)?", name)
    return channel_named(f"CH {name}" if is_channel else name)


def _is_serial(number: float) -> bool:
    """A whole number with no unit, such as 1542, counts rings. 193 may be 193.0 THz."""
    return number.is_integer() and 1000 < number < 10_000


def _dwdm(number: float) -> Channel:
    terahertz = 190 + number / 10
    return Channel(number, round(terahertz, 4), round(_LIGHT_SPEED / terahertz, 2))


def _cwdm(nanometres: float) -> Channel:
    return Channel(nanometres, round(_LIGHT_SPEED / nanometres, 4), float(nanometres))


@dataclass(frozen=True)
class Grid:
    """Wavelength 1 is on `first_channel`, and each later one on the next channel up.

    `name` is a DWDM spacing in GHz, or "cwdm".
    """

    name: str = "100"
    first_channel: float | None = None

    def __post_init__(self) -> None:
        lowest, _, highest, step = _BANDS[self.name]
        if not lowest <= self._first <= highest or (self._first - lowest) % step:
            message = (
                f"{self._first:g} is not a channel of the {self}; "
                f"use {lowest:g} to {highest:g}, in steps of {step:g}"
            )
            raise InvalidInputError([Fault("first_channel", message)])

    def __str__(self) -> str:
        return "CWDM grid" if self.name == "cwdm" else f"{self.name} GHz grid"

    @property
    def capacity(self) -> int:
        """How many wavelengths have a channel."""
        band = _BANDS[self.name]
        return int((band.highest - self._first) / band.step) + 1

    def channel(self, wavelength: int) -> Channel | None:
        """The channel of a wavelength numbered from 1, or None past the end of the band."""
        if wavelength > self.capacity:
            return None
        number = self._first + (wavelength - 1) * _BANDS[self.name].step
        return _cwdm(number) if self.name == "cwdm" else _dwdm(number)

    def channels(
        self, wavelengths: Iterable[int], names: Mapping[int, str]
    ) -> dict[int, Channel | None]:
        """The channel of each wavelength, where the inventory gave some of them `names`.

        A name that is a channel keeps it. Any other wavelength has the grid's channel or, if that
        is taken, the first that is free. Where a name hides its channel, no channel is known to be
        free, so none is made up unless `first_channel` was given.
        """
        known = {number: channel_of(number, name) for number, name in names.items() if name}
        found = {number: known.get(number) for number in sorted(wavelengths)}
        if self.first_channel is None and not all(known.values()):
            return found
        lit = [channel for channel in known.values() if channel]
        free = {
            number: channel
            for number in range(1, self.capacity + 1)
            if (channel := self.channel(number))
            and not any(self._overlap(channel, other) for other in lit)
        }
        wanting = [number for number, channel in found.items() if not channel]
        found |= {number: free.pop(number, None) for number in wanting}
        displaced = (number for number in wanting if lit and not found[number])
        return found | dict(zip(displaced, free.values(), strict=False))

    def _overlap(self, channel: Channel, other: Channel) -> bool:
        if channel.number in _CWDM_NANOMETRES or other.number in _CWDM_NANOMETRES:
            return abs(channel.nanometres - other.nanometres) < _BANDS["cwdm"].step / 2
        return abs(channel.number - other.number) < _BANDS[self.name].step

    @property
    def _first(self) -> float:
        return _BANDS[self.name].usual_first if self.first_channel is None else self.first_channel
