"""Reads the flags that name wavelengths, by number or as the inventory does."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.channels import channel_named
from ringgroom_adapters.inventory.cells import fold, listed
from ringgroom_service.cli.value_types import MAX_WHOLE_NUMBER, nearest
from ringgroom_solver import Fault, InvalidInputError
from ringgroom_solver.core import MAX_SLOTS
from ringgroom_solver.model import quote

_SLOT_LIST = re.compile(r"\d{1,9}(-\d{1,9})?(,\d{1,9}(-\d{1,9})?)*", re.A)
_NO_RESERVATIONS = "none"


class WavelengthNames:
    """A name that the plan in service has wins over a number."""

    def __init__(self, labels: Sequence[pb.Wavelength]) -> None:
        self._names = {label.name: label.number for label in labels if label.name}
        self._folded = {fold(name): number for name, number in self._names.items()}

    def find(self, text: str) -> int | None:
        if fold(text) in self._folded:
            return self._folded[fold(text)]
        if channel := channel_named(text):
            numbers = (n for name, n in self._names.items() if channel_named(name) == channel)
            return next(numbers, None)
        with suppress(ValueError):
            return number if 1 <= (number := int(text)) <= MAX_WHOLE_NUMBER else None
        return None

    def number(self, text: str, flag: str) -> int:
        if (number := self.find(text)) is not None:
            return number
        hint = f", or one of {listed(self._names)}" if self._names else ""
        if near := nearest(text, self._names):
            hint = f"; the nearest name is {quote(near)}"
        message = f"{quote(text)} is not a wavelength; use a number from 1{hint}"
        raise InvalidInputError([Fault(flag, message)])


def read_adms(texts: Sequence[str], names: WavelengthNames, flag: str) -> Iterator[pb.Adm]:
    """Each is WAVELENGTH@NODE, or WAVELENGTH alone. Either name may itself hold an @."""
    for text in texts:
        cuts = [(text[:at], text[at + 1 :]) for at, char in enumerate(text) if char == "@"]
        readings = [(text, ""), *cuts]
        known = (one for one in readings if names.find(one[0]) is not None)
        wavelength, node = next(known, readings[bool(cuts)])
        if cuts and wavelength != text and not node.strip():
            raise InvalidInputError([Fault(flag, f"{quote(text)} has no node after the @")])
        yield pb.Adm(wavelength=names.number(wavelength, flag), node=node.strip())


def read_reservations(texts: Sequence[str], names: WavelengthNames) -> Iterator[pb.Reservation]:
    """Each is WAVELENGTH:SLOTS, or WAVELENGTH alone."""
    for text in texts:
        wavelength, colon, slots = text.rpartition(":")
        if colon and names.find(text) is None:
            number = names.number(wavelength, "--reserve")
            yield pb.Reservation(wavelength=number, slots=_slots(slots.replace(" ", "")))
        elif names.find(text) is not None or fold(text) != _NO_RESERVATIONS:
            yield pb.Reservation(wavelength=names.number(text, "--reserve"))


def _slots(text: str) -> list[int]:
    runs = [run.split("-") for run in text.split(",")] if _SLOT_LIST.fullmatch(text) else []
    ends = [(int(run[0]), int(run[-1])) for run in runs]
    if not (ends and all(1 <= first <= last <= MAX_SLOTS for first, last in ends)):
        message = f"{quote(text)} is not a list of slots from 1 to {MAX_SLOTS:,}, such as 1-12,25"
        raise InvalidInputError([Fault("--reserve", message)])
    return sorted({slot for first, last in ends for slot in range(first, last + 1)})
