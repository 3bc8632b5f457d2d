"""What makes lines, reservations and the slot rules valid, in a problem that is otherwise so."""

from collections.abc import Iterable, Iterator, Sequence

from ringgroom_solver.core import (
    GROUP_SLOTS,
    MAX_COST,
    MAX_LINES,
    MAX_NAME_LENGTH,
    MAX_RESERVED_SLOTS,
    MAX_SCATTERED_SLOTS,
    VT2_SLOTS,
    VT15_SLOTS,
)
from ringgroom_solver.model.equipment import Adm, Line, Reservation
from ringgroom_solver.model.errors import Fault, bad_value, is_whole
from ringgroom_solver.model.kinds import Kind
from ringgroom_solver.model.ring import Demand, Ring
from ringgroom_solver.model.validation import is_name, is_node, slot_faults, too_many, unknown_node

_PRICES = ("adm_price", "new_adm_price", "wavelength_price")


def line_faults(lines: Sequence[Line]) -> Iterator[Fault]:
    if len(lines) > MAX_LINES:
        yield from too_many("lines", len(lines), "lines", MAX_LINES)
        return
    names = []
    for index, line in enumerate(lines):
        field = f"lines[{index}]"
        if not isinstance(line, Line):
            yield bad_value(field, line, "a Line")
            continue
        if not is_name(line.name):
            yield Fault(f"{field}.name", Kind.BAD_NAME(what="a name", limit=MAX_NAME_LENGTH))
        elif line.name in names:
            yield Fault(f"{field}.name", Kind.REPEATED_NAME(name=line.name, thing="line"))
        names.append(line.name)
        yield from slot_faults(line.slots_per_wavelength, f"{field}.slots_per_wavelength")
        for name in _PRICES:
            if not is_whole(price := getattr(line, name), 0, MAX_COST):
                yield bad_value(f"{field}.{name}", price, f"a whole number from 0 to {MAX_COST:,}")


def overflow_faults(lines: Sequence[Line], ring: Ring, legs: int) -> Iterator[Fault]:
    """No plan of so many legs may cost more than a summary can say."""
    wavelengths = min(legs, ring.max_wavelengths or legs)
    adms = min(2 * legs, wavelengths * ring.most_adms)
    dearest = [max((int(getattr(line, name)) for line in lines), default=0) for name in _PRICES]
    cost = adms * (dearest[0] + dearest[1]) + wavelengths * dearest[2]
    if cost > MAX_COST:
        yield Fault("lines", Kind.PRICES_OVERFLOW(cost=cost, limit=MAX_COST))


def reservation_faults(ring: Ring, slots: int, vt_groups: bool) -> Iterator[Fault]:
    count, last = 0, ring.last_wavelength
    for index, one in enumerate(ring.reservations):
        field = f"ring.reservations[{index}]"
        if not isinstance(one, Reservation) or not isinstance(one.slots, tuple):
            yield bad_value(field, one, "a Reservation, with a list of slots")
            continue
        if (count := count + max(len(one.slots), 1)) > MAX_RESERVED_SLOTS:
            yield from too_many("ring.reservations", count, "slots or more", MAX_RESERVED_SLOTS)
            return
        if not is_whole(one.wavelength, 1, last):
            yield bad_value(f"{field}.wavelength", one.wavelength, f"a number from 1 to {last:,}")
        if strays := [slot for slot in one.slots if not is_whole(slot, 1, slots)]:
            yield Fault(f"{field}.slots", Kind.NO_SUCH_SLOT(slot=strays[0], slots=slots))
        elif vt_groups and not _are_whole_groups(one.slots):
            yield Fault(f"{field}.slots", Kind.PART_OF_A_GROUP())


def layout_faults(demands: Sequence[Demand], vt_groups: bool) -> Iterator[Fault]:
    scattered = sum(one.count * one.slots for one in demands if one.scatter)
    yield from too_many("demands", scattered, "scattered slots", MAX_SCATTERED_SLOTS)
    for index, demand in enumerate(demands if vt_groups else ()):
        if demand.scatter:
            yield Fault(f"demands[{index}].scatter", Kind.SCATTER_IN_GROUPS())
        elif demand.slots != VT2_SLOTS and demand.slots % VT15_SLOTS:
            yield bad_value(f"demands[{index}].slots", demand.slots, "4, or a multiple of 3")


def adm_faults(adms: Iterable[Adm], name: str, ring: Ring, may_be_whole: bool) -> Iterator[Fault]:
    last = ring.last_wavelength
    for index, adm in enumerate(adms):
        field = f"{name}[{index}]"
        if not isinstance(adm, Adm):
            yield bad_value(field, adm, "an Adm")
            continue
        if not is_node(adm.node, ring) and not (may_be_whole and adm.node == ""):
            yield Fault(f"{field}.node", unknown_node(adm.node, ring.nodes))
        if not is_whole(adm.wavelength, 1, last):
            yield bad_value(f"{field}.wavelength", adm.wavelength, f"a number from 1 to {last:,}")


def _are_whole_groups(slots: Sequence[int]) -> bool:
    return len(set(slots)) == GROUP_SLOTS * len({(slot - 1) // GROUP_SLOTS for slot in slots})
