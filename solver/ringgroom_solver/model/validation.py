"""What makes a problem valid."""

from collections.abc import Iterable, Iterator, Sequence
from difflib import get_close_matches
from numbers import Integral

from ringgroom_solver.core import MAX_CIRCUITS, MAX_NAME_LENGTH, MAX_NODES, MAX_SLOTS
from ringgroom_solver.model.errors import Fault, bad_value
from ringgroom_solver.model.kinds import Kind
from ringgroom_solver.model.messages import Message
from ringgroom_solver.model.ring import Architecture, Demand, Ring, Route


def problem_faults(
    ring: Ring, demands: Sequence[Demand], slots: int, allow_splitting: bool
) -> Iterator[Fault]:
    if excess := list(size_faults(len(ring.nodes), max(len(demands), _circuit_count(demands)))):
        yield from excess
        return
    yield from _ring_faults(ring)
    yield from slot_faults(slots)
    if allow_splitting and ring.architecture is Architecture.UPSR:
        yield Fault("allow_splitting", Kind.UPSR_CANNOT_SPLIT())
    first_use: dict[str, int] = {}
    for index, demand in enumerate(demands):
        if (first := first_use.setdefault(demand.id, index)) != index:
            yield Fault(f"demands[{index}].id", Kind.REPEATED_ID(id=demand.id, first=first))
        for field, message in _demand_faults(demand, ring, slots):
            yield Fault(f"demands[{index}].{field}", message)


def size_faults(nodes: int, circuits: int) -> Iterator[Fault]:
    """The limits that a reader can check before it builds anything."""
    if nodes > MAX_NODES:
        yield Fault("ring.nodes", Kind.TOO_MANY(count=nodes, things="nodes", limit=MAX_NODES))
    if circuits > MAX_CIRCUITS:
        yield Fault("demands", Kind.TOO_MANY(count=circuits, things="circuits", limit=MAX_CIRCUITS))


def slot_faults(slots: int, field: str = "slots_per_wavelength") -> Iterator[Fault]:
    if not _is_whole(slots, least=1) or slots > MAX_SLOTS:
        yield bad_value(field, slots, f"a whole number from 1 to {MAX_SLOTS:,}")


def unknown_node(name: str, nodes: Iterable[str]) -> Message:
    """Say that `name` is not on the ring, and suggest a name that is, if one is near."""
    folded = {node[:MAX_NAME_LENGTH].casefold(): node for node in nodes}
    for nearest in get_close_matches(name[:MAX_NAME_LENGTH].casefold(), folded, n=1):
        return Kind.MISSPELT_NODE(name=name, nearest=folded[nearest])
    return Kind.UNKNOWN_NODE(name=name)


def _is_whole(number: object, least: int) -> bool:
    return isinstance(number, (int, Integral)) and int(number) >= least


def _circuit_count(demands: Sequence[Demand]) -> int:
    return sum(max(demand.count, 0) for demand in demands)


def _ring_faults(ring: Ring) -> Iterator[Fault]:
    if len(ring.nodes) < 2:
        yield Fault("ring.nodes", Kind.TOO_FEW_NODES())
    for index, node in enumerate(ring.nodes):
        if not 1 <= len(node) <= MAX_NAME_LENGTH:
            yield Fault(f"ring.nodes[{index}]", Kind.BAD_NAME(what="a name", limit=MAX_NAME_LENGTH))
        elif node in ring.nodes[:index]:
            yield Fault(f"ring.nodes[{index}]", Kind.REPEATED_NAME(name=node, thing="node"))
    for field in ("max_wavelengths", "max_adms_per_wavelength"):
        limit = getattr(ring, field)
        if limit is not None and not _is_whole(limit, least=1):
            yield bad_value(f"ring.{field}", limit, "a whole number from 1, or None")


def _demand_faults(demand: Demand, ring: Ring, slots: int) -> Iterator[tuple[str, str]]:
    if not 1 <= len(demand.id) <= MAX_NAME_LENGTH:
        yield "id", Kind.BAD_NAME(what="an id", limit=MAX_NAME_LENGTH)
    if demand.source not in ring.position:
        yield "source", unknown_node(demand.source, ring.nodes)
    if demand.target not in ring.position:
        yield "target", unknown_node(demand.target, ring.nodes)
    elif demand.source == demand.target:
        yield "target", Kind.SAME_ENDS(node=demand.target)
    if not _is_whole(demand.count, least=0):
        yield bad_value("count", demand.count, "a whole number, 0 or more")
    if not _is_whole(demand.slots, least=1):
        yield "slots", Kind.NO_SIZE(value=demand.slots)
    elif demand.slots > slots >= 1:
        yield "slots", Kind.LARGER_THAN_LINE(size=demand.slots, slots=slots)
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
