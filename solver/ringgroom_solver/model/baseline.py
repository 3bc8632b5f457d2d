"""The plan that is in service, carried over to a problem whose demands may have changed."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from ringgroom_solver.core import Flags, Legs, changed_circuits
from ringgroom_solver.model.assignments import Adm, Assignment, index_legs
from ringgroom_solver.model.checker import broken_rules
from ringgroom_solver.model.errors import (
    InvalidInputError,
    InvalidPlanError,
    bad_value,
    raise_faults,
)
from ringgroom_solver.model.paths import in_order
from ringgroom_solver.model.plan import Plan
from ringgroom_solver.model.problem import Problem
from ringgroom_solver.model.ring import Demand


@dataclass(frozen=True, eq=False)
class Baseline:
    """The circuits of `problem` that are in service, of which at most `max_moves` may move.

    Callers use `from_plan` or `from_assignments`. Both drop the circuits that the problem no
    longer has, and those whose ends, size or route changed, which count as new. Both raise
    `InvalidPlanError` if the rest clash with each other or with the ring. The constructor,
    `legs` and `adms_in_service` are internal.
    """

    problem: Problem = field(repr=False)
    legs: Legs = field(repr=False)
    adms_in_service: frozenset[Adm] = field(repr=False)  # those of dropped circuits too
    max_moves: int | None = None

    def __post_init__(self) -> None:
        if self.max_moves is not None and self.max_moves < 0:
            raise InvalidInputError([bad_value("max_moves", self.max_moves, "0 or more, or None")])
        object.__setattr__(self, "legs", in_order(self.problem, self.legs))
        raise_faults(broken_rules(self.problem, self.legs), InvalidPlanError)

    @classmethod
    def from_plan(cls, problem: Problem, plan: Plan, max_moves: int | None = None) -> Self:
        """Carry over the plan of an earlier version of the problem."""
        earlier = plan.problem
        if earlier.ring != problem.ring:
            return cls.from_assignments(problem, plan.assignments(), max_moves)
        first, count = np.zeros((2, len(earlier.demands)), np.int64)
        for old_index, old in enumerate(earlier.demands):
            index = problem.demand_index.get(old.id)
            if index is not None and _shape(problem.demands[index]) == _shape(old):
                first[old_index] = problem.circuits.first_of_demand[index]
                count[old_index] = problem.demands[index].count
        demand = earlier.circuits.demand[plan.legs.circuit]
        number = plan.legs.circuit - earlier.circuits.first_of_demand[demand]
        legs = plan.legs._replace(circuit=first[demand] + number).select(number < count[demand])
        return cls(problem, legs, frozenset(plan.adm_sites()), max_moves)

    @classmethod
    def from_assignments(
        cls, problem: Problem, assignments: Iterable[Assignment], max_moves: int | None = None
    ) -> Self:
        """Carry over a saved plan."""
        listed = list(assignments)
        legs = index_legs(problem, listed, skip=lambda one: _is_outdated(problem, one))
        return cls(problem, legs, frozenset(_adms(listed)), max_moves)

    @cached_property
    def in_service(self) -> Flags:
        """Internal: for each circuit, whether it has legs here."""
        return np.bincount(self.legs.circuit, minlength=len(self.problem.circuits.size)) > 0

    @cached_property
    def fixed(self) -> Flags:
        """Internal: for each circuit, whether it must keep its legs."""
        return self.in_service & (self.problem.circuits.pinned | (self.max_moves == 0))

    @property
    def limits_moves(self) -> bool:
        """Internal: whether the pins or the budget rule out any plan."""
        return not self.allows(self.in_service)

    def moved(self, legs: Legs) -> Flags:
        """Internal: for each circuit, whether legs that are `in_order` move it."""
        return self.in_service & changed_circuits(self.legs, legs, len(self.in_service))

    def allows(self, moved: Flags) -> bool:
        """Internal: whether these moves respect the pins and the budget."""
        within_budget = self.max_moves is None or moved.sum() <= self.max_moves
        return bool(within_budget and not (moved & self.fixed).any())


def _shape(demand: Demand) -> tuple[object, ...]:
    return demand.source, demand.target, demand.slots, demand.route


def _is_outdated(problem: Problem, assignment: Assignment) -> bool:
    index = problem.demand_index.get(assignment.demand_id)
    if index is None or assignment.circuit > problem.demands[index].count:
        return True
    demand, legs = problem.demands[index], assignment.legs
    if not legs or not {legs[0].source, legs[-1].target} <= problem.ring.position.keys():
        return False  # not a change of demand but a fault, which is reported
    return (
        (legs[0].source, legs[-1].target) != (demand.source, demand.target)
        or assignment.slots not in (None, demand.slots)
        or (problem.ring.architecture.is_blsr and demand.route not in (None, legs[0].route))
    )


def _adms(assignments: Iterable[Assignment]) -> Iterator[Adm]:
    for assignment in assignments:
        for leg in assignment.legs:
            yield Adm(leg.source, leg.wavelength)
            yield Adm(leg.target, leg.wavelength)
