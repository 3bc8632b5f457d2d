"""A migration as the field team works through it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from ringgroom_adapters.reports.wording import DIRECTIONS
from ringgroom_solver import Adm, Assignment, Migration, MigrationStep, Plan, StepKind
from ringgroom_solver.model import AnyLeg

_ACTIONS = {
    StepKind.ROLL: "Roll",
    StepKind.ROLL_TO_SPARE: "Roll to spare",
    StepKind.OUTAGE: "Take down (outage)",
    StepKind.RESTORE: "Restore",
    StepKind.ADD: "Turn up",
}


class Step(NamedTuple):
    number: int
    action: str
    demand_id: str
    circuit: int
    ends: str
    before: str
    after: str


@dataclass(frozen=True)
class Changes:
    """A migration, led by its teardowns.

    A circuit whose ends, size or route changed is both dropped and new.
    """

    plan: Plan
    migration: Migration
    moved: int

    @property
    def outages(self) -> int:
        return sum(step.kind is StepKind.OUTAGE for step in self.migration.steps)

    @property
    def tally(self) -> str:
        new = sum(step.kind is StepKind.ADD for step in self.migration.steps)
        kept = sum(demand.count for demand in self.plan.problem.demands) - new - self.moved
        dropped = len(self.migration.teardowns)
        return f"{kept:,} kept in place, {self.moved:,} moved, {new:,} new, {dropped:,} dropped"

    @property
    def adm_lists(self) -> dict[str, dict[str, list[int]]]:
        """The wavelengths of the ADMs by node, under three headings."""
        return {
            "ADMs to install": _by_node(self.migration.adms_to_install),
            "ADMs freed": _by_node(self.migration.adms_freed),
            "Temporary ADMs": _by_node(self.migration.temporary_adms),
        }

    @cached_property
    def steps(self) -> list[Step]:
        sizes = {demand.id: demand.slots for demand in self.plan.problem.demands}
        gone = self.migration.teardowns
        work = [("Tear down", _key(one), one.slots or 1, one.legs, ()) for one in gone]
        moves = (
            (_ACTIONS[step.kind], _key(step), sizes[step.demand_id], step.from_legs, step.to_legs)
            for step in self.migration.steps
        )
        return [
            Step(number, action, *key, _ends(old or new), _place(old, size), _place(new, size))
            for number, (action, key, size, old, new) in enumerate(chain(work, moves), 1)
        ]


def _key(circuit: Assignment | MigrationStep) -> tuple[str, int]:
    return circuit.demand_id, circuit.circuit


def _ends(legs: Sequence[AnyLeg]) -> str:
    return f"{legs[0].source} to {legs[-1].target}" if legs else ""


def _place(legs: Sequence[AnyLeg], size: int) -> str:
    return "; ".join(
        (f"{_ends([leg])} " if len(legs) > 1 else "")
        + f"wavelength {leg.wavelength} "
        + (f"slots {leg.slot}-{leg.slot + size - 1}" if size > 1 else f"slot {leg.slot}")
        + (f" {DIRECTIONS[leg.route]}" if leg.route else "")
        for leg in legs
    )


def _by_node(adms: Iterable[Adm]) -> dict[str, list[int]]:
    by_node = defaultdict(list)
    for adm in adms:
        by_node[adm.node].append(adm.wavelength)
    return {node: sorted(wavelengths) for node, wavelengths in by_node.items()}
