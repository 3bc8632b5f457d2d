"""What a plan puts on each wavelength."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from ringgroom_adapters.rates import Sizing
from ringgroom_adapters.reports.wording import DIRECTIONS
from ringgroom_solver import Plan, Route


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
    wavelength: int
    first_slot: int
    last_slot: int
    start: int
    end: int

    @property
    def slots(self) -> int:
        return self.last_slot - self.first_slot + 1


def leg_rows(plan: Plan, sizing: Sizing) -> Iterator[LegRow]:
    problem, position = plan.problem, plan.problem.ring.position
    for demand_id, circuit, legs, _ in plan.assignments():
        index = problem.demand_index[demand_id]
        demand, rate = problem.demands[index], sizing.demand_rates[index]
        name = demand_id if demand.count == 1 else f"{demand_id}#{circuit}"
        for number, leg in enumerate(legs, 1):
            source, target, route, wavelength, _ = leg
            start, end = (target, source) if route is Route.COUNTERCLOCKWISE else (source, target)
            way = number, len(legs), source, target, DIRECTIONS[route], rate, wavelength
            place = (
                leg.slot,
                max(leg.slots, default=leg.slot + demand.slots - 1),
                position[start],
                position[end],
            )
            yield LegRow._make((demand_id, circuit, name, *way, *place))


@dataclass
class WavelengthUse:
    """The legs on one wavelength, and the ADMs and slots that they take."""

    number: int
    node_count: int
    capacity: int
    holds_every_span: bool
    legs: list[LegRow] = field(default_factory=list)

    @cached_property
    def adms(self) -> list[int]:
        """The positions of the nodes that have an ADM."""
        return sorted({node for leg in self.legs for node in (leg.start, leg.end)})

    @cached_property
    def span_loads(self) -> list[int]:
        """The slots in use on each span."""
        changes = [0] * (self.node_count + 1)
        for leg in self.legs:
            for first, stop in self.stretches(leg):
                changes[first] += leg.slots
                changes[stop] -= leg.slots
        return list(accumulate(changes[:-1]))

    @property
    def fill(self) -> float:
        """The share of all slots on all spans that is in use."""
        return sum(self.span_loads) / (self.node_count * self.capacity)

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
