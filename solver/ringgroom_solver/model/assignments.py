"""Placements by name, as callers write them."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple, TypeAlias

from ringgroom_solver.core import Legs, Shape
from ringgroom_solver.model.equipment import Adm, Wavelength
from ringgroom_solver.model.problem import Problem
from ringgroom_solver.model.ring import Architecture, Ring, Route


class Leg(NamedTuple):
    """A stretch of a circuit on one wavelength. Numbers are from 1; a UPSR has no `route`."""

    source: str
    target: str
    route: Route | None
    wavelength: int
    slot: int

    @property
    def slots(self) -> tuple[int, ...]:
        """Empty: only a `ScatteredLeg` lists its slots."""
        return ()


class ScatteredLeg(NamedTuple):
    """A leg of a demand with `scatter`, which lists all its slots, rising."""

    source: str
    target: str
    route: Route | None
    wavelength: int
    slots: tuple[int, ...]

    @property
    def slot(self) -> int:
        return self.slots[0]


AnyLeg: TypeAlias = Leg | ScatteredLeg


class Assignment(NamedTuple):
    """Where circuit number `circuit`, from 1, of a demand runs, from source to target."""

    demand_id: str
    circuit: int
    legs: tuple[AnyLeg, ...]
    slots: int | None = None  # the circuit's size, where it is known


def adms_of(legs: Iterable[AnyLeg]) -> set[Adm]:
    return {Adm(node, leg.wavelength) for leg in legs for node in (leg.source, leg.target)}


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
        path: list[AnyLeg]
        if names[arcs[0][2]] == demand.source:
            path = [Leg(names[a], names[b], forward, w, s) for _, _, a, b, w, s in arcs]
        else:
            path = [Leg(names[b], names[a], backward, w, s) for _, _, a, b, w, s in arcs[::-1]]
        if demand.scatter or problem.vt_groups:
            shape = problem.circuits.shape(problem.circuits.first_of_demand[index])
            path = list(_join_strands(path, shape, demand.scatter))
        yield Assignment(demand.id, circuit, tuple(path), demand.slots)


def _join_strands(strands: list[AnyLeg], shape: Shape, lists_slots: bool) -> Iterator[AnyLeg]:
    for (source, target, route, wavelength), group in groupby(strands, lambda strand: strand[:4]):
        slots = tuple(sorted(strand.slot for strand in group))
        if lists_slots:
            yield ScatteredLeg(source, target, route, wavelength, slots)
        else:
            yield Leg(source, target, route, wavelength, shape.block_at(slots[0] - 1) + 1)


def labels_of(
    problem: Problem, numbers: Iterable[int], lines: Mapping[int, int], named: Iterable[Wavelength]
) -> tuple[Wavelength, ...]:
    """Those of these wavelengths that have a line, or a name in `named`."""
    names = {label.number: label.name for label in named if label.name}
    return tuple(
        Wavelength(one, problem.lines[lines[one]].name if one in lines else "", names.get(one, ""))
        for one in numbers
        if one in lines or one in names
    )
