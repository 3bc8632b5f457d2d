"""Words faults and results with flags, where the API has fields."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ringgroom_adapters.channels import Grid
from ringgroom_adapters.protobuf.warnings import band_warnings
from ringgroom_service.cli.import_flags import FLAG_OF_OPTION
from ringgroom_solver import Fault, InvalidInputError, Result
from ringgroom_solver.model import Kind, Message

_IRREGULAR = {
    "slots_per_wavelength": "--slots",
    "lines": "--price-list",
    "reservations": "--reserve",
    "idle_adms": "--idle-adm",
    "baseline": "--from",
    "demands": "demands",
    **FLAG_OF_OPTION,
}
_NO_SIGN_OF_ANOTHER_RING = (
    Kind.RESERVED,
    Kind.NEEDS_SCATTER,
    Kind.NO_LINE,
    Kind.CROWDED_WAVELENGTH,
    Kind.WAVELENGTH_ABOVE_LIMIT,
    Kind.SHARED_NAME,
)


def worded(text: str) -> str:
    return text.worded(_flag) if isinstance(text, Message) else text


def worded_result(result: Result, grid: Grid | None = None) -> Result:
    """For a report, which warns of the band's end by itself where it shows channels."""
    band = list(band_warnings(result.plan, grid)) if result.plan else []
    warnings = tuple(worded(one) for one in result.summary.warnings if one not in band)
    reason = worded(result.summary.no_plan_reason)
    return replace(
        result, summary=replace(result.summary, no_plan_reason=reason, warnings=warnings)
    )


@contextmanager
def faults_named_by_flag(parent: str = "", baseline_file: object = None) -> Iterator[None]:
    """Name what the user gave, and not the part of the request that it became."""
    try:
        yield
    except InvalidInputError as error:
        faults = [Fault(_place(parent + at, baseline_file), worded(it)) for at, it in error.faults]
        fields = [
            fault.field.removeprefix("baseline.")
            for fault in error.faults
            if fault.kind not in _NO_SIGN_OF_ANOTHER_RING
        ]
        if any(field.startswith("plan") and not is_about_the_ring(field) for field in fields):
            remedy = "give the --nodes, --architecture and line that it was planned with"
            faults.append(Fault(str(baseline_file), f"does not fit this ring; {remedy}"))
        raise InvalidInputError(faults) from None


def is_about_the_ring(field: str) -> bool:
    """Whether a saved plan's fault is that it was made for another ring or line."""
    return field.startswith(("plan.ring", "plan.granularity"))


def _place(field: str, baseline_file: object) -> str:
    field = field.removeprefix("baseline.") if field.startswith("baseline.plan") else field
    part, _, rest = field.partition(".")
    if part.startswith(("files", "topology")):  # the message names the file
        return ""
    if part == "plan":
        return str(baseline_file) if is_about_the_ring(field) else f"{baseline_file}: {field}"
    if part in ("settings", "options", "baseline") and rest:
        return _flag(rest)
    return rest if part == "problem" else field


def _flag(field: str) -> str:
    name = field.partition("[")[0].rpartition(".")[2]
    return _IRREGULAR.get(name, "--" + name.replace("_", "-"))
