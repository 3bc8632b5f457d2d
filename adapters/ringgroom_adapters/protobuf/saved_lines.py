"""Gives each wavelength of a saved plan the problem's line that it is on."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from ringgroom_adapters.plurals import counted
from ringgroom_adapters.protobuf.saved_rings import harmless
from ringgroom_adapters.rates import Granularity
from ringgroom_adapters.rates.division import Division
from ringgroom_solver import Wavelength
from ringgroom_solver.model import Message, quote

_RISK = " New circuits may get slots that the installed ADMs do not have."


class SizedLine(NamedTuple):
    name: str
    rate: str
    slots: int
    slot_rate: str

    def is_like(self, other: "SizedLine") -> bool:
        return self.slots == other.slots and len({self.rate, other.rate} - {""}) < 2

    def __str__(self) -> str:
        slots = counted(self.slots, " ".join(filter(None, ("working", self.slot_rate, "slot"))))
        size = f"{self.rate} with {slots}" if self.rate else f"of {slots}"
        return f"{quote(self.name)}, {size}" if self.name else size


def sized_lines(
    given: Granularity, division: Division, slot_rate: str, parts: int = 1
) -> list[SizedLine]:
    """The lines, with each of their slots counted as `parts` of `slot_rate`."""
    sizes = zip(given.choices, division.lines, division.line_slots, strict=True)
    return [
        SizedLine(one.name, rate.name if rate else "", slots * parts, slot_rate)
        for one, rate, slots in sizes
    ]


def relabel(
    labels: Sequence[Wavelength],
    installed: Collection[int],
    old: Sequence[SizedLine],
    new: Sequence[SizedLine],
) -> tuple[list[Wavelength], list[Message]]:
    """The labels in the problem's terms, and warnings. `old` is empty if the plan does not say.

    A line that has no heir keeps its name, for the solver to refuse.
    """
    heirs = {line.name: (line, heir) for line in old if (heir := _heir(line, new))}
    missing = sorted({*installed} - {label.number for label in labels})
    relabelled, warnings = [], {}
    for label in [*labels, *map(Wavelength, missing)]:
        if label.line in heirs:
            line, heir = heirs[label.line]
            label = label._replace(line=heir.name)
            if label.number in installed and not line.is_like(heir):
                warnings[line] = harmless(
                    "line_rate", str(line), str(heir), _RISK * (heir.slots > line.slots)
                )
        elif not new[0].name:
            label = label._replace(line="")
        if label.line or label.name:
            relabelled.append(label)
    return relabelled, list(warnings.values())


def _heir(line: SizedLine, new: Sequence[SizedLine]) -> SizedLine | None:
    """The line of that name, or the problem's only line, or the only one of that size."""
    if named := [one for one in new if one.name in (line.name, "")]:
        return named[0]
    alike = [one for one in new if one.is_like(line)]
    return alike[0] if len(alike) == 1 else None
