"""Placements by name, as callers write them, to and from arrays."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import groupby, pairwise
from operator import itemgetter
from typing import NamedTuple

from ringgroom_solver.core import Legs
from ringgroom_solver.model.errors import Fault, InvalidPlanError, raise_faults
from ringgroom_solver.model.kinds import Kind
from ringgroom_solver.model.messages import Message
from ringgroom_solver.model.problem import Problem
from ringgroom_solver.model.ring import Architecture, Demand, Ring, Route
from ringgroom_solver.model.validation import unknown_node

_ONE_WAY = [{route} for route in Route]


class Leg(NamedTuple):
    """A stretch of a circuit on one wavelength. Numbers are from 1; a UPSR has no `route`."""

    source: str
    target: str
    route: Route | None
    wavelength: int
    slot: int


class Assignment(NamedTuple):
    """Where circuit number `circuit`, from 1, of a demand runs, from source to target."""

    demand_id: str
    circuit: int
    legs: tuple[Leg, ...]
    slots: int | None = None  # the circuit's size, where it is known


class Adm(NamedTuple):
    """An add-drop multiplexer at a node, on a wavelength numbered from 1."""

    node: str
    wavelength: int


def name_adms(ring: Ring, legs: Legs) -> list[Adm]:
    wavelengths, nodes = (column.tolist() for column in legs.adms())
    return [Adm(ring.nodes[n], w + 1) for w, n in zip(wavelengths, nodes, strict=True)]


def name_legs(problem: Problem, legs: Legs) -> Iterator[Assignment]:
    """The assignments of legs that are `in_order`."""
    names, is_upsr = problem.ring.nodes, problem.ring.architecture is Architecture.UPSR
    forward, backward = (None, None) if is_upsr else (Route.CLOCKWISE, Route.COUNTERCLOCKWISE)
    demand_index = problem.circuits.demand[legs.circuit]
    number = legs.circuit - problem.circuits.first_of_demand[demand_index] + 1
    columns = (demand_index, number, legs.start, legs.end, legs.wavelength + 1, legs.slot + 1)
    rows = zip(*(column.tolist() for column in columns), strict=True)
    for (index, circuit), group in groupby(rows, itemgetter(0, 1)):
        demand, arcs = problem.demands[index], list(group)
        if names[arcs[0][2]] == demand.source:
            path = [Leg(names[a], names[b], forward, w, s) for _, _, a, b, w, s in arcs]
        else:
            path = [Leg(names[b], names[a], backward, w, s) for _, _, a, b, w, s in arcs[::-1]]
        yield Assignment(demand.id, circuit, tuple(path), demand.slots)


def index_legs(
    problem: Problem,
    assignments: Iterable[Assignment],
    skip: Callable[[Assignment], bool] = lambda _: False,
) -> Legs:
    """The legs of assignments. Raises `InvalidPlanError` for those that make no sense here."""
    rows: list[tuple[int, int, int, int, int]] = []
    wanted = ((row, one) for row, one in enumerate(assignments) if not skip(one))
    raise_faults(_collect_rows(problem, wanted, rows), InvalidPlanError)
    return Legs.from_rows(rows)


def _collect_rows(
    problem: Problem,
    assignments: Iterable[tuple[int, Assignment]],
    rows: list[tuple[int, int, int, int, int]],
) -> Iterator[Fault]:
    position, first_of_demand = problem.ring.position, problem.circuits.first_of_demand.tolist()
    seen: set[int] = set()
    for row, assignment in assignments:
        index = problem.demand_index.get(assignment.demand_id)
        if index is None:
            message = Kind.UNKNOWN_DEMAND(id=assignment.demand_id)
            yield Fault(f"plan.assignments[{row}].demand_id", message)
            continue
        circuit = first_of_demand[index] + assignment.circuit - 1
        complaint = _complaint(problem.ring, problem.demands[index], assignment)
        if complaint or circuit in seen:
            name = f"{assignment.demand_id}#{assignment.circuit}"
            yield Fault(f"plan.assignments[{row}]", (complaint or Kind.LISTED_TWICE)(circuit=name))
            continue
        seen.add(circuit)
        for source, target, route, wavelength, slot in assignment.legs:
            start, end = (target, source) if route is Route.COUNTERCLOCKWISE else (source, target)
            rows.append((circuit, position[start], position[end], wavelength - 1, slot - 1))


def _complaint(ring: Ring, demand: Demand, assignment: Assignment) -> Callable[..., Message] | None:
    legs = assignment.legs
    if not 1 <= assignment.circuit <= demand.count:
        return partial(Kind.UNKNOWN_CIRCUIT, count=demand.count)
    if assignment.slots not in (None, demand.slots):
        return partial(Kind.WRONG_SIZE, size=assignment.slots, needed=demand.slots)
    if not legs:
        return Kind.NO_LEGS
    for leg in legs:
        for node in (leg.source, leg.target):
            if node not in ring.position:
                return partial(Kind.OFF_THE_RING, node=unknown_node(node, ring.nodes))
    if (legs[0].source, legs[-1].target) != (demand.source, demand.target) or any(
        one.target != following.source for one, following in pairwise(legs)
    ):
        return partial(Kind.NO_PATH, source=demand.source, target=demand.target)
    routes = {leg.route for leg in legs}
    if ring.architecture is not Architecture.UPSR and routes not in _ONE_WAY:
        return Kind.MIXED_ROUTES
    return None
