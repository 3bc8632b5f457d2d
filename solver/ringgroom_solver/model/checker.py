"""The rules of a valid plan. Its cost grows with the legs, not with the slots that they hold."""

from collections.abc import Iterator, Mapping

import numpy as np

from ringgroom_solver.core import (
    GROUP_SLOTS,
    INTERLEAVED,
    VT15_SLOTS,
    Flags,
    Ints,
    Legs,
    distinct,
    run_starts,
)
from ringgroom_solver.model.errors import Fault
from ringgroom_solver.model.kinds import Kind
from ringgroom_solver.model.paths import first_strands, left_out
from ringgroom_solver.model.problem import Problem
from ringgroom_solver.model.ring import Architecture


def missing_circuits(problem: Problem, legs: Legs) -> Iterator[Fault]:
    yield from _name(problem, left_out(problem, legs), Kind.MISSING)


def broken_rules(problem: Problem, legs: Legs, lines: Mapping[int, int]) -> Iterator[Fault]:
    """Every rule that the legs break, other than leaving circuits out. They must be `in_order`.

    If the problem has lines, `lines` holds the index of each wavelength's, by its number from 1.
    """
    if not len(legs.circuit):
        return
    if problem.has_strands:
        is_first = first_strands(problem, legs)
        yield from _strand_faults(problem, legs, is_first)
        yield from _path_faults(problem, legs.select(is_first))
    else:
        yield from _path_faults(problem, legs)
    yield from _position_faults(problem, legs, lines)
    yield from _reservation_faults(problem, legs)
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


def _strand_faults(problem: Problem, legs: Legs, is_first: Flags) -> Iterator[Fault]:
    circuits, circuit = problem.circuits, legs.circuit
    firsts, leg = np.flatnonzero(is_first), np.cumsum(is_first) - 1
    first = firsts[leg]
    broken = np.bincount(leg)[leg] * circuits.width[circuit] != circuits.size[circuit]
    broken |= (legs.end != legs.end[first]) | (legs.wavelength != legs.wavelength[first])
    in_column = legs.slot == legs.slot[first] + VT15_SLOTS * (np.arange(len(leg)) - first)
    in_column &= legs.slot[first] % GROUP_SLOTS < VT15_SLOTS
    broken |= (circuits.layout[circuit] == INTERLEAVED) & ~in_column
    yield from _name(problem, circuit[broken], Kind.BROKEN_STRANDS)


def _position_faults(problem: Problem, legs: Legs, lines: Mapping[int, int]) -> Iterator[Fault]:
    width = problem.circuits.width[legs.circuit]
    limit = problem.ring.last_wavelength
    rules: list[tuple[Flags, Kind]] = [
        (legs.wavelength < 0, Kind.WAVELENGTH_BELOW_ONE),
        (legs.slot % width != 0, Kind.MISALIGNED),
        (legs.wavelength >= limit, Kind.WAVELENGTH_ABOVE_LIMIT),
    ]
    for breaks, kind in rules:
        yield from _name(problem, legs.circuit[breaks], kind, limit=limit)
    slots = np.full_like(width, problem.slots_per_wavelength)
    if problem.lines:
        slots = problem.evaluator.line_slots[[lines[one + 1] for one in legs.wavelength.tolist()]]
    is_off = (legs.slot < 0) | (legs.slot + width > slots)
    for last in distinct(slots[is_off]).tolist():
        off = legs.circuit[is_off & (slots == last)]
        yield from _name(problem, off, Kind.OFF_THE_LINE, slots=last)


def _reservation_faults(problem: Problem, legs: Legs) -> Iterator[Fault]:
    if not problem.ring.reservations:
        return
    past = legs.slot + problem.circuits.width[legs.circuit]
    trespasses = problem.table.reserved_between(legs.wavelength, legs.slot, past) > 0
    trespasses |= np.isin(legs.wavelength, np.setdiff1d(problem.table.listed, problem.table.open))
    for wavelength in distinct(legs.wavelength[trespasses]).tolist():
        holders = legs.circuit[trespasses & (legs.wavelength == wavelength)]
        yield from _name(problem, holders, Kind.RESERVED, wavelength=wavelength + 1)


def _clashes(problem: Problem, legs: Legs) -> Iterator[Fault]:
    ring = problem.ring
    nodes, is_upsr = len(ring.nodes), ring.architecture is Architecture.UPSR
    legs = legs.select(np.lexsort((legs.slot, legs.wavelength)))
    past_slot = legs.slot + problem.circuits.width[legs.circuit]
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
                kind = Kind.CLASH if is_upsr else Kind.CLASH_ON_SPAN
                if problem.vt_groups and problem.circuits.size[list(pair)].prod() == GROUP_SLOTS:
                    kind = Kind.MIXED_GROUP
                yield from _name(
                    problem,
                    legs.circuit[[lower[index]]],
                    kind,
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
