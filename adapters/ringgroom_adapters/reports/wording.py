"""The words for an answer, so that the terminal, the workbook and the page say the same."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from ringgroom_adapters.plurals import counted
from ringgroom_solver import (
    Architecture,
    Objective,
    Problem,
    Route,
    Status,
    StopReason,
    Summary,
)

ARCHITECTURES = {
    Architecture.CLOCKWISE: "Clockwise ring",
    Architecture.UPSR: "UPSR",
    Architecture.BLSR2: "Two-fibre BLSR",
    Architecture.BLSR4: "Four-fibre BLSR",
}
_MEASURES = {Objective.ADMS: "ADMs", Objective.WAVELENGTHS: "Wavelengths", Objective.COST: "Cost"}
DIRECTIONS = {
    None: "both ways",
    Route.CLOCKWISE: "clockwise",
    Route.COUNTERCLOCKWISE: "counterclockwise",
}


def working_slots(slots: int, slot_rate: str) -> str:
    return counted(slots, " ".join(filter(None, ("working", slot_rate, "slot")))) + " a wavelength"


def runs(numbers: Iterable[int]) -> Iterator[range]:
    """Rising numbers, cut where one is missing."""
    if isinstance(numbers, range):  # a block of slots, which may be long
        yield from filter(None, [numbers])
        return
    for _, pairs in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        run = [number for _, number in pairs]
        yield range(run[0], run[-1] + 1)


def as_ranges(numbers: Iterable[int]) -> str:
    """Rising numbers with their runs folded: 1-3, 7."""
    return ", ".join(from_to(run[0], run[-1]) for run in runs(numbers))


def from_to(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}-{last}"


def percent(share: float) -> str:
    """A gap that is not closed never reads as 0.0%."""
    return "<0.1%" if 0 < share < 0.001 else f"{share:.1%}"


def measure_name(problem: Problem) -> str:
    """The objective's first measure, for a heading."""
    return _MEASURES[problem.objective]


def measure(problem: Problem, summary: Summary) -> int:
    """The objective's first measure."""
    if problem.objective is Objective.COST:
        return summary.cost
    return summary.wavelengths if problem.objective is Objective.WAVELENGTHS else summary.adms


def amount(problem: Problem, value: int) -> str:
    """A value of the objective's first measure: 5 ADMs, or a cost of 5."""
    if problem.objective is Objective.COST:
        return f"a cost of {value:,}"
    return counted(value, "ADM" if problem.objective is Objective.ADMS else "wavelength")


def stop_reason(summary: Summary) -> str:
    if summary.stop_reason is StopReason.CANCELLED:
        return "interrupted"
    return summary.stop_reason.value.replace("_", " ") if summary.stop_reason else "unfinished"


def verdict(summary: Summary) -> str:
    """For an answer with no plan: whether that is proved."""
    return "No plan exists" if summary.status is Status.INFEASIBLE else "No plan was found"


def why_no_plan(summary: Summary) -> str:
    return ": ".join(filter(None, (verdict(summary), summary.no_plan_reason)))
