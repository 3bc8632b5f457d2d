"""What makes a problem valid, and the stated limits on its size."""

from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from numbers import Integral

from ringgroom_solver.errors import Fault
from ringgroom_solver.ring import Architecture, Demand, Ring, Route

MAX_NODES = 64  # a set of nodes or spans is one machine word
MAX_CIRCUITS = 200_000
MAX_SLOTS = 21_504  # VT1.5s in an OC-768
MAX_NAME_LENGTH = 256


def problem_faults(
    ring: Ring, demands: Sequence[Demand], slots: int, allow_splitting: bool
) -> Iterator[Fault]:
    if excess := list(size_faults(len(ring.nodes), max(len(demands), _circuit_count(demands)))):
        yield from excess
        return
    yield from _ring_faults(ring)
    yield from slot_faults(slots)
    if allow_splitting and ring.architecture is Architecture.UPSR:
        yield Fault("allow_splitting", "a UPSR cannot split circuits; turn it off")
    first_use: dict[str, int] = {}
    for index, demand in enumerate(demands):
        if (first := first_use.setdefault(demand.id, index)) != index:
            message = f"{quote(demand.id)} is also the id of demands[{first}]; make ids unique"
            yield Fault(f"demands[{index}].id", message)
        for field, message in _demand_faults(demand, ring, slots):
            yield Fault(f"demands[{index}].{field}", message)


def size_faults(nodes: int, circuits: int) -> Iterator[Fault]:
    """The limits that a reader can check before it builds anything."""
    if nodes > MAX_NODES:
        yield Fault("ring.nodes", f"has {nodes:,} nodes; the limit is {MAX_NODES}")
    if circuits > MAX_CIRCUITS:
        yield Fault("demands", f"has {circuits:,} circuits; the limit is {MAX_CIRCUITS:,}")


def slot_faults(slots: int, field: str = "slots_per_wavelength") -> Iterator[Fault]:
    if not _is_whole(slots, least=1) or slots > MAX_SLOTS:
        yield Fault(field, f"is {slots}; use a whole number from 1 to {MAX_SLOTS:,}")


def unknown_node(name: str, ring: Ring) -> str:
    """Say that `name` is not on the ring, and suggest the nearest name that is."""
    folded = {node[:MAX_NAME_LENGTH].casefold(): node for node in ring.nodes}
    nearest = get_close_matches(name[:MAX_NAME_LENGTH].casefold(), folded, n=1, cutoff=0)
    hint = f"; the nearest name is {quote(folded[nearest[0]])}" if nearest else ""
    return f"{quote(name)} is not a node of the ring{hint}"


def quote(text: str) -> str:
    """A caller's text, made safe and short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def _is_whole(number: object, least: int) -> bool:
    return isinstance(number, (int, Integral)) and int(number) >= least


def _circuit_count(demands: Sequence[Demand]) -> int:
    return sum(max(demand.count, 0) for demand in demands)


def _ring_faults(ring: Ring) -> Iterator[Fault]:
    if len(ring.nodes) < 2:
        yield Fault("ring.nodes", "name at least two nodes, in clockwise order")
    for index, node in enumerate(ring.nodes):
        if not 1 <= len(node) <= MAX_NAME_LENGTH:
            yield Fault(f"ring.nodes[{index}]", f"give a name of 1 to {MAX_NAME_LENGTH} characters")
        elif node in ring.nodes[:index]:
            yield Fault(f"ring.nodes[{index}]", f"{quote(node)} is repeated; name each node once")
    for field in ("max_wavelengths", "max_adms_per_wavelength"):
        limit = getattr(ring, field)
        if limit is not None and not _is_whole(limit, least=1):
            yield Fault(f"ring.{field}", f"is {limit}; use a whole number from 1, or None")


def _demand_faults(demand: Demand, ring: Ring, slots: int) -> Iterator[tuple[str, str]]:
    if not 1 <= len(demand.id) <= MAX_NAME_LENGTH:
        yield "id", f"give an id of 1 to {MAX_NAME_LENGTH} characters"
    if demand.source not in ring.position:
        yield "source", unknown_node(demand.source, ring)
    if demand.target not in ring.position:
        yield "target", unknown_node(demand.target, ring)
    elif demand.source == demand.target:
        yield "target", f"both ends are {quote(demand.target)}; a circuit joins two nodes"
    if not _is_whole(demand.count, least=0):
        yield "count", f"is {demand.count}; use a whole number, 0 or more"
    if not _is_whole(demand.slots, least=1):
        yield "slots", f"is {demand.slots}; a circuit takes a whole number of slots, at least one"
    elif demand.slots > slots >= 1:
        yield (
            "slots",
            f"a circuit of {demand.slots} slots is larger than the line's {slots} working slots; "
            "use a faster line or smaller circuits",
        )
    if demand.route is None:
        return
    if not isinstance(demand.route, Route):
        yield "route", f"is {quote(str(demand.route))}; use a member of Route, or None"
    elif not _allows(ring.architecture, demand.route):
        yield "route", "only a BLSR has a choice of route; leave it unset"


def _allows(architecture: Architecture, route: Route) -> bool:
    if architecture is Architecture.CLOCKWISE:
        return route is Route.CLOCKWISE
    return architecture.is_blsr
