"""The FILE arguments and the flags that say what the problem is, shared by several commands."""

import csv
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from functools import wraps
from pathlib import Path
from typing import Any

import click

from ringgroom.v1 import inventory_pb2
from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory import MAX_BYTES, import_inventory
from ringgroom_service.cli.terminal import note
from ringgroom_service.cli.value_types import INPUT_FILE, whole_number
from ringgroom_solver import Architecture, Fault, InvalidInputError, Objective

_IRREGULAR_FLAGS = {
    "slots_per_wavelength": "--slots",
    "columns": "--column",
    "statuses": "--status",
    "types": "--type",
}


def _text(context: click.Context, parameter: click.Parameter, value: Any) -> Any:
    """Refuse bytes that the shell passed and that are not text."""
    try:
        "".join(value or "").encode()
    except UnicodeEncodeError:
        raise click.BadParameter("it is not valid UTF-8") from None
    return value


def _text_option(*names: str, metavar: str, about: str, multiple: bool = False) -> Any:
    return click.option(*names, metavar=metavar, help=about, multiple=multiple, callback=_text)


def _file(name: str) -> Path:
    """A stray word is more often the rest of a flag's value than a file."""
    if not ("." in name or "/" in name or Path(name).exists()):
        raise click.BadParameter(
            f"there is no file {name!r}. Put quotes round a flag's value that has spaces, "
            'as in --nodes "Avon,Old Mill"'
        )
    return INPUT_FILE(name)


def _node_names(text: str) -> list[str]:
    rows = csv.reader(text.splitlines(), skipinitialspace=True)
    names = [name.strip() for row in rows for name in row]
    if len(names) == 1 or not all(names):
        message = "give two or more names, with one comma between each and the next: A,B,C"
        raise InvalidInputError([Fault("--nodes", message)])
    return names


_PARAMETERS = (
    click.argument("files", metavar="FILE...", nargs=-1, type=_file),
    _text_option(
        "--nodes",
        metavar="A,B,C",
        about='The nodes in clockwise order. Put a name with a comma in "double quotes".',
    ),
    click.option("--topology", type=INPUT_FILE, help="Find the ring in this file's links."),
    _text_option("--span-type", metavar="TYPE", about="Rows of this type are the ring's spans."),
    click.option(
        "--architecture",
        type=click.Choice([each.value for each in Architecture], case_sensitive=False),
        help="How the ring routes and protects circuits. In SDH, upsr is SNCP, and blsr2 and blsr4 "
        "are two-fibre and four-fibre MS-SPRing.",
    ),
    _text_option("--line-rate", metavar="RATE", about="Such as OC-48, STM-16 or OTU4."),
    click.option(
        "--slots",
        type=whole_number,
        metavar="N",
        help="Working slots of a wavelength, in place of --line-rate.",
    ),
    _text_option(
        "--slot-rate", metavar="RATE", about="Such as STS-1.  [default: to suit the circuits]"
    ),
    click.option(
        "--max-wavelengths", type=whole_number, metavar="N", help="Use at most N wavelengths."
    ),
    click.option(
        "--max-adms-per-wavelength",
        type=whole_number,
        metavar="N",
        help="Put at most N ADMs on a wavelength.",
    ),
    click.option(
        "--objective",
        type=click.Choice([each.value for each in Objective], case_sensitive=False),
        help="What to have fewest of.  [default: adms]",
    ),
    click.option(
        "--allow-splitting", is_flag=True, help="Let a circuit change wavelength on its way."
    ),
    _text_option(
        "--column",
        "columns",
        metavar="ROLE=NAME",
        multiple=True,
        about="The column that holds id, source, target, rate, slots, count, status, type, route "
        "or pinned. Repeatable.",
    ),
    _text_option(
        "--status",
        "statuses",
        metavar="STATUS",
        multiple=True,
        about="Import only rows of this status. Repeatable.  [default: all but decommissioned]",
    ),
    _text_option(
        "--type",
        "types",
        metavar="TYPE",
        multiple=True,
        about="Import only rows of this type. Repeatable.",
    ),
    _text_option(
        "--unit", metavar="UNIT", about="What bare numbers count: Mbit/s, STS-1, circuits, ..."
    ),
    _text_option("--default-rate", metavar="RATE", about="The rate of rows that have none."),
    _text_option("--encoding", metavar="NAME", about="Of text that is not UTF-8, such as cp1251."),
    _text_option(
        "--sheet", "sheets", metavar="NAME", multiple=True, about="A sheet to read. Repeatable."
    ),
    click.option(
        "--skip-unusable", is_flag=True, help="Import the rest if some rows are faulty or missing."
    ),
)


@dataclass(frozen=True)
class _Input:
    files: Sequence[Path]
    nodes: str | None
    topology: Path | None
    span_type: str | None
    architecture: str | None
    line_rate: str | None
    slots: int | None
    slot_rate: str | None
    max_wavelengths: int | None
    max_adms_per_wavelength: int | None
    objective: str | None
    allow_splitting: bool
    columns: Sequence[str]
    statuses: Sequence[str]
    types: Sequence[str]
    unit: str | None
    default_rate: str | None
    encoding: str | None
    sheets: Sequence[str]
    skip_unusable: bool

    def request(self) -> pb.ImportInventoryRequest:
        request = pb.ImportInventoryRequest(settings=self._settings(), options=self._options())
        room = MAX_BYTES + 1  # enough for the importer to see that the limit is passed
        files = [(path, request.files.add()) for path in self.files]
        for path, file in files + ([(self.topology, request.topology)] if self.topology else []):
            with path.open("rb") as stream:
                file.name, file.content = click.format_filename(path), stream.read(room)
            room -= len(file.content)
        return request

    def _settings(self) -> pb.Problem:
        settings = pb.Problem(allow_splitting=self.allow_splitting)
        ring, granularity = settings.ring, settings.granularity
        ring.nodes.extend(_node_names(self.nodes or ""))
        if self.architecture:
            ring.architecture = pb.Architecture.Value(f"ARCHITECTURE_{self.architecture.upper()}")
        ring.max_wavelengths = self.max_wavelengths or 0
        ring.max_adms_per_wavelength = self.max_adms_per_wavelength or 0
        granularity.slots_per_wavelength = self.slots or 0
        granularity.line_rate = self.line_rate or ""
        granularity.slot_rate = self.slot_rate or ""
        if self.objective:
            settings.objective = pb.Objective.Value(f"OBJECTIVE_{self.objective.upper()}")
        return settings

    def _options(self) -> inventory_pb2.ImportOptions:
        choices = [choice.partition("=") for choice in self.columns]
        if not all(equals for _, equals, _ in choices):
            raise InvalidInputError([Fault("--column", "write ROLE=NAME, as in source=Origin")])
        return inventory_pb2.ImportOptions(
            skip_unusable=self.skip_unusable,
            columns={role.strip().lower(): name for role, _, name in choices},
            statuses=self.statuses,
            types=self.types,
            span_type=self.span_type or "",
            unit=self.unit or "",
            default_rate=self.default_rate or "",
            encoding=self.encoding or "",
            sheets=self.sheets,
        )


def problem_input(command: Callable[..., None]) -> Callable[..., None]:
    """Add the files and flags to a command, and pass it `problem`, ready to be solved."""

    @wraps(command)
    def with_architecture(*, problem: pb.Problem, **others: Any) -> None:
        if not problem.ring.architecture:
            names = ", ".join(each.value for each in Architecture)
            raise InvalidInputError([Fault("--architecture", f"is required; use one of {names}")])
        command(problem=problem, **others)

    return draft_input(with_architecture)


def draft_input(command: Callable[..., None]) -> Callable[..., None]:
    """As `problem_input`, but the problem may leave its architecture open."""

    @wraps(command)
    def with_problem(**values: Any) -> None:
        given = _Input(**{field.name: values.pop(field.name) for field in fields(_Input)})
        if not (given.files or given.topology):
            raise click.UsageError("Missing argument 'FILE...': the problem, or its exports.")
        try:
            response = import_inventory(given.request())
        except InvalidInputError as error:
            raise InvalidInputError(map(_named_by_flag, error.faults)) from None
        _tell(response.report)
        command(problem=response.problem, **values)

    for parameter in reversed(_PARAMETERS):
        with_problem = parameter(with_problem)
    return with_problem


def _named_by_flag(fault: Fault) -> Fault:
    if fault.field.startswith(("files", "topology")):  # the message names the file
        return Fault("", fault.message)
    if field := re.fullmatch(r"(?:settings|options)(?:\.\w+)?\.(\w+)(?:\[\d+\])?", fault.field):
        flag = _IRREGULAR_FLAGS.get(field[1], "--" + field[1].replace("_", "-"))
        return Fault(flag, fault.message)
    return fault


def _tell(report: inventory_pb2.ImportReport) -> None:
    for file in report.files:
        if (
            file.format != "Problem"
            and file.imported_rows + file.filtered_rows + file.unusable_rows
        ):
            note(
                f"{file.name} ({file.format}): {file.imported_rows:,} imported, "
                f"{file.filtered_rows:,} filtered, {file.unusable_rows:,} unusable"
            )
        for row in file.unusable:
            note(f"Skipped {file.name}:{row.line}: {row.reason}")
    for text in report.notes:
        note(text)
