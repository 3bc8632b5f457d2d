"""An answer as `solve` and `consolidate` save it."""

from collections.abc import Sequence
from pathlib import Path

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import parse_json
from ringgroom_adapters.protobuf.results import has_plan
from ringgroom_solver import Baseline, Fault, InvalidInputError

_MAX_BYTES = 512 * 2**20


def read_saved_file(path: Path) -> bytes:
    if path.stat().st_size > _MAX_BYTES:
        raise InvalidInputError([Fault(str(path), f"is over the limit of {_MAX_BYTES >> 20} MiB")])
    with path.open("rb") as file:  # a pipe has no size to check
        return file.read(_MAX_BYTES)


def parse_answer(path: Path, content: bytes) -> pb.SolveResponse:
    try:
        return parse_json(content, pb.SolveResponse)
    except InvalidInputError as error:
        remedy = "Give a file from `ringgroom solve --out FILE.json`."
        raise InvalidInputError(
            Fault(str(path), f"{fault.message.rstrip('.')}. {remedy}") for fault in error.faults
        ) from None


def holds_plan(answer: pb.SolveResponse) -> bool:
    """A plan made elsewhere may come with no summary, and a plan of no circuits is empty."""
    return has_plan(answer.summary) or answer.HasField("plan")


def as_programme(windows: Sequence[pb.SolveResponse]) -> pb.SolveResponse:
    """The ring after the last window, which any reader of an answer finds, with every window."""
    last = windows[-1]
    if not holds_plan(last):
        return last
    return pb.SolveResponse(summary=last.summary, plan=last.plan, windows=windows)


def with_every_name(answer: pb.SolveResponse, baseline: Baseline | None) -> pb.SolveResponse:
    """An emptied wavelength keeps its name, so that a later run can reserve it or light it."""
    names = {one.number: one.name for one in baseline.wavelengths if one.name} if baseline else {}
    for plan in (one.plan for one in (answer, *answer.windows) if holds_plan(one)):
        for number in sorted(names.keys() - {label.number for label in plan.wavelengths}):
            plan.wavelengths.add(number=number, name=names[number])
    return answer
