"""An answer joined with its problem: the facts that every output is drawn from."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.plurals import counted
from ringgroom_adapters.protobuf.problems import circuit_counts
from ringgroom_adapters.rates import Sizing, resolve_sizes
from ringgroom_adapters.reports.changes import Changes, list_changes
from ringgroom_adapters.reports.grid import Grid
from ringgroom_adapters.reports.usage import LegRow, WavelengthUse
from ringgroom_adapters.reports.wording import (
    ARCHITECTURES,
    DIRECTIONS,
    has_plan,
    some_of,
    working_slots,
)

_BLSR_MAX_ADMS = 16  # the K1 and K2 bytes name a node in four bits


@dataclass(frozen=True)
class Report:
    """A valid problem and its answer.

    Attributes:
        history: The summaries that came before the answer, oldest first.
        baseline: The plan that was in service, if the answer was planned against one.
    """

    problem: pb.Problem
    answer: pb.SolveResponse
    history: Sequence[pb.Summary] = ()
    baseline: pb.Plan | None = None
    grid: Grid = field(default_factory=Grid)

    @property
    def has_plan(self) -> bool:
        return has_plan(self.answer.summary)

    @property
    def is_upsr(self) -> bool:
        return self.problem.ring.architecture == pb.ARCHITECTURE_UPSR

    @cached_property
    def nodes(self) -> list[str]:
        return list(self.problem.ring.nodes)

    @cached_property
    def sizing(self) -> Sizing:
        return resolve_sizes(self.problem)

    @cached_property
    def legs(self) -> list[LegRow]:
        """Every leg, in the order of the demands."""
        return list(self._leg_rows())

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
        if self.baseline is None or not self.answer.HasField("migration"):
            return None
        return list_changes(self.baseline, self.answer)

    @property
    def description(self) -> str:
        """The problem in a line."""
        ring, line = self.problem.ring, self.problem.granularity.line_rate
        slots = working_slots(self.sizing.slots_per_wavelength, self.sizing.slot_rate)
        circuits = sum(circuit_counts(self.problem))
        return (
            f"{ARCHITECTURES[ring.architecture]} of {len(ring.nodes)} nodes, "
            f"{f'{line} with ' if line else ''}{slots}, {counted(circuits, 'circuit')}"
        )

    @property
    def protocol_warning(self) -> str | None:
        """Says so if a BLSR wavelength has more ADMs than its protection protocol can address."""
        if self.problem.ring.architecture not in (pb.ARCHITECTURE_BLSR2, pb.ARCHITECTURE_BLSR4):
            return None
        crowded = [use.number for use in self.wavelengths if len(use.adms) > _BLSR_MAX_ADMS]
        if not crowded:
            return None
        return (
            f"A BLSR allows {_BLSR_MAX_ADMS} ADMs on a wavelength, and this plan has more on "
            f"{'wavelength' if len(crowded) == 1 else 'wavelengths'} {some_of(crowded)}. "
            f"Plan again with --max-adms-per-wavelength {_BLSR_MAX_ADMS}."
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
    def teardown_warning(self) -> str | None:
        """Says so if live circuits come down for what may be only a slip in the export."""
        changes = self.changes
        if changes and changes.rebuilt_ids:
            return (
                f"The ends, size or route of {counted(len(changes.rebuilt_ids), 'demand')} in "
                "service changed, so the steps tear down and turn up again: "
                f"{some_of(changes.rebuilt_ids)}."
            )
        if changes and changes.dropped and changes.new and not (changes.kept or changes.moved):
            return (
                "No circuit in service has its id in this problem, so the steps tear down all of "
                "them. Check that the ids are read from the same column as before."
            )
        return None

    @property
    def warnings(self) -> list[str]:
        return list(filter(None, (self.protocol_warning, self.teardown_warning, self.band_warning)))

    def _leg_rows(self) -> Iterator[LegRow]:
        position = {node: index for index, node in enumerate(self.nodes)}
        counts = circuit_counts(self.problem)
        sizes = zip(self.problem.demands, counts, self.sizing.demand_slots, strict=True)
        demands = {one.id: (one.rate, count, slots) for one, count, slots in sizes}
        for assignment in self.answer.plan.assignments:
            demand_id, circuit, legs = assignment.demand_id, assignment.circuit, assignment.legs
            rate, count, slots = demands[demand_id]
            for number, leg in enumerate(legs, 1):
                start, end = position[leg.source], position[leg.target]
                if leg.route == pb.ROUTE_COUNTERCLOCKWISE:
                    start, end = end, start
                yield LegRow(
                    demand_id=demand_id,
                    circuit=circuit,
                    name=demand_id if count == 1 else f"{demand_id}#{circuit}",
                    leg=number,
                    legs=len(legs),
                    source=leg.source,
                    target=leg.target,
                    direction=DIRECTIONS[leg.route],
                    rate=rate,
                    wavelength=leg.wavelength,
                    first_slot=leg.slot,
                    last_slot=leg.slot + slots - 1,
                    start=start,
                    end=end,
                )
