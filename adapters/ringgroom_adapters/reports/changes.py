"""A migration as the field team works through it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.reports.wording import DIRECTIONS

_Circuit: TypeAlias = pb.Assignment | pb.MigrationStep

_ACTIONS = {
    pb.STEP_KIND_ROLL: "Roll",
    pb.STEP_KIND_ROLL_TO_SPARE: "Roll to spare",
    pb.STEP_KIND_OUTAGE: "Take down (outage)",
    pb.STEP_KIND_RESTORE: "Restore",
    pb.STEP_KIND_ADD: "Turn up",
}


class Step(NamedTuple):
    number: int
    action: str
    demand_id: str
    circuit: int
    ends: str
    before: str
    after: str


@dataclass(frozen=True, kw_only=True)
class Changes:
    """The circuits by fate, the steps in order, and the wavelengths of the ADMs by node."""

    kept: int
    moved: int
    new: int
    dropped: int
    outages: int
    rebuilt_ids: list[str]  # of the demands with a circuit that is both dropped and new
    steps: list[Step]
    adms_to_install: dict[str, list[int]]
    adms_freed: dict[str, list[int]]
    temporary_adms: dict[str, list[int]]

    @property
    def tally(self) -> str:
        return (
            f"{self.kept:,} kept in place, {self.moved:,} moved, "
            f"{self.new:,} new, {self.dropped:,} dropped"
        )

    @property
    def adm_lists(self) -> dict[str, dict[str, list[int]]]:
        """The three lists of ADMs, by heading."""
        return {
            "ADMs to install": self.adms_to_install,
            "ADMs freed": self.adms_freed,
            "Temporary ADMs": self.temporary_adms,
        }


def list_changes(baseline: pb.Plan, answer: pb.SolveResponse) -> Changes:
    """The answer's migration, led by the teardowns that it takes for granted.

    A circuit whose ends, size or route changed is both dropped and new.
    """
    migration = answer.migration
    new = {_key(step) for step in migration.steps if step.kind == pb.STEP_KIND_ADD}
    carried_over = {_key(one) for one in answer.plan.assignments} - new
    dropped = [one for one in baseline.assignments if _key(one) not in carried_over]
    sizes = {_key(one): one.slots for one in answer.plan.assignments}
    steps = [
        _step(number, "Tear down", one, one.slots, one.legs, ())
        for number, one in enumerate(dropped, 1)
    ]
    steps += [
        _step(number, _ACTIONS[step.kind], step, sizes[_key(step)], step.from_legs, step.to_legs)
        for number, step in enumerate(migration.steps, len(dropped) + 1)
    ]
    return Changes(
        kept=len(carried_over) - answer.summary.moves,
        moved=answer.summary.moves,
        new=len(new),
        dropped=len(dropped),
        outages=sum(step.kind == pb.STEP_KIND_OUTAGE for step in migration.steps),
        rebuilt_ids=list(dict.fromkeys(one.demand_id for one in dropped if _key(one) in new)),
        steps=steps,
        adms_to_install=_by_node(migration.adms_to_install),
        adms_freed=_by_node(migration.adms_freed),
        temporary_adms=_by_node(migration.temporary_adms),
    )


def _step(
    number: int,
    action: str,
    circuit: _Circuit,
    slots: int,
    before: Sequence[pb.Leg],
    after: Sequence[pb.Leg],
) -> Step:
    legs = before or after
    ends = f"{legs[0].source} to {legs[-1].target}" if legs else ""
    return Step(number, action, *_key(circuit), ends, _place(before, slots), _place(after, slots))


def _key(circuit: _Circuit) -> tuple[str, int]:
    return circuit.demand_id, circuit.circuit


def _place(legs: Sequence[pb.Leg], slots: int) -> str:
    """A plan made elsewhere may give no size, and then only the first slot is known."""
    return "; ".join(
        (f"{leg.source} to {leg.target} " if len(legs) > 1 else "")
        + f"wavelength {leg.wavelength} "
        + (f"slots {leg.slot}-{leg.slot + slots - 1}" if slots > 1 else f"slot {leg.slot}")
        + (f" {DIRECTIONS[leg.route]}" if leg.route else "")
        for leg in legs
    )


def _by_node(adms: Iterable[pb.Adm]) -> dict[str, list[int]]:
    by_node = defaultdict(list)
    for adm in adms:
        by_node[adm.node].append(adm.wavelength)
    return {node: sorted(wavelengths) for node, wavelengths in by_node.items()}
