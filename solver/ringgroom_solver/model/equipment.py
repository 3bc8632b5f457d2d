"""What a ring is built of. `Problem` and `Baseline` validate these."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple


class Adm(NamedTuple):
    """An add-drop multiplexer at a node, on a wavelength numbered from 1."""

    node: str
    wavelength: int


class Wavelength(NamedTuple):
    """A wavelength's number, the name of its `Line`, and what the inventory calls it."""

    number: int
    line: str = ""
    name: str = ""


@dataclass(frozen=True)
class Line:
    """A rate that a wavelength can take. Prices are whole numbers in any one unit.

    Each ADM costs `adm_price`, and `new_adm_price` more if it is not installed. Each wavelength
    that carries a circuit costs `wavelength_price`.
    """

    name: str
    slots_per_wavelength: int
    adm_price: int = 0
    new_adm_price: int = 0
    wavelength_price: int = 0


@dataclass(frozen=True)
class Reservation:
    """Slots, from 1, that no circuit may hold on any span. None at all means the wavelength."""

    wavelength: int
    slots: Sequence[int] = ()

    def __post_init__(self) -> None:
        if isinstance(self.slots, Iterable):
            object.__setattr__(self, "slots", tuple(self.slots))
