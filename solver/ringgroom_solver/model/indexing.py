"""From placements by name to arrays, with the faults of those that make no sense."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import TypeAlias

from ringgroom_solver.core import MAX_NAME_LENGTH, MAX_WAVELENGTH, LegRow, Legs
from ringgroom_solver.model.assignments import Assignment, Leg, ScatteredLeg
from ringgroom_solver.model.equipment import Wavelength
from ringgroom_solver.model.errors import Fault, InvalidPlanError, bad_value, is_whole, raise_faults
from ringgroom_solver.model.kinds import Kind
from ringgroom_solver.model.messages import Message, quote
from ringgroom_solver.model.problem import Problem
from ringgroom_solver.model.ring import Architecture, Demand, Ring, Route
from ringgroom_solver.model.validation import is_name, unknown_node

_ONE_WAY = [{route} for route in Route]
_Complaint: TypeAlias = Callable[..., Message]  # lacks only the circuit's name
_HUGE = 2**40  # a number that is merely too large is left to the checker


def index_legs(problem: Problem, assignments: Iterable[tuple[int, Assignment]]) -> Legs:
    """The legs of numbered assignments with no `type_faults`. Raises `InvalidPlanError`."""
    rows: list[LegRow] = []
    raise_faults(_collect_rows(problem, assignments, rows), InvalidPlanError)
    return Legs.from_rows(rows)


def type_faults(assignments: Iterable[Assignment]) -> Iterator[Fault]:
    for row, one in enumerate(assignments):
        if not _is_plainly_typed(one):
            for field, message in _type_faults(one):
                yield Fault(f"plan.assignments[{row}]{field}", message)


def _is_plainly_typed(one: Assignment) -> bool:
    """A quick way past the usual case."""
    if type(one) is not Assignment or type(one.legs) is not tuple or len(one.legs) != 1:
        return False
    leg = one.legs[0]
    return (
        type(leg) is Leg
        and type(leg.wavelength) is type(leg.slot) is type(one.circuit) is int
        and type(leg.source) is type(leg.target) is type(one.demand_id) is str
        and (leg.route is None or type(leg.route) is Route)
        and (one.slots is None or type(one.slots) is int)
        and abs(leg.wavelength) + abs(leg.slot) < _HUGE
    )


def _type_faults(one: Assignment) -> Iterator[Fault]:
    if not isinstance(one, Assignment) or not isinstance(one.legs, Sequence):
        yield bad_value("", one, "an Assignment, with a tuple of legs")
        return
    texts, numbers = [(".demand_id", one.demand_id)], [(".circuit", one.circuit)]
    numbers.append((".slots", 0 if one.slots is None else one.slots))
    for index, leg in enumerate(one.legs):
        field = f".legs[{index}]"
        if isinstance(leg, Leg):
            numbers.append((f"{field}.slot", leg.slot))
        elif isinstance(leg, ScatteredLeg) and isinstance(leg.slots, Sequence) and leg.slots:
            numbers += [(f"{field}.slots", slot) for slot in leg.slots]
        else:
            yield bad_value(field, leg, "a Leg, or a ScatteredLeg with its slots")
            continue
        texts += [(f"{field}.source", leg.source), (f"{field}.target", leg.target)]
        numbers.append((f"{field}.wavelength", leg.wavelength))
        if not isinstance(leg.route, Hashable):
            yield bad_value(f"{field}.route", leg.route, "a member of Route, or None")
    yield from (bad_value(f, text, "a string") for f, text in texts if not isinstance(text, str))
    for field, number in numbers:
        if not is_whole(number, -_HUGE, _HUGE):
            yield bad_value(field, number, f"a whole number from 1 to {MAX_WAVELENGTH:,}")


def _collect_rows(
    problem: Problem,
    assignments: Iterable[tuple[int, Assignment]],
    rows: list[LegRow],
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
        demand = problem.demands[index]
        complaint = _complaint(problem.ring, demand, assignment)
        complaint = complaint or _slot_complaint(problem, demand, assignment)
        if complaint or circuit in seen:
            name = f"{assignment.demand_id}#{assignment.circuit}"
            yield Fault(f"plan.assignments[{row}]", (complaint or Kind.LISTED_TWICE)(circuit=name))
            continue
        seen.add(circuit)
        for leg in assignment.legs:
            source, target, route, wavelength, _ = leg
            start, end = (target, source) if route is Route.COUNTERCLOCKWISE else (source, target)
            slots = leg.slots if demand.scatter else ()
            if not slots and (demand.scatter or problem.vt_groups):
                slots = (problem.circuits.shape(circuit).strands_at(leg.slot - 1) + 1).tolist()
            for slot in slots or (leg.slot,):
                rows.append((circuit, position[start], position[end], wavelength - 1, slot - 1))


def _complaint(ring: Ring, demand: Demand, assignment: Assignment) -> _Complaint | None:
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


def _slot_complaint(problem: Problem, demand: Demand, assignment: Assignment) -> _Complaint | None:
    """A demand without `scatter` may list its slots too, if they are a block."""
    for leg in assignment.legs:
        if leg.slots and len(leg.slots) != demand.slots:
            return partial(Kind.WRONG_SIZE, size=len(leg.slots), needed=demand.slots)
        if leg.slots and any(one >= following for one, following in pairwise(leg.slots)):
            return Kind.SLOTS_NOT_RISING
        if leg.slots and not demand.scatter and leg.slots[-1] - leg.slot >= demand.slots:
            return Kind.NEEDS_SCATTER
        if problem.vt_groups and (leg.slot - 1) % demand.slots:
            return Kind.MISALIGNED
    return None


def line_indexes(
    problem: Problem, labels: Iterable[Wavelength], needed: Iterable[int]
) -> dict[int, int]:
    """The line of each needed wavelength, by its number from 1. Raises `InvalidPlanError`."""
    index, lines = {line.name: at for at, line in enumerate(problem.lines)}, {}
    faults, needed = [], set(needed)
    named: dict[str, int] = {}
    for row, label in enumerate(labels):
        field = f"plan.wavelengths[{row}]"
        if not isinstance(label, Wavelength):
            faults.append(bad_value(field, label, "a Wavelength"))
        elif not is_whole(label.number, 1, MAX_WAVELENGTH):
            faults.append(bad_value(f"{field}.number", label.number, "a whole number from 1"))
        elif any(text != "" and not is_name(text) for text in label[1:]):
            faults.append(Fault(field, Kind.BAD_NAME(what="names", limit=MAX_NAME_LENGTH)))
        elif label.number in lines:
            faults.append(Fault(field, Kind.REPEATED_NAME(name=label.number, thing="wavelength")))
        elif label.name and (other := named.setdefault(label.name, label.number)) != label.number:
            faults.append(Fault(f"{field}.name", Kind.SHARED_NAME(name=label.name, other=other)))
        elif label.line and index and label.line not in index and label.number in needed:
            faults.append(bad_value(f"{field}.line", label.line, " or ".join(map(quote, index))))
        else:
            lines[label.number] = index.get(label.line)
    raise_faults(faults, InvalidPlanError)
    if len(index) < 2:
        return dict.fromkeys(needed if index else (), 0)
    unlined = sorted(number for number in needed if lines.get(number) is None)
    raise_faults(
        (Fault("plan.wavelengths", Kind.NO_LINE(wavelength=one)) for one in unlined),
        InvalidPlanError,
    )
    return {number: line for number, line in lines.items() if line is not None and number in needed}
