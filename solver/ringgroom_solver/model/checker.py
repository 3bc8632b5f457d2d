"""The rules of a valid plan. Its cost grows with the legs, not with the slots that they hold."""

from collections.abc import Iterator

import numpy as np

from ringgroom_solver.core import Flags, Ints, Legs, run_starts
from ringgroom_solver.model.errors import Fault
from ringgroom_solver.model.kinds import Kind
from ringgroom_solver.model.paths import left_out
from ringgroom_solver.model.problem import Problem
from ringgroom_solver.model.ring import Architecture


def missing_circuits(problem: Problem, legs: Legs) -> Iterator[Fault]:
    yield from _name(problem, left_out(problem, legs), Kind.MISSING)


def broken_rules(problem: Problem, legs: Legs) -> Iterator[Fault]:
    """Every rule that the legs break, other than leaving circuits out. They must be `in_order`."""
    if not len(legs.circuit):
        return
    yield from _path_faults(problem, legs)
    yield from _position_faults(problem, legs)
    yield from _clashes(problem, legs)
    yield from _crowded_wavelengths(problem, legs)


def _name(problem: Problem, circuits: Ints, kind: Kind, **values: object) -> Iterator[Fault]:
    for circuit in dict.fromkeys(circuits.tolist()):
        yield Fault("plan", kind(circuit=problem.circuit_name(circuit), **values))


def _path_faults(problem: Problem, legs: Legs) -> Iterator[Fault]:
    circuits, nodes = problem.circuits, len(problem.ring.nodes)
    is_first = run_starts(legs.circuit)
    first, last = np.flatnonzero(is_first), np.flatnonzero(np.roll(is_first, -1))
    circuit, start, end = legs.circuit[first], legs.start[first], legs.end[last]
    if not problem.allow_splitting:
        yield from _name(problem, circuit[first != last], Kind.SPLIT)

    length = (legs.end - legs.start) % nodes
    off_ring = (np.minimum(legs.start, legs.end) < 0) | (np.maximum(legs.start, legs.end) >= nodes)
    disjoint = ~is_first & (legs.start != np.roll(legs.end, 1))
    broken = np.logical_or.reduceat(disjoint | off_ring | (length == 0), first)
    broken |= np.add.reduceat(length, first) >= nodes
    forward = (start == circuits.start[circuit]) & (end == circuits.end[circuit])
    backward = (start == circuits.end[circuit]) & (end == circuits.start[circuit])
    broken |= ~forward & ~backward
    yield from _name(problem, circuit[broken], Kind.BROKEN_PATH)
    wrong_way = ~broken & backward & ~circuits.either_arc[circuit]
    yield from _name(problem, circuit[wrong_way], Kind.WRONG_WAY)


def _position_faults(problem: Problem, legs: Legs) -> Iterator[Fault]:
    size, slots = problem.circuits.size[legs.circuit], problem.slots_per_wavelength
    limit = problem.ring.max_wavelengths
    rules: list[tuple[Flags, Kind]] = [
        (legs.wavelength < 0, Kind.WAVELENGTH_BELOW_ONE),
        ((legs.slot < 0) | (legs.slot + size > slots), Kind.OFF_THE_LINE),
        (legs.slot % size != 0, Kind.MISALIGNED),
    ]
    if limit is not None:
        rules.append((legs.wavelength >= limit, Kind.WAVELENGTH_ABOVE_LIMIT))
    for breaks, kind in rules:
        yield from _name(problem, legs.circuit[breaks], kind, slots=slots, limit=limit)


def _clashes(problem: Problem, legs: Legs) -> Iterator[Fault]:
    ring = problem.ring
    nodes, is_upsr = len(ring.nodes), ring.architecture is Architecture.UPSR
    legs = legs.select(np.lexsort((legs.slot, legs.wavelength)))
    past_slot = legs.slot + problem.circuits.size[legs.circuit]
    past_node = np.where(legs.end > legs.start, legs.end, legs.end + nodes)
    reported: set[tuple[int, int]] = set()
    for span in range(1 if is_upsr else nodes):
        covers = ((legs.start <= span) & (span < past_node)) | (span + nodes < past_node)
        rows = np.flatnonzero(covers | is_upsr)
        # In slot order, if any two legs on a span overlap then two neighbours do.
        lower, upper = rows[:-1], rows[1:]
        same_wavelength = legs.wavelength[lower] == legs.wavelength[upper]
        for index in np.flatnonzero(same_wavelength & (past_slot[lower] > legs.slot[upper])):
            row = upper[index]
            pair = int(legs.circuit[lower[index]]), int(legs.circuit[row])
            if pair not in reported:
                reported.add(pair)
                yield from _name(
                    problem,
                    legs.circuit[[lower[index]]],
                    Kind.CLASH if is_upsr else Kind.CLASH_ON_SPAN,
                    other=problem.circuit_name(pair[1]),
                    wavelength=int(legs.wavelength[row]) + 1,
                    slot=int(legs.slot[row]) + 1,
                    span=ring.span_name(span),
                )


def _crowded_wavelengths(problem: Problem, legs: Legs) -> Iterator[Fault]:
    limit = problem.ring.max_adms_per_wavelength
    if limit is None:
        return
    wavelengths, adms = np.unique(legs.adms()[0], return_counts=True)
    for wavelength, count in zip(wavelengths[adms > limit], adms[adms > limit], strict=True):
        circuits = legs.circuit[legs.wavelength == wavelength].tolist()
        names = ", ".join(map(problem.circuit_name, circuits[:5])) + ", ..." * (len(circuits) > 5)
        yield Fault(
            "plan",
            Kind.CROWDED_WAVELENGTH(
                wavelength=int(wavelength) + 1, adms=int(count), limit=limit, names=names
            ),
        )
