"""What all the windows come to: the fate of each circuit and each ADM."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ringgroom_adapters.reports.cards import CardWork, card_work
from ringgroom_adapters.reports.layout import Layout, by_node
from ringgroom_adapters.reports.windows import ACTIONS, TEAR_DOWN, Step, Window
from ringgroom_solver import Adm, StepKind


class Fate(NamedTuple):
    """What happens to a circuit of the plan, and the steps that do it."""

    change: str
    steps: Sequence[Step] = ()

    @property
    def windows(self) -> list[int]:
        return sorted({step.window for step in self.steps})

    @property
    def changes_adms(self) -> bool:
        return any(step.changes_adms for step in self.steps)


KEPT, MOVED, NEW, TORN_DOWN = "kept", "moved", "new", "torn down"


@dataclass(frozen=True)
class Changes:
    """A circuit whose ends or size changed is both torn down and new."""

    before: Layout
    after: Layout
    windows: Sequence[Window]

    @cached_property
    def steps(self) -> list[Step]:
        return [step for window in self.windows for step in window.steps]

    @cached_property
    def teardowns(self) -> list[Step]:
        return [step for step in self.steps if step.action == TEAR_DOWN]

    @cached_property
    def cards(self) -> dict[int, CardWork]:
        """By the window's number."""
        return dict(enumerate(card_work(self.windows), 1))

    def fate(self, demand_id: str, circuit: int) -> Fate:
        return self._fates.get((demand_id, circuit), Fate(KEPT))

    @cached_property
    def counts(self) -> dict[str, int]:
        """Circuits by fate. One that moves in two windows counts once."""
        new = sum(fate.change == NEW for fate in self._fates.values())
        kept, moved = len(self.after.circuits) - len(self._fates), len(self._fates) - new
        return {KEPT: kept, MOVED: moved, NEW: new, TORN_DOWN: len(self.teardowns)}

    @property
    def tally(self) -> str:
        wording = "{:,} kept in place, {:,} moved, {:,} new, {:,} torn down"
        return wording.format(*self.counts.values())

    @property
    def moves(self) -> int:
        """One that moves in two windows counts twice."""
        return sum(window.summary.moves for window in self.windows)

    @property
    def port_moves(self) -> int:
        """The circuits that have an end taken to another ADM."""
        return sum(fate.changes_adms for fate in self._fates.values())

    @property
    def outages(self) -> int:
        return sum(step.action == ACTIONS[StepKind.OUTAGE] for step in self.steps)

    @cached_property
    def to_install(self) -> set[Adm]:
        return set(self.after.adms).difference(self.before.adms)

    @cached_property
    def freed(self) -> set[Adm]:
        return set(self.before.adms).difference(self.after.adms)

    @cached_property
    def temporary(self) -> set[Adm]:
        """Needed on the way, but neither before nor after."""
        migrations = (window.migration for window in self.windows)
        needed = {adm for one in migrations for adm in (*one.temporary_adms, *one.adms_to_install)}
        return needed.difference(self.before.adms, self.after.adms)

    @cached_property
    def adm_lists(self) -> dict[str, dict[str, list[int]]]:
        """The wavelengths of the ADMs at each node, round the ring, under three headings."""
        lists = {
            "ADMs to install": by_node(self.to_install),
            "ADMs freed": by_node(self.freed),
            "Temporary ADMs": by_node(self.temporary),
        }
        nodes = self.before.adms_by_node
        return {
            heading: {node: found[node] for node in nodes if node in found}
            for heading, found in lists.items()
        }

    @cached_property
    def _fates(self) -> dict[tuple[str, int], Fate]:
        steps = defaultdict(list)
        for step in self.steps:
            if step.action != TEAR_DOWN:
                steps[step.demand_id, step.circuit].append(step)
        return {
            circuit: Fate(NEW if own[0].action == ACTIONS[StepKind.ADD] else MOVED, own)
            for circuit, own in steps.items()
        }
