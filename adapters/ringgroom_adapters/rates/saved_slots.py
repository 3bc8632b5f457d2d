"""Makes a saved plan and its problem count the same slots.

A slot's size follows the smallest circuit, so one new E1 would otherwise change the size in slots
of every circuit in service, and each would count as new.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import islice

from ringgroom_adapters.rates.catalog import COLUMN, Family, Rate
from ringgroom_adapters.rates.division import Division
from ringgroom_adapters.rates.sizing import Sizer
from ringgroom_adapters.rates.slots import default_slot, is_smaller, slots_of, slots_within
from ringgroom_solver import Assignment, Fault, InvalidPlanError, ScatteredLeg
from ringgroom_solver.core import MAX_SLOTS
from ringgroom_solver.model import AnyLeg, Wording

_LAST_SLOT = 2**31  # so that a message holds it; a circuit that far out is refused later, by name


class _Kind(Wording):
    UNSAID = (
        "is not set, and the circuits' sizes leave open whether the slots are {one}s or {other}s; "
        "set its slot_rate to that of the plan's summary"
    )
    NO_PLACE = (
        "{circuit} cannot keep its place if each {old} is divided into {new} slots; "
        "keep <slot_rate> {old}"
    )


def work_out_slot(
    sizer: Sizer, assignments: Sequence[Assignment], *, is_earlier: bool
) -> Rate | None:
    """The slot of a plan that does not say: that in which its sizes are its demands'.

    A plan of this very problem can have only the slot that it gets, or that it got in release 0.1.
    A plan that `is_earlier` may have any. Raises `InvalidPlanError` if two are as likely.
    """
    size_of = dict(zip(sizer.ids, sizer.sizes, strict=True))
    held = Counter(
        (rate, one.slots)
        for one in assignments
        if (rate := sizer.rates.get(str(size_of.get(one.demand_id))))
    )
    rates = {rate for rate, _ in held}
    usual = sizer.usual_slot(rates if is_earlier else sizer.rates.values())
    if usual is None or not rates:  # any circuits that stay are sized in the line's usual slots
        return usual if any(one.demand_id in size_of for one in assignments) else None
    family = usual.family or Family.SONET
    others = [*slots_of(family), COLUMN] if is_earlier else [default_slot(family, rates)]
    votes = {
        slot: _votes(division, held)
        for slot in (usual, *others)
        if (division := sizer.division(slot.name, rates))
    }
    best = max(votes, key=votes.__getitem__, default=usual)
    if usual not in votes or votes[usual][0] == held.total() or not votes[best][0]:
        return usual
    for slot, (_, filling) in votes.items():
        if slot != best and filling >= max(votes[best][1], 1):
            message = _Kind.UNSAID(one=best.name, other=slot.name)
            raise InvalidPlanError([Fault("plan.granularity", message)])
    return best


def _votes(division: Division, held: Counter[tuple[Rate, int | None]]) -> tuple[int, int]:
    """How many circuits have the size that they would in such slots, and how many fill theirs."""
    assert division.slot is not None
    agreeing = filling = 0
    for (rate, size), count in held.items():
        if size in (None, division.slots_for(rate), division.slots_once_for(rate)):
            agreeing += count
            filling += count * (not is_smaller(rate, division.slot))
    return agreeing, filling


def finer_slot(sizer: Sizer, old: Rate, counts: Sequence[int]) -> Rate | None:
    """The slot to divide the `old` one into, if two or more circuits would otherwise waste some.

    A size or a line that is given in slots would change its meaning, so then there is none.
    """
    if sizer.counted or not all(line.line_rate for line in sizer.given.choices):
        return None
    new = sizer.usual_slot([*sizer.rates.values(), old])
    if new is None or (parts := slots_within(old.name, new.name)) < 2:
        return None
    coarse, fine = sizer.division(old.name), sizer.division(new.name)
    if not (coarse and fine):
        return None
    rates = sizer.rates.items()
    small = {text for text, rate in rates if fine.slots_for(rate) < coarse.slots_for(rate) * parts}
    circuits = sum(count for size, count in zip(sizer.sizes, counts, strict=True) if size in small)
    return new if circuits > 1 else None


def renumber(
    sizer: Sizer, assignments: Sequence[Assignment], old: Rate, new: Rate
) -> list[Assignment]:
    """The plan in finer slots. Each circuit stays where it is in the frame, and one that did not
    fill its slots shrinks. Raises `InvalidPlanError` for one that cannot stay."""
    parts = slots_within(old.name, new.name)
    coarse, fine = sizer.division(old.name), sizer.division(new.name)
    assert coarse is not None
    assert fine is not None
    sizes = {
        text: (coarse.slots_for(rate), coarse.slots_once_for(rate), fine.slots_for(rate))
        for text, rate in sizer.rates.items()
    }
    of_demand = {
        name: sizes.get(str(size)) for name, size in zip(sizer.ids, sizer.sizes, strict=True)
    }
    renumbered = []
    for one in assignments:
        size = one.slots and min(one.slots * parts, _LAST_SLOT)
        if (known := of_demand.get(one.demand_id)) and one.slots in (None, *known[:2]):
            size = known[2]
            is_aligned = all(leg.slots or (leg.slot - 1) * parts % size == 0 for leg in one.legs)
            if not is_aligned or size > (one.slots or known[0]) * parts:
                name = f"{one.demand_id}#{one.circuit}"
                message = _Kind.NO_PLACE(circuit=name, old=old.name, new=new.name)
                raise InvalidPlanError([Fault("plan.granularity", message)])
        legs = tuple(_renumbered(leg, parts, size) for leg in one.legs)
        renumbered.append(one._replace(legs=legs, slots=size))
    return renumbered


def _renumbered(leg: AnyLeg, parts: int, size: int | None) -> AnyLeg:
    if isinstance(leg, ScatteredLeg):
        slots = (_first(slot, parts) + part for slot in leg.slots for part in range(parts))
        return leg._replace(slots=tuple(islice(slots, min(size or MAX_SLOTS, MAX_SLOTS))))
    return leg._replace(slot=_first(leg.slot, parts))


def _first(slot: int, parts: int) -> int:
    return slot and min((slot - 1) * parts + 1, _LAST_SLOT)
