"""The FILE arguments and the flags that say what the problem is, shared by several commands."""

import csv
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory import MAX_BYTES, import_inventory
from ringgroom_service.cli.flag_names import faults_named_by_flag
from ringgroom_service.cli.import_flags import IMPORT_FLAGS, take_import_options, tell_report
from ringgroom_service.cli.value_types import INPUT_FILE, text_option, whole_number
from ringgroom_solver import Architecture, Fault, InvalidInputError, Objective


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
    text_option(
        "--nodes",
        metavar="A,B,C",
        about='The nodes in clockwise order. Put a name with a comma in "double quotes".',
    ),
    click.option("--topology", type=INPUT_FILE, help="Find the ring in this file's links."),
    text_option("--span-type", metavar="TYPE", about="Rows of this type are the ring's spans."),
    click.option(
        "--architecture",
        type=click.Choice([each.value for each in Architecture], case_sensitive=False),
        help="How the ring routes and protects circuits. In SDH, upsr is SNCP, and blsr2 and blsr4 "
        "are two-fibre and four-fibre MS-SPRing.",
    ),
    text_option("--line-rate", metavar="RATE", about="Such as OC-48, STM-16 or OTU4."),
    click.option(
        "--slots",
        type=whole_number,
        metavar="N",
        help="Working slots of a wavelength, in place of --line-rate.",
    ),
    text_option(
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
    *IMPORT_FLAGS,
)


def _take_request(values: dict[str, Any]) -> pb.ImportInventoryRequest:
    """Remove from a command's `values` those that say what to import."""
    paths, topology = values.pop("files"), values.pop("topology")
    if not (paths or topology):
        raise click.UsageError("Missing argument 'FILE...': the problem, or its exports.")
    options = take_import_options(values)
    request = pb.ImportInventoryRequest(settings=_take_settings(values), options=options)
    room = MAX_BYTES + 1  # enough for the importer to see that the limit is passed
    files = [(path, request.files.add()) for path in paths]
    for path, file in files + ([(topology, request.topology)] if topology else []):
        with path.open("rb") as stream:
            file.name, file.content = click.format_filename(path), stream.read(room)
        room -= len(file.content)
    return request


def _take_settings(values: dict[str, Any]) -> pb.Problem:
    def enum(name: str) -> Any:
        return (value := values.pop(name)) and f"{name}_{value}".upper()

    limits = {name: values.pop(name) for name in ("max_wavelengths", "max_adms_per_wavelength")}
    rates = {name: values.pop(name) for name in ("line_rate", "slot_rate")}
    nodes = _node_names(values.pop("nodes") or "")
    return pb.Problem(
        ring=pb.Ring(nodes=nodes, architecture=enum("architecture"), **limits),
        granularity=pb.Granularity(slots_per_wavelength=values.pop("slots"), **rates),
        objective=enum("objective"),
        allow_splitting=values.pop("allow_splitting"),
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
        request = _take_request(values)
        with faults_named_by_flag():
            response = import_inventory(request)
        tell_report(response.report)
        command(problem=response.problem, **values)

    for parameter in reversed(_PARAMETERS):
        with_problem = parameter(with_problem)
    return with_problem
