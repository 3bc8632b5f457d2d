"""What is to be planned: a ring, its demands and what to minimize."""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np

from ringgroom_solver.core import (
    BLOCK,
    INTERLEAVED,
    SCATTERED,
    VT2_SLOTS,
    Circuits,
    CircuitTypes,
    group_by_type,
)
from ringgroom_solver.model.cost import CostEvaluator, Objective
from ringgroom_solver.model.equipment import Line
from ringgroom_solver.model.equipment_validation import (
    layout_faults,
    line_faults,
    overflow_faults,
    reservation_faults,
)
from ringgroom_solver.model.errors import Fault, bad_value, member, raise_faults
from ringgroom_solver.model.kinds import Kind
from ringgroom_solver.model.ring import Architecture, Demand, Ring, Route
from ringgroom_solver.model.validation import problem_faults
from ringgroom_solver.model.wavelengths import WavelengthTable


@dataclass(frozen=True)
class Problem:
    """A valid planning problem. Construction raises `InvalidInputError` with every fault.

    `slots_per_wavelength` counts working slots, so it is half the line on a two-fibre BLSR.

    Attributes:
        lines: In place of `slots_per_wavelength`, which becomes that of the largest: each
            wavelength takes one of these.
        renumbers_slots: The equipment may change a circuit's slots at each node, as OTN does.
            Plans keep them the same, but no proof rests on that.
        vt_groups: Slots are the columns of a SONET frame, twelve to a VT group. On each span, a
            group holds VT1.5s (3 slots) or VT2s (4), and never both.
    """

    ring: Ring
    demands: Sequence[Demand] = ()
    slots_per_wavelength: int = 1
    objective: Objective = Objective.ADMS
    allow_splitting: bool = False
    _: KW_ONLY
    lines: Sequence[Line] = ()
    renumbers_slots: bool = False
    vt_groups: bool = False

    def __post_init__(self) -> None:
        for name in ("demands", "lines"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        object.__setattr__(self, "objective", member(Objective, self.objective, "objective"))
        if not isinstance(self.ring, Ring):
            raise_faults([bad_value("ring", self.ring, "a Ring")])
        raise_faults(line_faults(self.lines))
        if self.lines:
            largest = max(line.slots_per_wavelength for line in self.lines)
            if self.slots_per_wavelength not in (1, largest):
                raise_faults([Fault("slots_per_wavelength", Kind.SLOTS_AND_LINES())])
            object.__setattr__(self, "slots_per_wavelength", largest)
        raise_faults(
            problem_faults(self.ring, self.demands, self.slots_per_wavelength, self.allow_splitting)
        )
        raise_faults(self._equipment_faults())

    def _equipment_faults(self) -> Iterator[Fault]:
        if self.objective is Objective.COST and not self.lines:
            yield Fault("objective", Kind.COST_NEEDS_LINES())
        if self.lines:
            legs_a_circuit = len(self.ring.nodes) - 1 if self.allow_splitting else 1
            legs = legs_a_circuit * sum(demand.count for demand in self.demands)
            yield from overflow_faults(self.lines, self.ring, legs)
        yield from reservation_faults(self.ring, self.slots_per_wavelength, self.vt_groups)
        yield from layout_faults(self.demands, self.vt_groups)

    @cached_property
    def circuits(self) -> Circuits:
        """Internal: every circuit, as arrays."""
        return _expand(self.ring, self.demands, self.vt_groups)

    @cached_property
    def types(self) -> CircuitTypes:
        """Internal: the circuits counted by type."""
        return group_by_type(self.circuits)

    @cached_property
    def has_choice_of_lines(self) -> bool:
        """Internal: whether a wavelength's line is a matter of cost."""
        return self.objective is Objective.COST and len(self.lines) > 1

    @cached_property
    def has_strands(self) -> bool:
        """Internal: whether any leg is more than one row of a plan."""
        return bool(self.circuits.layout.any())

    @cached_property
    def table(self) -> WavelengthTable:
        """Internal: what each wavelength is, on a ring with nothing installed."""
        return WavelengthTable(self.ring, self.slots_per_wavelength)

    @cached_property
    def evaluator(self) -> CostEvaluator:
        """Internal: what a plan costs."""
        return CostEvaluator(self.objective, self.lines, self.circuits)

    @cached_property
    def demand_index(self) -> dict[str, int]:
        """Internal: each demand's position, by id."""
        return {demand.id: index for index, demand in enumerate(self.demands)}

    def circuit_id(self, circuit: int) -> tuple[str, int]:
        """Internal: the demand id and the number, from 1, of a circuit's index."""
        demand = self.circuits.demand[circuit]
        return self.demands[demand].id, int(circuit - self.circuits.first_of_demand[demand]) + 1

    def circuit_name(self, circuit: int) -> str:
        """Internal: how messages name a circuit."""
        return "{}#{}".format(*self.circuit_id(circuit))


def _expand(ring: Ring, demands: Sequence[Demand], vt_groups: bool) -> Circuits:
    at = ring.position
    rows = [
        (
            at[demand.source],
            at[demand.target],
            demand.slots,
            demand.count,
            demand.route is None,
            demand.route is Route.COUNTERCLOCKWISE,
            bool(demand.pinned),
            bool(demand.scatter),
        )
        for demand in demands
    ]
    table = np.array(rows, np.int64).reshape(-1, 8).T
    source, target, size, count = table[:4]
    free, backward, pinned, scatter = table[4:] == 1
    layout = np.where(scatter & (size > 1), SCATTERED, BLOCK)
    layout[vt_groups & (size == VT2_SLOTS)] = INTERLEAVED
    either_arc = free & ring.architecture.is_blsr
    if ring.architecture is Architecture.UPSR:
        backward = source > target
    else:
        surplus = 2 * ((target - source) % len(ring.nodes)) - len(ring.nodes)
        is_longer = (surplus > 0) | ((surplus == 0) & (source > target))
        backward = np.where(either_arc, is_longer, backward)
    demand = np.repeat(np.arange(len(demands)), count)
    return Circuits(
        source=source[demand],
        target=target[demand],
        start=np.where(backward, target, source)[demand],
        end=np.where(backward, source, target)[demand],
        either_arc=either_arc[demand],
        size=size[demand],
        layout=layout[demand],
        width=np.where(layout == BLOCK, size, 1)[demand],
        pinned=pinned[demand],
        demand=demand,
        first_of_demand=np.cumsum(count) - count,
    )
