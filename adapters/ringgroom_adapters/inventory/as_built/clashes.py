"""Finds records that hold the same slot of the same span."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from ringgroom_adapters.inventory.as_built.directions import Compass
from ringgroom_adapters.inventory.as_built.records import Record
from ringgroom_adapters.rates.addresses import Frame
from ringgroom_adapters.rates.catalog import VT2, VT15, VT_GROUP, Family

_MOST_NAMED = 3  # of the others that one record clashes with


class _Holder(NamedTuple):
    record: Record
    spans: list[int]


def mark_clashes(records: Iterable[Record], compass: Compass, frame: Frame) -> None:
    """Give a doubt to both records of each clash."""
    has_both_vts = frame.slot_width < VT15 and frame.family is Family.SONET
    by_wavelength = defaultdict(list)
    for record in records:
        by_wavelength[record.wavelength].append(_Holder(record, compass.spans(record)))
    for holders in by_wavelength.values():
        for record, other, span in _sharing_slots(holders):
            shared = sorted({*record.slots} & {*other.slots})
            record.doubts.append(
                f"clashes with {other.named_for(record)}: both hold {frame.where(shared)} "
                f"{compass.span_name(span)}"
            )
        for record, other, span in _mixing_groups(holders) if has_both_vts else ():
            record.doubts.append(
                f"clashes with {other.named_for(record)}: a VT group holds VT1.5s or VT2s, and "
                f"theirs has both {compass.span_name(span)}"
            )


def _sharing_slots(holders: list[_Holder]) -> Iterator[tuple[Record, Record, int]]:
    """Bit masks first find the few slots that are held twice."""
    once: dict[int, int] = defaultdict(int)
    twice = 0
    for record, spans in holders:
        mask = _mask(record.slots)
        for span in spans:
            twice |= once[span] & mask
            once[span] |= mask
    if not twice:
        return
    contested = {slot for slot in range(twice.bit_length()) if twice >> slot & 1}
    by_slot = defaultdict(list)
    for holder in holders:
        for slot in contested.intersection(holder.record.slots):
            by_slot[slot].append(holder)
    for holder in holders:
        slots = sorted(contested.intersection(holder.record.slots))
        yield from _meeting(holder, (other for slot in slots for other in by_slot[slot]))


def _mixing_groups(holders: list[_Holder]) -> Iterator[tuple[Record, Record, int]]:
    tributaries = [holder for holder in holders if holder.record.size in (VT15, VT2)]
    by_group = defaultdict(list)
    for holder in tributaries:
        for group in _groups(holder.record):
            by_group[group, holder.record.size].append(holder)
    for holder in tributaries:
        other_size = VT15 + VT2 - holder.record.size
        groups = _groups(holder.record)
        yield from _meeting(holder, (one for at in groups for one in by_group[at, other_size]))


def _meeting(holder: _Holder, others: Iterable[_Holder]) -> Iterator[tuple[Record, Record, int]]:
    """The first few of `others` that share a span with the holder, each with that span."""

    def distinct() -> Iterator[tuple[Record, Record, int]]:
        spans, seen = set(holder.spans), {holder.record}
        for other in others:
            if other.record not in seen and (shared := spans.intersection(other.spans)):
                seen.add(other.record)
                yield holder.record, other.record, min(shared)

    return islice(distinct(), _MOST_NAMED)


def _groups(record: Record) -> list[int]:
    return sorted({(slot - 1) // VT_GROUP for slot in record.slots})


def _mask(slots: list[int]) -> int:
    if slots[-1] - slots[0] == len(slots) - 1:
        return (1 << len(slots)) - 1 << slots[0]
    return sum(1 << slot for slot in slots)
