"""Words faults and results with flags, where the API has fields."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ringgroom_service.cli.import_flags import FLAG_OF_OPTION
from ringgroom_solver import Fault, InvalidInputError, Result
from ringgroom_solver.model import Message

_IRREGULAR = {"slots_per_wavelength": "--slots", "demands": "demands", **FLAG_OF_OPTION}


def worded(text: str) -> str:
    return text.worded(_flag) if isinstance(text, Message) else text


def worded_result(result: Result) -> Result:
    reason = worded(result.summary.no_plan_reason)
    return replace(result, summary=replace(result.summary, no_plan_reason=reason))


@contextmanager
def faults_named_by_flag(parent: str = "", baseline_file: object = None) -> Iterator[None]:
    """Name what the user gave, and not the part of the request that it became."""
    try:
        yield
    except InvalidInputError as error:
        faults = [Fault(_place(parent + at, baseline_file), worded(it)) for at, it in error.faults]
        if any(fault.field.startswith("baseline") for fault in error.faults):
            remedy = "give the --nodes, --architecture and line that it was planned with"
            faults.append(Fault(str(baseline_file), f"does not fit this ring; {remedy}"))
        raise InvalidInputError(faults) from None


def _place(field: str, baseline_file: object) -> str:
    part, _, rest = field.partition(".")
    if part.startswith(("files", "topology")):  # the message names the file
        return ""
    if part in ("settings", "options") and rest:
        return _flag(rest)
    return {"problem": rest, "baseline": f"{baseline_file}: {rest}"}.get(part, field)


def _flag(field: str) -> str:
    name = field.rpartition(".")[2].partition("[")[0]
    return _IRREGULAR.get(name, "--" + name.replace("_", "-"))
