"""One migration as the field team works through it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ringgroom_adapters.reports.wavelengths import Place, Wavelengths
from ringgroom_solver import Assignment, Migration, MigrationStep, StepKind, Summary
from ringgroom_solver.model import AnyLeg

TEAR_DOWN = "Tear down"
ACTIONS = {
    StepKind.ROLL: "Roll",
    StepKind.ROLL_TO_SPARE: "Roll to spare",
    StepKind.OUTAGE: "Take down (outage)",
    StepKind.RESTORE: "Restore",
    StepKind.ADD: "Turn up",
}


class Step(NamedTuple):
    window: int
    number: int
    action: str
    demand_id: str
    circuit: int
    source: str
    target: str
    rate: str
    before: Place
    after: Place
    changes_adms: bool

    @property
    def ends(self) -> str:
        return f"{self.source} to {self.target}"


@dataclass(frozen=True)
class Window:
    """A maintenance window, from 1. The migration of a single plan is the only one."""

    number: int
    summary: Summary
    migration: Migration
    before: Wavelengths
    after: Wavelengths

    @cached_property
    def steps(self) -> list[Step]:
        """The tear-downs, and then the migration's steps."""
        return list(self._steps())

    @property
    def port_moves(self) -> int:
        """The circuits that have an end taken to another ADM."""
        return len({(step.demand_id, step.circuit) for step in self.steps if step.changes_adms})

    def _steps(self) -> Iterator[Step]:
        teardowns = self.migration.teardowns
        for number, one in enumerate(teardowns, 1):
            yield self._tear_down(number, one)
        for number, step in enumerate(self.migration.steps, len(teardowns) + 1):
            yield self._step(number, step)

    def _tear_down(self, number: int, one: Assignment) -> Step:
        """A plan made elsewhere may give no size, and then only the first slot is known."""
        return Step(
            *(self.number, number, TEAR_DOWN, one.demand_id, one.circuit),
            *_ends(one.legs),
            rate="",
            before=self.before.place(one.legs, one.slots or 1, ""),
            after=Place("", "", ""),
            changes_adms=False,
        )

    def _step(self, number: int, step: MigrationStep) -> Step:
        index = self.after.problem.demand_index[step.demand_id]
        size, rate = self.after.problem.demands[index].slots, self.after.sizing.demand_rates[index]
        ends = _ends(step.from_legs or step.to_legs)
        return Step(
            *(self.number, number, ACTIONS[step.kind], step.demand_id, step.circuit),
            *ends,
            rate=rate,
            before=self.before.place(step.from_legs, size, rate),
            after=self.after.place(step.to_legs, size, rate),
            changes_adms=step.changes_adms,
        )


def _ends(legs: Sequence[AnyLeg]) -> tuple[str, str]:
    return (legs[0].source, legs[-1].target) if legs else ("", "")
