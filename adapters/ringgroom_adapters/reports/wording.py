"""The words for an answer, so that the terminal, the workbook and the page say the same."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.plurals import counted

ARCHITECTURES = {
    pb.ARCHITECTURE_CLOCKWISE: "Clockwise ring",
    pb.ARCHITECTURE_UPSR: "UPSR",
    pb.ARCHITECTURE_BLSR2: "Two-fibre BLSR",
    pb.ARCHITECTURE_BLSR4: "Four-fibre BLSR",
}
DIRECTIONS = {
    pb.ROUTE_UNSPECIFIED: "both ways",
    pb.ROUTE_CLOCKWISE: "clockwise",
    pb.ROUTE_COUNTERCLOCKWISE: "counterclockwise",
}
_STOP_REASONS = {
    pb.STOP_REASON_PROVED: "proved",
    pb.STOP_REASON_TIME_LIMIT: "time limit",
    pb.STOP_REASON_GAP_LIMIT: "gap limit",
    pb.STOP_REASON_WORK_LIMIT: "work limit",
    pb.STOP_REASON_METHOD_FINISHED: "method finished",
    pb.STOP_REASON_CANCELLED: "interrupted",
    pb.STOP_REASON_SHUTDOWN: "the server shut down",
    pb.STOP_REASON_WORKER_LOST: "the server lost its worker",
}
_FLAGS = {
    "max_wavelengths": "--max-wavelengths",
    "max_adms_per_wavelength": "--max-adms-per-wavelength",
    "max_moves": "--max-moves",
    "leave the algorithm empty": "leave out --algorithm",
}
_FIELD = re.compile(rf"(?<!\w)'[^']*'|\b(?:{'|'.join(_FLAGS)})\b")


def working_slots(slots: int, slot_rate: str) -> str:
    return counted(slots, " ".join(filter(None, ("working", slot_rate, "slot")))) + " a wavelength"


def some_of(items: Sequence[object], shown: int = 10) -> str:
    listed = ", ".join(map(str, items[:shown]))
    return listed if len(items) <= shown else f"{listed} and {len(items) - shown:,} more"


def as_ranges(numbers: Iterable[int]) -> str:
    """Rising numbers with their runs folded: 1-3, 7."""
    runs = groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    listed = ([number for _, number in run] for _, run in runs)
    return ", ".join(from_to(run[0], run[-1]) for run in listed)


def from_to(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}-{last}"


def percent(share: float) -> str:
    """A gap that is not closed never reads as 0.0%."""
    return "<0.1%" if 0 < share < 0.001 else f"{share:.1%}"


def measure_name(problem: pb.Problem) -> str:
    """What the objective's first measure counts."""
    return "wavelength" if problem.objective == pb.OBJECTIVE_WAVELENGTHS else "ADM"


def measure(problem: pb.Problem, counts: pb.Summary | pb.CheckPlanResponse) -> int:
    """The objective's first measure."""
    return counts.wavelengths if problem.objective == pb.OBJECTIVE_WAVELENGTHS else counts.adms


def seconds(summary: pb.Summary) -> float:
    return summary.solve_time.ToNanoseconds() / 1e9


def stop_reason(summary: pb.Summary) -> str:
    return _STOP_REASONS.get(summary.stop_reason, "unfinished")


def has_plan(summary: pb.Summary) -> bool:
    return summary.status in (pb.STATUS_OPTIMAL, pb.STATUS_FEASIBLE)


def verdict(summary: pb.Summary) -> str:
    """For an answer with no plan: whether that is proved."""
    return "No plan exists" if summary.status == pb.STATUS_INFEASIBLE else "No plan was found"


def no_plan_reason(summary: pb.Summary) -> str:
    """The solver's reason, with flags in place of the API's fields. Quoted names stay whole."""
    return _FIELD.sub(lambda found: _FLAGS.get(found[0], found[0]), summary.no_plan_reason)


def why_no_plan(summary: pb.Summary) -> str:
    return ": ".join(filter(None, (verdict(summary), no_plan_reason(summary))))
