"""The flags that say what is in service, and how much of it may change."""

import functools
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import click

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory.cells import fold
from ringgroom_service.cli.answer_file import holds_plan
from ringgroom_service.cli.saved_input import SavedInput
from ringgroom_service.cli.terminal import note
from ringgroom_service.cli.value_types import INPUT_FILE, text_option, whole_number
from ringgroom_service.cli.wavelength_names import WavelengthNames, read_adms
from ringgroom_solver import Fault, InvalidInputError
from ringgroom_solver.model import quote

_Command = Callable[..., None]
_NEED_A_PLAN = ("max_moves", "max_new_adms", "idle_adm", "retire")


def baseline_flags(usual_moves: str) -> Callable[[_Command], _Command]:
    """Add the flags to a command, under `problem_input`, and pass it `baseline` and its file."""
    flags = (
        click.option(
            "--from",
            "saved_file",
            type=INPUT_FILE,
            metavar="FILE",
            help="The plan in service: an export with places, a work order, or a saved answer, "
            "which also supplies the ring, line and grid.",
        ),
        click.option(
            "--replan-doubtful",
            is_flag=True,
            help="Plan circuits whose place is in doubt as new ones, with a warning for each.",
        ),
        click.option(
            "--window",
            type=whole_number,
            metavar="N",
            help="If that file is a programme: the last window that was done.  [default: all]",
        ),
        click.option(
            "--max-moves",
            metavar="N|any",
            help=f"How many circuits in service may move.  [default: {usual_moves}]",
        ),
        click.option(
            "--max-new-adms",
            metavar="N|any",
            help="How many ADMs may be installed, temporary ones included.  [default: any]",
        ),
        text_option(
            "--idle-adm",
            metavar="WAVELENGTH@NODE[=LINE]",
            multiple=True,
            about="An ADM that is installed and has no circuit. With a price list, name its "
            "line if its wavelength has none yet. Repeatable.",
        ),
        text_option(
            "--retire",
            metavar="WAVELENGTH[@NODE]",
            multiple=True,
            about="Free this ADM, or the whole wavelength. Repeatable.",
        ),
    )

    def decorate(command: _Command) -> _Command:
        @functools.wraps(command)
        def with_baseline(*, problem: pb.Problem, saved: SavedInput | None, **values: Any) -> None:
            given = {name: values.pop(name) for name in _NEED_A_PLAN}
            if saved is None:
                _refuse_without_plan(given)
                return command(problem=problem, baseline=None, baseline_file=None, **values)
            if given["max_moves"] is None:
                given["max_moves"] = usual_moves
            baseline = _baseline(problem, saved, **given)
            return command(problem=problem, baseline=baseline, baseline_file=saved.path, **values)

        for flag in reversed(flags):
            with_baseline = flag(with_baseline)
        return with_baseline

    return decorate


def _refuse_without_plan(given: dict[str, Any]) -> None:
    for name, value in given.items():
        if value not in (None, ()):
            raise click.UsageError(
                f"--{name.replace('_', '-')} needs --from FILE, the plan in service."
            )


def _baseline(
    problem: pb.Problem,
    saved: SavedInput,
    max_moves: str,
    max_new_adms: str | None,
    idle_adm: Sequence[str],
    retire: Sequence[str],
) -> pb.Baseline:
    if not holds_plan(saved.answer):
        raise InvalidInputError([Fault(str(saved.path), "holds no plan to start from")])
    names = WavelengthNames(saved.plan.wavelengths)
    lines = [line.name for line in problem.granularity.lines]
    idle_lines = [next((n for n in lines if text.endswith(f"={n}")), "") for text in idle_adm]
    idle_adm = [text.removesuffix(f"={n}") for text, n in zip(idle_adm, idle_lines, strict=True)]
    idle = list(read_adms(idle_adm, names, "--idle-adm"))
    retired = list(read_adms(retire, names, "--retire"))
    if not all(adm.node for adm in idle):
        raise InvalidInputError([Fault("--idle-adm", "write WAVELENGTH@NODE, as in 2@Avon")])
    nodes = problem.ring.nodes
    spelled = {fold(node): node for node in nodes}
    for adm in idle + retired:
        adm.node = adm.node if adm.node in nodes else spelled.get(fold(adm.node), adm.node)
    baseline = pb.Baseline(
        plan=saved.plan,
        max_moves=_limit(max_moves, "--max-moves"),
        max_new_adms=_limit("any" if max_new_adms is None else max_new_adms, "--max-new-adms"),
        idle_adms=[*idle, *saved.idle_adms],
        retire=retired,
    )
    for adm, line in zip(idle, idle_lines, strict=True):
        _name_line(baseline.plan, adm.wavelength, line)
    _warn_of_absent(baseline, retire)
    return baseline


def _name_line(plan: pb.Plan, wavelength: int, line: str) -> None:
    if not line:
        return
    labels = (label for label in plan.wavelengths if label.number == wavelength)
    label = next(labels, None) or plan.wavelengths.add(number=wavelength)
    if label.line not in ("", line):
        message = f"wavelength {wavelength} is on the line {quote(label.line)}, not {quote(line)}"
        raise InvalidInputError([Fault("--idle-adm", message)])
    label.line = line


def _limit(text: str, flag: str) -> int | None:
    if text.strip().lower() == "any":
        return None
    with suppress(ValueError):
        if 0 <= (number := int(text)) < 2**32:
            return number
    raise click.BadParameter("use a whole number from 0 to 2^32 - 1, or any", param_hint=flag)


def _warn_of_absent(baseline: pb.Baseline, texts: Sequence[str]) -> None:
    """To retire what is not there is more often a slip than a wish to keep it so."""
    legs = (leg for one in baseline.plan.assignments for leg in one.legs) if texts else ()
    installed = {(leg.wavelength, end) for leg in legs for end in (leg.source, leg.target, "")}
    installed |= {(adm.wavelength, node) for adm in baseline.idle_adms for node in (adm.node, "")}
    for text, adm in zip(texts, baseline.retire, strict=True):
        if (adm.wavelength, adm.node) not in installed:
            note(f"Warning: --retire {text} names no installed ADM. The plan will put none there.")
