"""How many slots a line offers and a rate takes."""

from collections.abc import Collection
from math import ceil

from ringgroom_adapters.rates.catalog import (
    COLUMN,
    NAMED,
    ODU0_KBPS,
    ODU0_PAYLOAD_KBPS,
    PAYLOAD_KBPS,
    STS1,
    TRIBUTARY_SLOTS,
    TRIBUTARY_SLOTS_WITHIN,
    VC4,
    VT2,
    VT15,
    VT_GROUP,
    Family,
    Rate,
    RateError,
)
from ringgroom_adapters.rates.names import parse_rate

_STS1 = parse_rate("STS-1")
_SLOTS = {
    Family.SONET: {VT15: NAMED["vt1.5"], VT2: NAMED["vt2"], VT_GROUP: NAMED["vt6"], STS1: _STS1},
    Family.SDH: {
        VT15: NAMED["vc11"],
        VT2: NAMED["vc12"],
        VT_GROUP: NAMED["vc2"],
        STS1: NAMED["vc3"],
        VC4: NAMED["vc4"],
    },
}


def parse_slot_rate(text: str) -> Rate:
    slot = COLUMN if text.strip().lower() == COLUMN.name else parse_rate(text)
    if slot.family is None or slot.members > 1:
        raise RateError(f"{slot.name} cannot be a slot; use one such as VT1.5, STS-1, VC-4 or ODU0")
    return slot


def default_slot(family: Family, rates: Collection[Rate] = ()) -> Rate:
    """The family's usual slot, or a smaller one where one of `rates` needs it."""
    if family is Family.OTN:
        return NAMED["odu0"]
    slots = _SLOTS[family]
    widths = {rate.width for rate in rates if rate.width in slots}
    return slots[VT2 if VT2 in widths else min(widths, default=max(slots))]


def slots_of(family: Family) -> list[Rate]:
    """The slots that the family's lines get when none is named, the finest first."""
    return list(_SLOTS[family].values()) if family in _SLOTS else [NAMED["odu0"]]


def is_smaller(rate: Rate, slot: Rate) -> bool:
    """Whether a circuit of the rate leaves a part of one slot that another could use."""
    if slot.family is Family.OTN:
        return _tributary_slots(rate, "") < _extent(slot)
    return VT2 < slot.width > rate.width > 0


def working_slots(line: Rate, slot: Rate, halved: bool) -> int:
    """The slots of `line` that carry traffic."""
    if (line.family is Family.OTN) != (slot.family is Family.OTN):
        remedy = default_slot(line.family or Family.SONET).name
        raise RateError(f"an {line.name} line has no {slot.name} slots; use {remedy}")
    slots, rest = divmod(_extent(line) // (2 if halved else 1), _extent(slot))
    if rest or not slots:
        part = "the working half of an" if halved else "an"
        raise RateError(
            f"{part} {line.name} line does not divide into {slot.name} slots; use smaller ones"
        )
    return slots


def slots_within(slot_rate: str, finer_rate: str) -> int:
    """How many of the finer slots make up one of the other. 0 if it is no whole number."""
    slot, finer = parse_slot_rate(slot_rate), parse_slot_rate(finer_rate)
    parts, rest = divmod(_extent(slot), _extent(finer))
    return 0 if rest or (slot.family is Family.OTN) != (finer.family is Family.OTN) else parts


def is_undivided(line: Rate | None) -> bool:
    """Whether the line carries one client, and has no tributary slots."""
    return line is not None and line.family is Family.OTN and line.odu == "ODU2e"


def can_halve(line: Rate) -> bool:
    """Whether the line splits into a working and a protection half."""
    return line.family is Family.OTN or line.width // STS1 % 2 == 0


def slots_taken(rate: Rate, slot: Rate, line: Rate | None) -> int:
    """The slots that hold one circuit of `rate`."""
    if slot.family is Family.OTN:
        taken = _tributary_slots(rate, line.odu if line else "")
        return ceil(max(taken, TRIBUTARY_SLOTS["ODU2e"] * is_undivided(line)) / _extent(slot))
    if slot == COLUMN:
        if (rate.width, rate.members) == (VT2, 1):
            return VT2
        return VT15 * slots_taken(rate, NAMED["vt1.5"], line)
    if rate.kbps:
        if slot.width < STS1 and rate.kbps > PAYLOAD_KBPS[STS1]:
            return ceil(rate.kbps / PAYLOAD_KBPS[STS1]) * (STS1 // slot.width)
        return ceil(rate.kbps / payload_kbps(slot))
    if not rate.width:
        raise RateError(f"SONET and SDH cannot carry {rate.name}; use an OTN line such as OTU4")
    if (rate.width, slot.width) == (VT15, VT2) and (line or slot).family is Family.SDH:
        return rate.members  # SDH lets a VC-11 ride in a VC-12's place; SONET has no such mapping
    if {rate.width, slot.width} == {VT15, VT2}:  # the two kinds cannot share a VT group
        return ceil(rate.members * rate.width / VT_GROUP) * (VT_GROUP // slot.width)
    return ceil(rate.width * rate.members / slot.width)


def slots_once_given(rate: Rate, slot: Rate, line: Rate | None) -> int:
    """What release 0.1 gave a circuit, and so what a saved plan may hold. It may be too few."""
    if slot.family is not Family.OTN:
        is_in_vt2 = (rate.width, slot.width) == (VT15, VT2)
        return rate.members if is_in_vt2 else slots_taken(rate, slot, line)
    if rate.kbps:
        return ceil(rate.kbps / ODU0_KBPS / _extent(slot))
    if rate.name == "OC-24":
        return 1
    return ceil(_tributary_slots(rate, line.odu if line else "") / _extent(slot))


def payload_kbps(slot: Rate) -> int:
    """What one slot carries."""
    if slot.family is Family.OTN:
        return _extent(slot) * ODU0_PAYLOAD_KBPS
    return PAYLOAD_KBPS.get(slot.width) or slot.width // VC4 * PAYLOAD_KBPS[VC4]


def _extent(rate: Rate) -> int:
    return TRIBUTARY_SLOTS[rate.odu] if rate.family is Family.OTN else rate.width


def _tributary_slots(rate: Rate, line_odu: str) -> int:
    if rate.kbps:
        return ceil(rate.kbps / ODU0_PAYLOAD_KBPS)
    if (rate.name, line_odu) == ("10GbE", "ODU2"):  # framed with GFP, it fits a plain ODU2
        return TRIBUTARY_SLOTS[line_odu]
    return TRIBUTARY_SLOTS_WITHIN.get((rate.odu, line_odu), TRIBUTARY_SLOTS[rate.odu])
