"""Reads an answer that `solve` or `consolidate` saved."""

from collections.abc import Sequence
from pathlib import Path

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import parse_json
from ringgroom_adapters.protobuf.results import has_plan
from ringgroom_solver import Fault, InvalidInputError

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
