"""What is to be planned: a ring, its demands and what to minimize."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

import numpy as np

from ringgroom_solver.core import Circuits, CircuitTypes, group_by_type
from ringgroom_solver.model.errors import raise_faults
from ringgroom_solver.model.ring import Architecture, Demand, Ring, Route
from ringgroom_solver.model.validation import problem_faults


class Objective(Enum):
    """The first measure of a plan. The other one breaks ties."""

    ADMS = "adms"
    WAVELENGTHS = "wavelengths"


@dataclass(frozen=True)
class Problem:
    """A valid planning problem. Construction raises `InvalidInputError` with every fault.

    `slots_per_wavelength` counts working slots, so it is half the line on a two-fibre BLSR.
    """

    ring: Ring
    demands: Sequence[Demand] = ()
    slots_per_wavelength: int = 1
    objective: Objective = Objective.ADMS
    allow_splitting: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "demands", tuple(self.demands))
        object.__setattr__(self, "objective", Objective(self.objective))
        raise_faults(
            problem_faults(self.ring, self.demands, self.slots_per_wavelength, self.allow_splitting)
        )

    @cached_property
    def circuits(self) -> Circuits:
        """Internal: every circuit, as arrays."""
        return _expand(self.ring, self.demands)

    @cached_property
    def types(self) -> CircuitTypes:
        """Internal: the circuits counted by type."""
        return group_by_type(self.circuits)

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


def _expand(ring: Ring, demands: Sequence[Demand]) -> Circuits:
    at = ring.position
    rows = [
        (
            at[demand.source],
            at[demand.target],
            demand.slots,
            demand.count,
            demand.route is None,
            demand.route is Route.COUNTERCLOCKWISE,
            demand.pinned,
        )
        for demand in demands
    ]
    table = np.array(rows, np.int64).reshape(-1, 7).T
    source, target, size, count = table[:4]
    free, backward, pinned = table[4:] == 1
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
        pinned=pinned[demand],
        demand=demand,
        first_of_demand=np.cumsum(count) - count,
    )
