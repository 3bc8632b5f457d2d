"""The ring at one moment: as it is in service, or as it is planned."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from ringgroom_adapters.reports.usage import LegRow, WavelengthUse
from ringgroom_adapters.reports.wavelengths import Wavelengths, slots_of
from ringgroom_adapters.reports.wording import DIRECTIONS
from ringgroom_solver import Adm, Architecture, Assignment, Route


@dataclass(frozen=True)
class Layout:
    """`torn_down` circuits are on the ring too, but belong to no demand of the problem."""

    wavelengths: Wavelengths
    adms: Collection[Adm]
    circuits: Sequence[Assignment]
    torn_down: Sequence[Assignment] = ()

    @cached_property
    def legs(self) -> list[LegRow]:
        """Every leg, in the order of the circuits."""
        problem, rates = self.wavelengths.problem, self.wavelengths.sizing.demand_rates
        rows: list[LegRow] = []
        for one in self.circuits:
            index = problem.demand_index[one.demand_id]
            is_alone = problem.demands[index].count == 1
            name = one.demand_id if is_alone else f"{one.demand_id}#{one.circuit}"
            rows += self._rows(one, name, rates[index])
        return rows + [row for one in self.torn_down for row in self._rows(one, one.demand_id, "")]

    @cached_property
    def uses(self) -> dict[int, WavelengthUse]:
        """Each wavelength that has an ADM or a reservation, in order."""
        ring = self.wavelengths.problem.ring
        numbers = {one.wavelength for one in self.adms} | {r.wavelength for r in ring.reservations}
        uses = {number: self.unused(number) for number in sorted(numbers)}
        for leg in self.legs:
            uses[leg.wavelength.number].legs.append(leg)
        on_ring = (adm for adm in self.adms if adm.node in ring.position)
        for position, number in sorted((ring.position[node], number) for node, number in on_ring):
            uses[number].adms.append(position)
        return uses

    @cached_property
    def lit(self) -> list[WavelengthUse]:
        """The wavelengths that carry a circuit."""
        return [use for use in self.uses.values() if use.legs]

    @cached_property
    def adms_by_node(self) -> dict[str, list[int]]:
        """For each node, the wavelengths on which it has an ADM."""
        return {node: [] for node in self.wavelengths.problem.ring.nodes} | by_node(self.adms)

    @property
    def fill(self) -> float:
        """The share of the lit wavelengths' slots that is in use."""
        capacity = sum(use.facts.capacity for use in self.lit)
        return sum(use.fill * use.facts.capacity for use in self.lit) / (capacity or 1)

    def unused(self, number: int) -> WavelengthUse:
        ring = self.wavelengths.problem.ring
        is_upsr = ring.architecture is Architecture.UPSR
        return WavelengthUse(self.wavelengths[number], len(ring.nodes), is_upsr)

    def _rows(self, circuit: Assignment, name: str, rate: str) -> Iterator[LegRow]:
        position = self.wavelengths.problem.ring.position
        for number, leg in enumerate(circuit.legs, 1):
            start, end = position.get(leg.source), position.get(leg.target)
            if start is None or end is None:  # a torn-down circuit, to a site that has gone
                continue
            if leg.route is Route.COUNTERCLOCKWISE:
                start, end = end, start
            yield LegRow(
                demand_id=circuit.demand_id,
                circuit=circuit.circuit,
                name=name,
                leg=number,
                legs=len(circuit.legs),
                source=leg.source,
                target=leg.target,
                direction=DIRECTIONS[leg.route],
                rate=rate,
                wavelength=self.wavelengths[leg.wavelength],
                slots=slots_of(leg, circuit.slots or 1),
                may_scatter=bool(leg.slots),
                start=start,
                end=end,
            )


def by_node(adms: Iterable[Adm]) -> dict[str, list[int]]:
    """The ADMs' wavelengths, rising, at each node that has any."""
    found = defaultdict(list)
    for adm in adms:
        found[adm.node].append(adm.wavelength)
    return {node: sorted(wavelengths) for node, wavelengths in found.items()}
