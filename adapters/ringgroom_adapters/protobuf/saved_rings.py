"""Holds the ring and the lines that a saved plan was made for against its problem's.

A difference is refused where a live circuit's place would change its meaning. Any other gets a
warning with both values.
"""

from collections.abc import Collection, Iterator, Sequence

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.channels import Grid
from ringgroom_adapters.protobuf.fields import ARCHITECTURES, gather
from ringgroom_adapters.protobuf.problems import read_grid
from ringgroom_solver import Fault
from ringgroom_solver.core import MAX_NODES
from ringgroom_solver.model import FieldName, Message, Wording, quote, some_of


class _Kind(Wording):
    HARMLESS = "The plan was made with {field} {old}, and this problem has {new}.{risk}"
    HARMFUL = (
        "was planned with {field} {old}, and this problem has {new}, which would {harm}; "
        "keep to the plan's"
    )
    FREED_SLOTS = (
        "The plan was made with reserved slots on wavelength {numbers} that <reservations> now "
        "leaves free."
    )


def ring_faults(saved: pb.Ring, ring: pb.Ring, wavelengths: Collection[int]) -> Iterator[Fault]:
    """`wavelengths` are those that carry a circuit."""
    if not wavelengths:
        return
    is_upsr = [one.architecture == pb.ARCHITECTURE_UPSR for one in (saved, ring)]
    if saved.architecture and is_upsr[0] != is_upsr[1]:
        harm = "change the spans that each circuit holds"
        yield _harmful("architecture", _architecture(saved), _architecture(ring), harm)
    elif not is_upsr[1] and not _in_same_order(saved.nodes[: MAX_NODES + 1], ring.nodes):
        yield _harmful("nodes", _nodes(saved), _nodes(ring), "put circuits on other spans")
    faults: list[Fault] = []
    with gather(faults, "plan.ring.grid"):
        old, new = read_grid(saved), read_grid(ring)
        if saved.HasField("grid") and ring.HasField("grid") and _renames(old, new, wavelengths):
            yield _harmful("grid", _grid(old), _grid(new), "rename channels that are lit")
    yield from faults


def ring_warnings(saved: pb.Ring, ring: pb.Ring, parts: int) -> Iterator[Message]:
    """Of a ring that has no `ring_faults`. Each saved slot is `parts` of the problem's."""
    if saved.architecture not in (pb.ARCHITECTURE_UNSPECIFIED, ring.architecture):
        was_halved = saved.architecture == pb.ARCHITECTURE_BLSR2
        risk = " On a two-fibre ring, new circuits may land on protection slots." * was_halved
        yield harmless("architecture", _architecture(saved), _architecture(ring), risk)
    if saved.nodes and set(saved.nodes) != set(ring.nodes):
        yield harmless("nodes", _nodes(saved), _nodes(ring))
    for field in ("max_wavelengths", "max_adms_per_wavelength"):
        if (limit := getattr(saved, field)) not in (0, getattr(ring, field)):
            unset = "no limit" if field == "max_wavelengths" else "the default"
            yield harmless(field, str(limit), str(getattr(ring, field) or unset))
    if (old := _grid(read_grid(saved))) != (new := _grid(read_grid(ring))):
        yield harmless("grid", old, new)
    if numbers := sorted(set(_freed(saved, ring, parts))):
        yield _Kind.FREED_SLOTS(numbers=some_of(list(map(str, numbers))))


def harmless(field: str, old: str, new: str, risk: str = "") -> Message:
    return _Kind.HARMLESS(field=FieldName(field), old=old, new=new, risk=risk)


def _harmful(field: str, old: str, new: str, harm: str) -> Fault:
    message = _Kind.HARMFUL(field=FieldName(field), old=old, new=new, harm=harm)
    return Fault(f"plan.ring.{field}", message)


def _in_same_order(old: Sequence[str], new: Sequence[str]) -> bool:
    """Whether the nodes that both have go round alike, wherever each list starts."""
    before, after = [one for one in old if one in new], [one for one in new if one in old]
    return not before or any(before == after[at:] + after[:at] for at in range(len(after)))


def _renames(old: Grid, new: Grid, wavelengths: Collection[int]) -> bool:
    return any(old.channel(number) not in (None, new.channel(number)) for number in wavelengths)


def _freed(saved: pb.Ring, ring: pb.Ring, parts: int) -> Iterator[int]:
    """The wavelengths on which something was reserved and no longer is."""
    now = {(one.wavelength, slot) for one in ring.reservations for slot in one.slots or [0]}
    for one in saved.reservations:
        firsts = ((slot - 1) * parts + 1 for slot in one.slots)
        is_kept = one.slots and all((one.wavelength, slot) in now for slot in firsts)
        if not is_kept and (one.wavelength, 0) not in now:
            yield one.wavelength


def _architecture(ring: pb.Ring) -> str:
    known = ARCHITECTURES.get(ring.architecture)
    return known.value if known else str(ring.architecture)


def _nodes(ring: pb.Ring) -> str:
    return some_of([quote(node) for node in ring.nodes[: MAX_NODES + 1]], MAX_NODES)


def _grid(grid: Grid) -> str:
    first = grid.channel(1)
    assert first is not None
    return f"{grid.name} from channel {first.number:g}"
