"""What makes a problem valid."""

from collections.abc import Iterable, Iterator, Sequence
from difflib import get_close_matches

from ringgroom_solver.core import MAX_CIRCUITS, MAX_NAME_LENGTH, MAX_NODES, MAX_SLOTS
from ringgroom_solver.model.errors import Fault, bad_value, is_whole
from ringgroom_solver.model.kinds import Kind
from ringgroom_solver.model.messages import Message
from ringgroom_solver.model.ring import Architecture, Demand, Ring, Route


def problem_faults(
    ring: Ring, demands: Sequence[Demand], slots: int, allow_splitting: bool
) -> Iterator[Fault]:
    for index, demand in enumerate(demands):
        if not isinstance(demand, Demand):
            yield bad_value(f"demands[{index}]", demand, "a Demand")
            return
    if excess := list(size_faults(len(ring.nodes), max(len(demands), _circuit_count(demands)))):
        yield from excess
        return
    yield from _ring_faults(ring)
    if not all(isinstance(node, str) for node in ring.nodes):
        return
    yield from slot_faults(slots)
    if allow_splitting and ring.architecture is Architecture.UPSR:
        yield Fault("allow_splitting", Kind.UPSR_CANNOT_SPLIT())
    first_use: dict[str, int] = {}
    for index, demand in enumerate(demands):
        if is_name(demand.id) and (first := first_use.setdefault(demand.id, index)) != index:
            yield Fault(f"demands[{index}].id", Kind.REPEATED_ID(id=demand.id, first=first))
        for field, message in _demand_faults(demand, ring, slots):
            yield Fault(f"demands[{index}].{field}", message)


def size_faults(nodes: int, circuits: int) -> Iterator[Fault]:
    """The limits that a reader can check before it builds anything."""
    yield from too_many("ring.nodes", nodes, "nodes", MAX_NODES)
    yield from too_many("demands", circuits, "circuits", MAX_CIRCUITS)


def slot_faults(slots: int, field: str = "slots_per_wavelength") -> Iterator[Fault]:
    if not is_whole(slots, least=1) or slots > MAX_SLOTS:
        yield bad_value(field, slots, f"a whole number from 1 to {MAX_SLOTS:,}")


def unknown_node(name: str, nodes: Iterable[str]) -> Message:
    """Say that `name` is not on the ring, and suggest a name that is, if one is near."""
    folded = {node[:MAX_NAME_LENGTH].casefold(): node for node in nodes}
    for nearest in get_close_matches(str(name)[:MAX_NAME_LENGTH].casefold(), folded, n=1):
        return Kind.MISSPELT_NODE(name=name, nearest=folded[nearest])
    return Kind.UNKNOWN_NODE(name=name)


def is_name(text: object) -> bool:
    return isinstance(text, str) and 1 <= len(text) <= MAX_NAME_LENGTH


def is_node(name: object, ring: Ring) -> bool:
    return isinstance(name, str) and name in ring.position


def too_many(field: str, count: int, things: str, limit: int) -> Iterator[Fault]:
    if count > limit:
        yield Fault(field, Kind.TOO_MANY(count=count, things=things, limit=limit))


def _circuit_count(demands: Sequence[Demand]) -> int:
    return sum(demand.count for demand in demands if is_whole(demand.count))


def _ring_faults(ring: Ring) -> Iterator[Fault]:
    if len(ring.nodes) < 2:
        yield Fault("ring.nodes", Kind.TOO_FEW_NODES())
    for index, node in enumerate(ring.nodes):
        if not is_name(node):
            yield Fault(f"ring.nodes[{index}]", Kind.BAD_NAME(what="a name", limit=MAX_NAME_LENGTH))
        elif node in ring.nodes[:index]:
            yield Fault(f"ring.nodes[{index}]", Kind.REPEATED_NAME(name=node, thing="node"))
    for field in ("max_wavelengths", "max_adms_per_wavelength"):
        limit = getattr(ring, field)
        if limit is not None and not is_whole(limit, least=1):
            yield bad_value(f"ring.{field}", limit, "a whole number from 1, or None")


def _demand_faults(demand: Demand, ring: Ring, slots: int) -> Iterator[tuple[str, str]]:
    if not is_name(demand.id):
        yield "id", Kind.BAD_NAME(what="an id", limit=MAX_NAME_LENGTH)
    if not is_node(demand.source, ring):
        yield "source", unknown_node(demand.source, ring.nodes)
    if not is_node(demand.target, ring):
        yield "target", unknown_node(demand.target, ring.nodes)
    elif demand.source == demand.target:
        yield "target", Kind.SAME_ENDS(node=demand.target)
    if not is_whole(demand.count, least=0):
        yield bad_value("count", demand.count, "a whole number, 0 or more")
    if not is_whole(demand.slots, least=1):
        yield "slots", Kind.NO_SIZE(value=demand.slots)
    elif is_whole(slots, least=1) and demand.slots > slots:
        yield "slots", Kind.LARGER_THAN_LINE(size=demand.slots, slots=slots)
    if demand.route is not None or demand.pinned or demand.scatter:
        yield from _choice_faults(demand, ring)


def _choice_faults(demand: Demand, ring: Ring) -> Iterator[tuple[str, str]]:
    for field in ("pinned", "scatter"):
        if getattr(demand, field) not in (True, False, None):
            yield bad_value(field, getattr(demand, field), "True or False")
    if demand.route is None:
        return
    if not isinstance(demand.route, Route):
        yield bad_value("route", demand.route, "a member of Route, or None")
    elif not _allows(ring.architecture, demand.route):
        yield "route", Kind.NO_CHOICE_OF_ROUTE()


def _allows(architecture: Architecture, route: Route) -> bool:
    if architecture is Architecture.CLOCKWISE:
        return route is Route.CLOCKWISE
    return architecture.is_blsr
