"""What is in service and installed, and the limits on changing it."""

from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from itertools import islice
from typing import Self

import numpy as np

from ringgroom_solver.core import MAX_LISTED_ADMS, Flags, Ints, Legs, changed_circuits, node_masks
from ringgroom_solver.model.assignments import Assignment, adms_of, name_adms, name_legs
from ringgroom_solver.model.carry_over import carry_assignments, carry_plan
from ringgroom_solver.model.checker import broken_rules
from ringgroom_solver.model.cost import Score
from ringgroom_solver.model.equipment import Adm, Wavelength
from ringgroom_solver.model.equipment_validation import adm_faults
from ringgroom_solver.model.errors import InvalidPlanError, bad_value, is_whole, raise_faults
from ringgroom_solver.model.indexing import line_indexes
from ringgroom_solver.model.kinds import Kind
from ringgroom_solver.model.messages import Message, some_of
from ringgroom_solver.model.paths import in_order
from ringgroom_solver.model.plan import Plan
from ringgroom_solver.model.problem import Problem
from ringgroom_solver.model.ring import Ring
from ringgroom_solver.model.validation import too_many
from ringgroom_solver.model.wavelengths import WavelengthTable


@dataclass(frozen=True, eq=False)
class Baseline:
    """The circuits of `problem` that are in service. See `from_plan` and `from_assignments`.

    Circuits that the problem no longer has are `teardowns`. So are those whose ends, size or arc
    changed, which then count as new. If the rest clash with each other or with the ring, both
    methods raise `InvalidPlanError`. The constructor, `legs` and `pinned_ids` are internal.

    Attributes:
        max_moves: At most this many circuits get different legs. None means any number.
        installed_adms: Those of every circuit, torn down or not, and the idle ones.
        wavelengths: Their lines, which those with an installed ADM keep, and their names.
        max_new_adms: At most this many ADMs that are not installed, temporary ones included.
        retire: ADMs that the plan must not have. An empty node means all of that wavelength.
        usual_adm_limit: No wavelength gets more ADMs than this, or than it has if that is more.
    """

    problem: Problem = field(repr=False)
    legs: Legs = field(repr=False)
    installed_adms: frozenset[Adm] = field(repr=False)
    max_moves: int | None = None
    _: KW_ONLY
    teardowns: tuple[Assignment, ...] = field(default=(), repr=False)
    wavelengths: tuple[Wavelength, ...] = field(default=(), repr=False)
    pinned_ids: frozenset[str] = field(default=frozenset(), repr=False)
    max_new_adms: int | None = None
    retire: tuple[Adm, ...] = ()
    usual_adm_limit: int | None = None

    def __post_init__(self) -> None:
        raise_faults(
            bad_value(name, limit, f"a whole number, {least} or more, or None")
            for name, least in (("max_moves", 0), ("max_new_adms", 0), ("usual_adm_limit", 1))
            if (limit := getattr(self, name)) is not None and not is_whole(limit, least)
        )
        object.__setattr__(self, "legs", in_order(self.problem, self.legs))
        raise_faults(broken_rules(self.problem, self.legs, self._lines), InvalidPlanError)

    @classmethod
    def from_plan(
        cls,
        problem: Problem,
        plan: Plan,
        max_moves: int | None = None,
        *,
        idle_adms: Iterable[Adm] = (),
        max_new_adms: int | None = None,
        retire: Iterable[Adm] = (),
        usual_adm_limit: int | None = None,
    ) -> Self:
        """Carry over the plan of an earlier version of the problem."""
        legs, teardowns = carry_plan(problem, plan)
        return cls(
            problem,
            legs,
            frozenset(plan.adm_sites()).union(_checked(idle_adms, "idle_adms", problem.ring)),
            max_moves,
            teardowns=tuple(teardowns),
            wavelengths=tuple(plan.labels),
            pinned_ids=frozenset(one.id for one in plan.problem.demands if one.pinned),
            max_new_adms=max_new_adms,
            retire=_checked(retire, "retire", problem.ring),
            usual_adm_limit=usual_adm_limit,
        )

    @classmethod
    def from_assignments(
        cls,
        problem: Problem,
        assignments: Iterable[Assignment],
        max_moves: int | None = None,
        *,
        wavelengths: Iterable[Wavelength] = (),
        idle_adms: Iterable[Adm] = (),
        max_new_adms: int | None = None,
        retire: Iterable[Adm] = (),
        pinned_ids: Iterable[str] = (),
        usual_adm_limit: int | None = None,
    ) -> Self:
        """Carry over a saved plan, of which the demands in `pinned_ids` were pinned."""
        legs, teardowns = carry_assignments(problem, assignments)
        installed = {
            *name_adms(problem.ring, legs),
            *_checked(idle_adms, "idle_adms", problem.ring),
        }
        return cls(
            problem,
            legs,
            frozenset(installed.union(*(adms_of(one.legs) for one in teardowns))),
            max_moves,
            teardowns=tuple(teardowns),
            wavelengths=tuple(wavelengths),
            pinned_ids=frozenset(pinned_ids),
            max_new_adms=max_new_adms,
            retire=_checked(retire, "retire", problem.ring),
            usual_adm_limit=usual_adm_limit,
        )

    def assignments(self) -> Iterator[Assignment]:
        """The circuits that stay in service, where they are now."""
        return name_legs(self.problem, self.legs)

    @cached_property
    def table(self) -> WavelengthTable:
        """Internal: what each wavelength is."""
        lines = self.problem.lines
        return WavelengthTable(
            self.problem.ring,
            self.problem.slots_per_wavelength,
            lines={one: (at, lines[at].slots_per_wavelength) for one, at in self._lines.items()},
            installed=self.installed_adms,
            retire=self.retire,
            usual_adm_limit=self.usual_adm_limit,
        )

    @cached_property
    def in_service(self) -> Flags:
        """Internal: for each circuit, whether it has legs here."""
        return self._marked(self.legs.circuit)

    @cached_property
    def fixed(self) -> Flags:
        """Internal: for each circuit, whether it must keep its legs."""
        return self.in_service & (self.problem.circuits.pinned | (self.max_moves == 0))

    @cached_property
    def evicted(self) -> Flags:
        """Internal: for each circuit, whether it ends at an ADM to retire."""
        legs = self.legs.select(np.arange(len(self.legs.circuit) if self.retire else 0))
        ends = node_masks(legs.start) | node_masks(legs.end)
        return self._marked(legs.circuit[self.table.rows(legs.wavelength).barred & ends != 0])

    @property
    def limits_moves(self) -> bool:
        """Internal: whether the pins or the budget rule out any plan."""
        return not self.allows(self.in_service)

    @cached_property
    def warnings(self) -> tuple[Message, ...]:
        """Internal: what a summary must say of this baseline."""
        demands = self.problem.demands if self.teardowns else ()
        pinned = self.pinned_ids.union(one.id for one in demands if one.pinned)
        names = [
            f"{one.demand_id}#{one.circuit}" for one in self.teardowns if one.demand_id in pinned
        ]
        return (Kind.PINNED_TORN_DOWN(circuits=some_of(names)),) if names else ()

    def moved(self, legs: Legs) -> Flags:
        """Internal: for each circuit, whether legs that are `in_order` move it."""
        return self.in_service & changed_circuits(self.legs, legs, len(self.in_service))

    def allows(self, moved: Flags) -> bool:
        """Internal: whether these moves respect the pins and the budget."""
        within_budget = self.max_moves is None or moved.sum() <= self.max_moves
        return bool(within_budget and not (moved & self.fixed).any())

    def score(self, legs: Legs) -> Score | None:
        """Internal: the score of a plan that is `in_order`, or None if it passes a limit."""
        problem, table, moved = self.problem, self.table, self.moved(legs)
        if not self.allows(moved):
            return None
        score, (numbers, nodes) = problem.evaluator.score(legs, table), legs.node_sets()
        rows, past = table.rows(numbers), legs.slot + problem.circuits.width[legs.circuit]
        if (
            (self.max_new_adms is not None and score.new_adms > self.max_new_adms)
            or (nodes & rows.barred).any()
            or (np.bitwise_count(nodes) > rows.adm_limit).any()
            or (problem.lines and (past > table.rows(legs.wavelength).slots).any())
            or (
                problem.ring.reservations
                and table.reserved_between(legs.wavelength, legs.slot, past).any()
            )
        ):
            return None
        before, after = (side.select(moved[side.circuit]) for side in (self.legs, legs))
        changes = changed_circuits(_wavelengths_only(before), _wavelengths_only(after), len(moved))
        return score._replace(moves=int(moved.sum()), adm_changes=int(changes.sum()))

    @cached_property
    def _lines(self) -> dict[int, int]:
        equipped = (adm.wavelength for adm in self.installed_adms) if self.problem.lines else ()
        return line_indexes(self.problem, self.wavelengths, equipped)

    def _marked(self, circuits: Ints) -> Flags:
        return np.bincount(circuits, minlength=len(self.problem.circuits.size)) > 0


def _wavelengths_only(legs: Legs) -> Legs:
    blank = np.zeros_like(legs.slot)
    return legs._replace(start=blank, end=blank, slot=blank)


def _checked(adms: Iterable[Adm], name: str, ring: Ring) -> tuple[Adm, ...]:
    listed = tuple(islice(adms, MAX_LISTED_ADMS + 1))
    raise_faults(too_many(name, len(listed), "ADMs or more", MAX_LISTED_ADMS))
    raise_faults(adm_faults(listed, name, ring, may_be_whole=name == "retire"))
    return listed
