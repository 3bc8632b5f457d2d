"""Where a problem's slots are stricter than the equipment's, or looser."""

from collections.abc import Iterator

from ringgroom_adapters.plurals import counted
from ringgroom_adapters.rates.catalog import COLUMN, PAYLOAD_KBPS, STS1, VT2, VT15, Family, Rate
from ringgroom_adapters.rates.sizing import Sizing
from ringgroom_adapters.rates.slots import default_slot, is_smaller, is_undivided, slots_taken
from ringgroom_solver import Architecture, Demand, Problem
from ringgroom_solver.model import Message, Wording, quote, some_of

_PROOF = "The bound holds only under that rule."


class _Kind(Wording):
    OTN_BLOCKS = (
        "OTN lets a circuit hold any tributary slots, and other ones on each hop, but here it "
        f"holds the same adjacent, aligned ones all the way. {_PROOF} Lift it with <scatter>."
    )
    GROUP_BLOCKS = (
        "Virtual concatenation lets the members of {rates} hold any slots, but here they are "
        f"adjacent and aligned. {_PROOF} {{remedy}}"
    )
    SCATTER = "Lift it with <scatter>."
    COUNT_MEMBERS = "To lift it, give a count of the members' own rate."
    CUT_CONTAINERS = (
        "With <scatter>, a circuit may get any {slot} slots, but each container of {rates} needs "
        "adjacent, aligned ones. Check their places before building, or do not scatter them."
    )
    WHOLE_SLOT = f"A circuit of {{rates}} takes a whole {{slot}}. {_PROOF} {{remedy}}"
    DIVIDE = "<slot_rate> {finer} divides the slots."
    DIVIDE_A_LINE = "With a <line_rate>, <slot_rate> {finer} divides the slots."
    WHOLE_GROUP = (
        "A VT group holds one kind of tributary, so in {slot} slots a circuit of {rates} takes a "
        f"whole group. {_PROOF} Where the line has few enough, <slot_rate> column lets them share."
    )
    UNEVEN = (
        "A circuit of {rates} takes more slots on some of the lines than on others, and is given "
        f"the most on all. {_PROOF}"
    )
    UNDIVIDED = (
        "An OTU2e has no tributary slots, so it carries only one circuit on each span. "
        "To groom smaller circuits, use an OTU2."
    )
    SLOW_40GBE = (
        "SONET and SDH have no standard mapping for 40GbE, and an STS-768c carries only "
        "38.3 Gbit/s of it. For the full rate, use an OTU3."
    )
    UNDERSIZED = (
        "The plan has {demands} in fewer slots than equipment needs: {reasons}. They are kept so: "
        "{ids}. Check them in the field; one with a new id is placed afresh."
    )


def size_warnings(problem: Problem, sizing: Sizing) -> Iterator[Message]:
    slot, lines = sizing.division.slot, sizing.division.lines
    if slot is None:
        return
    if sizing.undersized:
        yield _undersized(problem, sizing)
    if is_undivided(lines[0]):
        if sizing.slots_per_wavelength > 1 or any(r.odu != "ODU2e" for r in sizing.rates.values()):
            yield _Kind.UNDIVIDED()
        return
    yield from _rounding_warnings(sizing, slot)
    if slot.family is Family.OTN:
        yield from _otn_warnings(problem)
    else:
        yield from _group_warnings(problem, sizing, slot)
        if any(rate.name == "40GbE" for rate in sizing.rates.values()):
            yield _Kind.SLOW_40GBE()


def can_scatter(rate: Rate | None, slot: Rate | None) -> bool:
    """Whether equipment lets a circuit hold any such slots. With no rate, the caller must know."""
    if rate is None or slot is None or slot.family is Family.OTN:
        return slot != COLUMN
    if rate.kbps:  # a group of as many slots as it needs, or of whole STS-1s if they are too small
        return slot != COLUMN and (slot.width >= STS1 or rate.kbps <= PAYLOAD_KBPS[STS1])
    is_ethernet = rate.family is None and rate.width % slot.width == 0 and slot.width > VT2
    return rate.members > 1 and (rate.width == slot.width or is_ethernet)


def _otn_warnings(problem: Problem) -> Iterator[Message]:
    def is_block(demand: Demand) -> bool:
        return not demand.scatter and 1 < demand.slots < problem.slots_per_wavelength

    has_hops = problem.ring.architecture is not Architecture.UPSR
    keeps_slots = has_hops and problem.slots_per_wavelength > 1 and not problem.renumbers_slots
    if problem.demands and (keeps_slots or any(map(is_block, problem.demands))):
        yield _Kind.OTN_BLOCKS()


def _group_warnings(problem: Problem, sizing: Sizing, slot: Rate) -> Iterator[Message]:
    uses = zip(sizing.demand_rates, problem.demands, strict=True)
    kinds = dict.fromkeys((text, one.scatter) for text, one in uses if text and one.slots > 1)
    rates = [(sizing.rates[text], scatter) for text, scatter in kinds]
    if blocks := [r for r, scatter in rates if (r.members > 1 or r.kbps) and not scatter]:
        remedy = _Kind.SCATTER if all(can_scatter(r, slot) for r in blocks) else _Kind.COUNT_MEMBERS
        yield _Kind.GROUP_BLOCKS(rates=_names(blocks), remedy=remedy())
    if cut := [r for r, scatter in rates if scatter and not can_scatter(r, slot)]:
        yield _Kind.CUT_CONTAINERS(slot=slot.name, rates=_names(cut))


def _rounding_warnings(sizing: Sizing, slot: Rate) -> Iterator[Message]:
    rates, division = list(sizing.rates.values()), sizing.division
    if small := [rate for rate in rates if is_smaller(rate, slot)]:
        finer = default_slot(division.family or Family.SONET, small)
        if division.family is Family.SONET and {VT15, VT2} <= {rate.width for rate in small}:
            finer = COLUMN
        remedy = _Kind.DIVIDE if all(division.lines) else _Kind.DIVIDE_A_LINE
        yield _Kind.WHOLE_SLOT(rates=_names(small), slot=slot.name, remedy=remedy(finer=finer.name))
    other_kind = [rate for rate in rates if {rate.width, slot.width} == {VT15, VT2}]
    if grouped := [rate for rate in other_kind if division.slots_for(rate) > rate.members]:
        yield _Kind.WHOLE_GROUP(rates=_names(grouped), slot=slot.name)
    sizes = ((rate, {slots_taken(rate, slot, line) for line in division.lines}) for rate in rates)
    if uneven := [rate for rate, taken in sizes if len(taken) > 1]:
        yield _Kind.UNEVEN(rates=_names(uneven))


def _undersized(problem: Problem, sizing: Sizing) -> Message:
    division, slot = sizing.division, sizing.slot_rate
    texts = (sizing.demand_rates[problem.demand_index[name]] for name in sizing.undersized)
    reasons = [
        "an OTU2e has no tributary slots"
        if is_undivided(division.lines[0])
        else f"{counted(division.slots_once_for(rate), f'{slot} slot')} cannot carry {rate.name}"
        for rate in dict.fromkeys(sizing.rates[text] for text in texts)
    ]
    return _Kind.UNDERSIZED(
        demands=counted(len(sizing.undersized), "demand"),
        reasons=some_of(list(dict.fromkeys(reasons))),
        ids=some_of([quote(name) for name in sizing.undersized]),
    )


def _names(rates: list[Rate]) -> str:
    return some_of(list(dict.fromkeys(rate.name for rate in rates)))
