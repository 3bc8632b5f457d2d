"""Which circuits of a plan are still the same circuits once the demands have changed.

A circuit is the same if its demand's id, its number, its two ends and its size are, and it may
still take the arc that it does. Only on a clockwise ring does the order of the ends matter.
"""

from collections.abc import Iterable

import numpy as np

from ringgroom_solver.core import Legs
from ringgroom_solver.model.assignments import AnyLeg, Assignment, name_legs
from ringgroom_solver.model.errors import InvalidPlanError, raise_faults
from ringgroom_solver.model.indexing import index_legs, type_faults
from ringgroom_solver.model.plan import Plan
from ringgroom_solver.model.problem import Problem
from ringgroom_solver.model.ring import Architecture, Demand, Route

_OPPOSITE: dict[Route | None, Route] = {
    Route.CLOCKWISE: Route.COUNTERCLOCKWISE,
    Route.COUNTERCLOCKWISE: Route.CLOCKWISE,
}


def carry_assignments(
    problem: Problem, assignments: Iterable[Assignment]
) -> tuple[Legs, list[Assignment]]:
    """The legs of the circuits that stay in service, and the circuits that come down."""
    listed = list(assignments)
    raise_faults(type_faults(listed), InvalidPlanError)
    carried = [_carry(problem, one) for one in listed]
    legs = index_legs(problem, ((row, one) for row, one in enumerate(carried) if one is not None))
    return legs, [one for one, heir in zip(listed, carried, strict=True) if heir is None]


def carry_plan(problem: Problem, plan: Plan) -> tuple[Legs, list[Assignment]]:
    """The same, without naming the circuits of the demands that are plainly as they were."""
    earlier, legs = plan.problem, plan.legs
    first, count = np.zeros((2, len(earlier.demands)), np.int64)
    for old_index, old in enumerate(earlier.demands if _frame(earlier) == _frame(problem) else ()):
        index = problem.demand_index.get(old.id)
        if index is not None and _terms(problem.demands[index]) == _terms(old):
            first[old_index] = problem.circuits.first_of_demand[index]
            count[old_index] = problem.demands[index].count
    demand = earlier.circuits.demand[legs.circuit]
    number = legs.circuit - earlier.circuits.first_of_demand[demand]
    is_same = number < count[demand]
    others, teardowns = carry_assignments(problem, name_legs(earlier, legs.select(~is_same)))
    return legs._replace(circuit=first[demand] + number).select(is_same).joined(others), teardowns


def _frame(problem: Problem) -> tuple[object, ...]:
    return problem.ring.nodes, problem.ring.architecture, problem.vt_groups


def _terms(demand: Demand) -> tuple[object, ...]:
    return demand.source, demand.target, demand.slots, demand.route, demand.scatter


def _carry(problem: Problem, one: Assignment) -> Assignment | None:
    """The assignment as its demand now reads, or None if the circuit comes down."""
    index = problem.demand_index.get(one.demand_id)
    if index is None or one.circuit > problem.demands[index].count:
        return None
    demand, architecture = problem.demands[index], problem.ring.architecture
    if not one.legs:
        return one  # not a change of demand but a fault, which is reported
    ends = one.legs[0].source, one.legs[-1].target
    if ends == (demand.target, demand.source) and architecture is not Architecture.CLOCKWISE:
        one = one._replace(legs=tuple(map(_reversed, reversed(one.legs))))
    elif ends != (demand.source, demand.target):
        return None if set(ends) <= problem.ring.position.keys() else one  # likewise
    is_rerouted = demand.route is not None and demand.route is _OPPOSITE.get(one.legs[0].route)
    if architecture.is_blsr and is_rerouted:
        return None
    size = one.slots or len(one.legs[0].slots) or demand.slots
    return one if size == demand.slots else None


def _reversed(leg: AnyLeg) -> AnyLeg:
    return leg._replace(source=leg.target, target=leg.source, route=_OPPOSITE.get(leg.route))
