"""What a plan puts on each wavelength."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from ringgroom_adapters.reports.wavelengths import WavelengthFacts


class LegRow(NamedTuple):
    """A leg with its circuit's facts. `start` and `end` are its ends' positions, clockwise."""

    demand_id: str
    circuit: int
    name: str  # the demand's id, with the circuit's number if the demand has several
    leg: int
    legs: int
    source: str
    target: str
    direction: str
    rate: str
    wavelength: WavelengthFacts
    slots: Sequence[int]
    may_scatter: bool
    start: int
    end: int

    @property
    def address(self) -> str:
        return self.wavelength.address(self.slots, self.rate)


@dataclass
class WavelengthUse:
    """The legs on one wavelength, and the ADMs and slots that they take."""

    facts: WavelengthFacts
    node_count: int
    holds_every_span: bool
    legs: list[LegRow] = field(default_factory=list)
    adms: list[int] = field(default_factory=list)  # the positions of their nodes, rising

    @property
    def circuits(self) -> int:
        return len({(leg.demand_id, leg.circuit) for leg in self.legs})

    @cached_property
    def span_loads(self) -> list[int]:
        """The slots in use on each span."""
        changes = [0] * (self.node_count + 1)
        for leg in self.legs:
            for first, stop in self.stretches(leg):
                changes[first] += len(leg.slots)
                changes[stop] -= len(leg.slots)
        return list(accumulate(changes[:-1]))

    @property
    def fill(self) -> float:
        """The share of all slots on all spans that is in use."""
        return sum(self.span_loads) / (self.node_count * self.facts.capacity)

    def stretches(self, leg: LegRow) -> Iterator[tuple[int, int]]:
        """The ranges of spans that a leg holds, on the ring cut open at its first node."""
        if self.holds_every_span:
            yield 0, self.node_count
        elif leg.start < leg.end:
            yield leg.start, leg.end
        else:
            yield leg.start, self.node_count
            if leg.end:
                yield 0, leg.end
