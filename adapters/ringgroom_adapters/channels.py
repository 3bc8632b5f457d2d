"""The ITU channel that each wavelength of a plan is lit on."""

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


class Channel(NamedTuple):
    number: float
    terahertz: float
    nanometres: float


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
            raise InvalidInputError([Fault("--first-channel", message)])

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
        terahertz = _LIGHT_SPEED / number if self.name == "cwdm" else 190 + number / 10
        return Channel(number, round(terahertz, 4), round(_LIGHT_SPEED / terahertz, 2))

    @property
    def _first(self) -> float:
        return _BANDS[self.name].usual_first if self.first_channel is None else self.first_channel
