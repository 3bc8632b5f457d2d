"""Slot numbers as the addresses that a technician types, and back.

A SONET or SDH frame is measured in payload columns, in which every container has a whole width and
starts at a multiple of it. An address is then a number in mixed radix: STS, VT group and VT, or
VC-4, K, L and M. On OTN the measure is the 1.25G tributary slot.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from typing import NamedTuple, Self

from ringgroom_adapters.rates.catalog import (
    STS1,
    TRIBUTARY_SLOTS,
    VC4,
    VT2,
    VT15,
    VT_GROUP,
    Family,
)
from ringgroom_adapters.rates.names import find_rate, parse_line_rate
from ringgroom_adapters.rates.slots import parse_slot_rate


class Stretch(NamedTuple):
    """A part of the frame, in its measure. The frame starts at 0."""

    start: int
    width: int

    @property
    def end(self) -> int:
        return self.start + self.width


@dataclass(frozen=True)
class Frame:
    """What the slots of a wavelength are. With no `family` they are only numbers."""

    family: Family | None = None
    slot_width: int = 1
    width: int = 0  # of the whole line, with its protection half; 0 if no line is named

    @classmethod
    @cache
    def of(cls, line_rate: str, slot_rate: str) -> Self:
        """The frame of a valid granularity. Either rate may be empty."""
        if not slot_rate:
            return cls()
        slot = parse_slot_rate(slot_rate)
        line = parse_line_rate(line_rate) if line_rate else None
        if slot.family is Family.OTN:
            width = TRIBUTARY_SLOTS.get(line.odu, 0) if line else 0
            return cls(Family.OTN, TRIBUTARY_SLOTS[slot.odu], width)
        return cls((line or slot).family, slot.width, line.width if line else 0)

    def address(self, slots: Iterable[int], rate: str = "") -> str:
        """Where a circuit that holds these rising slots is. Empty if slots are only numbers."""
        stretches = list(self.stretches(slots))
        if self.family is None:
            return ""
        if self.family is Family.OTN:
            return f"TS {_ranges(stretches, 1)}"
        whole = STS1 if self.family is Family.SONET else VC4
        known = find_rate(rate)
        has_members = known and known.members > 1 and known.width < whole
        if _are_whole(stretches, whole) and not has_members:
            numbers = _ranges(stretches, whole)
            if self.family is Family.SDH:
                return f"VC-4 {numbers}"
            return f"STS-{numbers}" if numbers.isdigit() else f"STS {numbers}"
        width = self._container_width(stretches, known.width if known else 0)
        return "; ".join(
            self._tributary(start, width)
            for stretch in stretches
            for start in range(stretch.start, stretch.end, width)
        )

    def where(self, slots: Sequence[int]) -> str:
        """The address, or else the slots' numbers, for a message."""
        return self.address(slots) or f"slot {_ranges(self.stretches(slots), 1)}"

    def stretches(self, slots: Iterable[int]) -> Iterator[Stretch]:
        """The runs of rising slots."""
        for _, pairs in groupby(enumerate(slots), lambda pair: pair[1] - pair[0]):
            run = [slot for _, slot in pairs]
            yield Stretch((run[0] - 1) * self.slot_width, len(run) * self.slot_width)

    def slots(self, stretches: Iterable[Stretch]) -> list[int]:
        """The slots that the stretches lie in, rising."""
        size = self.slot_width
        runs = (range(one.start // size, (one.end - 1) // size + 1) for one in stretches)
        return sorted({index + 1 for run in runs for index in run})

    def _container_width(self, stretches: Sequence[Stretch], own: int) -> int:
        """The containers that make up the stretches: those `own` wide, or else the largest."""
        widths = (min(own, STS1), STS1, VT_GROUP, VT2, VT15)
        fitting = (one for one in widths if one >= self.slot_width and _are_whole(stretches, one))
        return next(fitting, self.slot_width)

    def _tributary(self, start: int, width: int) -> str:
        sts, within_sts = divmod(start, STS1)
        group, within_group = divmod(within_sts, VT_GROUP)
        depth = 1 if width >= STS1 else 2 if width == VT_GROUP else 3
        lower = [group + 1, within_group // width + 1]
        if self.family is Family.SONET:
            levels = zip(("STS", "VTG", "VT")[:depth], (sts + 1, *lower), strict=False)
            return "/".join(f"{level}-{number}" for level, number in levels)
        vc4, k = divmod(sts, VC4 // STS1)
        klm = f"{'-'.join('KLM'[:depth])} {'-'.join(map(str, [k + 1, *lower][:depth]))}"
        return klm if self.width == STS1 else f"VC-4 {vc4 + 1}, {klm}"  # an STM-0 has no VC-4


def _are_whole(stretches: Iterable[Stretch], width: int) -> bool:
    return not any(one.start % width or one.width % width for one in stretches)


def _ranges(stretches: Iterable[Stretch], width: int) -> str:
    ends = ((one.start // width + 1, one.end // width) for one in stretches)
    return ",".join(str(first) if first == last else f"{first}-{last}" for first, last in ends)
