"""What each wavelength is, and what the carrier calls it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

from ringgroom_adapters.channels import Channel
from ringgroom_adapters.rates import Sizing
from ringgroom_adapters.rates.addresses import Frame
from ringgroom_adapters.reports.wording import DIRECTIONS, as_ranges
from ringgroom_solver import Line, Problem
from ringgroom_solver.model import AnyLeg


class WavelengthFacts(NamedTuple):
    number: int
    name: str  # the inventory's, if it has one
    label: str  # the name or the number, as short as is clear
    channel: Channel | None
    line: Line | None
    line_rate: str
    capacity: int
    reserved: Sequence[int]
    frame: Frame

    @property
    def title(self) -> str:
        """For a sentence: RING-03, or wavelength 3."""
        return self.name if any(map(str.isalpha, self.name)) else f"wavelength {self.label}"

    @property
    def alias(self) -> str:
        """The name, unless it only repeats the number."""
        return "" if self.name == str(self.number) else self.name

    @property
    def line_name(self) -> str:
        return self.line.name if self.line else ""

    @property
    def channel_number(self) -> str:
        return f"{self.channel.number:.10g}" if self.channel else ""

    @property
    def is_reserved(self) -> bool:
        return len(self.reserved) >= self.capacity

    def address(self, slots: Sequence[int], rate: str) -> str:
        return _address(self.frame, slots, rate)


# Every wavelength of a line has the same few addresses.
_address = lru_cache(maxsize=2**14)(Frame.address)


class Place(NamedTuple):
    """Where a circuit is: in words, as a technician types it, and by channel."""

    words: str
    address: str
    channels: str

    def __str__(self) -> str:
        return f"{self.words} ({self.address})" if self.address else self.words


@dataclass(frozen=True)
class Wavelengths:
    """The wavelengths at one stage of the work. A freed one may come back on another line."""

    problem: Problem
    sizing: Sizing
    names: Mapping[int, str]
    channels: Mapping[int, Channel | None]
    lines: Mapping[int, str]
    _known: dict[int, WavelengthFacts] = field(default_factory=dict, init=False)

    def __getitem__(self, number: int) -> WavelengthFacts:
        if number not in self._known:
            self._known[number] = self._look_up(number)
        return self._known[number]

    def listed(self, numbers: Iterable[int]) -> str:
        """Rising numbers as the carrier knows them: 1-3, 7, or by name."""
        if not self.names:
            return as_ranges(numbers)
        return ", ".join(self[number].label for number in numbers)

    def place(self, legs: Sequence[AnyLeg], size: int, rate: str) -> Place:
        words, addresses, channels = [], [], []
        for leg in legs:
            facts, slots = self[leg.wavelength], slots_of(leg, size)
            words.append(
                (f"{leg.source} to {leg.target} " if len(legs) > 1 else "")
                + f"{facts.title} {'slots' if len(slots) > 1 else 'slot'} {as_ranges(slots)}"
                + (f" {DIRECTIONS[leg.route]}" if leg.route else "")
            )
            addresses.append(facts.address(slots, rate))
            channels.append(facts.channel_number)
        parts = (words, addresses, channels)
        return Place(*("; ".join(part) if any(part) else "" for part in parts))

    def _look_up(self, number: int) -> WavelengthFacts:
        name, line_name = self.names.get(number, ""), self.lines.get(number)
        line = next((one for one in self.problem.lines if one.name == line_name), None)
        line_rate = self.sizing.line_rates.get(line.name, "") if line else self.sizing.line_rate
        capacity = (line or self.problem).slots_per_wavelength
        reserved = self._reserved.get(number, set())
        return WavelengthFacts(
            number=number,
            name=name,
            label=name or (f"#{number}" if self.names else str(number)),
            channel=self.channels.get(number),
            line=line,
            line_rate=line_rate,
            capacity=capacity,
            reserved=(
                range(1, capacity + 1)
                if reserved is None
                else sorted(slot for slot in reserved if slot <= capacity)
            ),
            frame=Frame.of(line_rate or self._any_line_rate, self.sizing.slot_rate),
        )

    @property
    def _any_line_rate(self) -> str:
        """For the addresses of a spare wavelength, which has no line of its own."""
        return next(filter(None, self.sizing.line_rates.values()), "")

    @cached_property
    def _reserved(self) -> dict[int, set[int] | None]:
        """None stands for the whole wavelength."""
        reserved: dict[int, set[int] | None] = {}
        for one in self.problem.ring.reservations:
            so_far = reserved.get(one.wavelength, set())
            is_whole = so_far is None or not one.slots
            reserved[one.wavelength] = None if is_whole else {*(so_far or ()), *one.slots}
        return reserved


def slots_of(leg: AnyLeg, size: int) -> Sequence[int]:
    return leg.slots or range(leg.slot, leg.slot + size)
