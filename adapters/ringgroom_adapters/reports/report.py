"""An answer joined with its problem: the facts that every output is drawn from."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ringgroom_adapters.channels import Grid
from ringgroom_adapters.plurals import counted
from ringgroom_adapters.rates import Sizing
from ringgroom_adapters.reports import wording
from ringgroom_adapters.reports.changes import Changes
from ringgroom_adapters.reports.usage import LegRow, WavelengthUse, leg_rows
from ringgroom_solver import Architecture, Baseline, Problem, Result, Summary


@dataclass(frozen=True)
class Report:
    """A valid problem and its answer.

    Attributes:
        history: The summaries that came before the answer, oldest first.
        ending: What ended the run, where the model has no reason for it.
    """

    problem: Problem
    sizing: Sizing
    result: Result
    baseline: Baseline | None = None
    history: Sequence[Summary] = ()
    grid: Grid = field(default_factory=Grid)
    ending: str = ""

    @property
    def summary(self) -> Summary:
        return self.result.summary

    @property
    def has_plan(self) -> bool:
        return self.result.plan is not None

    @property
    def is_upsr(self) -> bool:
        return self.problem.ring.architecture is Architecture.UPSR

    @property
    def nodes(self) -> Sequence[str]:
        return self.problem.ring.nodes

    @property
    def circuits(self) -> int:
        return sum(demand.count for demand in self.problem.demands)

    @cached_property
    def legs(self) -> list[LegRow]:
        """Every leg, in the order of the demands."""
        return list(leg_rows(self.result.plan, self.sizing)) if self.result.plan else []

    @cached_property
    def wavelengths(self) -> list[WavelengthUse]:
        """The wavelengths in use, in order."""
        shape = len(self.nodes), self.sizing.slots_per_wavelength, self.is_upsr
        numbers = sorted({leg.wavelength for leg in self.legs})
        uses = {number: WavelengthUse(number, *shape) for number in numbers}
        for leg in self.legs:
            uses[leg.wavelength].legs.append(leg)
        return list(uses.values())

    @cached_property
    def adms_by_node(self) -> dict[str, list[int]]:
        """For each node, the wavelengths on which it has an ADM."""
        by_node: dict[str, list[int]] = {node: [] for node in self.nodes}
        for use in self.wavelengths:
            for position in use.adms:
                by_node[self.nodes[position]].append(use.number)
        return by_node

    @cached_property
    def changes(self) -> Changes | None:
        """What it takes to get from the baseline to the plan."""
        plan, migration = self.result.plan, self.result.migration
        return Changes(plan, migration, self.summary.moves) if plan and migration else None

    @property
    def description(self) -> str:
        """The problem in a line."""
        ring, line = self.problem.ring, self.sizing.line_rate
        slots = wording.working_slots(self.sizing.slots_per_wavelength, self.sizing.slot_rate)
        return (
            f"{wording.ARCHITECTURES[ring.architecture]} of {len(ring.nodes)} nodes, "
            f"{f'{line} with ' if line else ''}{slots}, {counted(self.circuits, 'circuit')}"
        )

    @property
    def band_warning(self) -> str | None:
        """Says so if some wavelengths have no channel."""
        beyond = sum(use.number > self.grid.capacity for use in self.wavelengths)
        if not beyond:
            return None
        return (
            f"The band ends at wavelength {self.grid.capacity} on the {self.grid}, which leaves "
            f"{counted(beyond, 'wavelength')} with no channel. Use a finer --grid or a lower "
            f"--first-channel, or plan again with --max-wavelengths {self.grid.capacity}."
        )

    @property
    def warnings(self) -> list[str]:
        return list(filter(None, (*self.summary.warnings, self.band_warning)))
