"""The FILE arguments and the flags that say what the problem is, shared by several commands."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory import MAX_BYTES
from ringgroom_adapters.inventory.as_built.matching import match_scatter
from ringgroom_adapters.inventory.settings import check_problem
from ringgroom_service.cli.annex import Annex
from ringgroom_service.cli.as_built_flags import AS_BUILT_FLAGS
from ringgroom_service.cli.flag_names import faults_named_by_flag
from ringgroom_service.cli.import_flags import IMPORT_FLAGS, take_import_options
from ringgroom_service.cli.inputs import Inputs, read_inputs
from ringgroom_service.cli.ring_flags import (
    RING_FLAGS,
    has_prices,
    scatter_where_possible,
    take_settings,
)
from ringgroom_service.cli.saved_input import SavedInput, supply
from ringgroom_service.cli.value_types import INPUT_FILE
from ringgroom_service.cli.wavelength_names import WavelengthNames, read_reservations
from ringgroom_solver import Architecture, Fault, InvalidInputError


def _file(name: str) -> Path:
    """A stray word is more often the rest of a flag's value than a file."""
    if not ("." in name or "/" in name or Path(name).exists()):
        raise click.BadParameter(
            f"there is no file {name!r}. Put quotes round a flag's value that has spaces, "
            'as in --nodes "Avon,Old Mill"'
        )
    return INPUT_FILE(name)


_PARAMETERS = (
    click.argument("files", metavar="FILE...", nargs=-1, type=_file),
    *RING_FLAGS,
    *IMPORT_FLAGS,
    *AS_BUILT_FLAGS,
)


def problem_input(command: Callable[..., None]) -> Callable[..., None]:
    """Add the files and flags to a command, and pass it `problem`, ready to be solved.

    A command with a parameter `saved_file` is passed `saved: SavedInput | None` in its place.
    """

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
        path, window = values.get("saved_file"), values.pop("window", None)
        # A programme is always of a ring in service, so its FILE may be that without --from.
        inputs = read_inputs(request, path, window, may_be_in_service="moves_per_window" in values)
        if "saved_file" in values:
            del values["saved_file"]
            values["saved"] = inputs.saved
        if "outputs" in values:
            values["annex"] = Annex.of(inputs)
        _complete(inputs, values)
        command(problem=inputs.files.problem, **values)

    return _with_parameters(with_problem)


def audited_input(command: Callable[..., None]) -> Callable[..., None]:
    """Add the files and flags to a command, and pass it the `response` of an import that no faulty
    row stops."""

    @wraps(command)
    def with_response(**values: Any) -> None:
        request = _take_request(values)
        request.options.skip_unusable = request.options.replan_doubtful = True
        inputs = read_inputs(request)
        wavelengths = pb.Plan(wavelengths=inputs.files.baseline.plan.wavelengths)
        named = SavedInput(Path(), pb.SolveResponse(plan=wavelengths), is_export=True)
        _complete(inputs._replace(saved=named), values)
        command(response=inputs.files, **values)

    return _with_parameters(with_response)


def _with_parameters(command: Callable[..., None]) -> Callable[..., None]:
    for parameter in reversed(_PARAMETERS):
        command = parameter(command)
    return command


def _take_request(values: dict[str, Any]) -> pb.ImportInventoryRequest:
    """Remove from a command's `values` those that say what to import."""
    paths, topology = values.pop("files"), values.pop("topology")
    if not (paths or topology):
        raise click.UsageError("Missing argument 'FILE...': the problem, or its exports.")
    settings = take_settings(values)
    request = pb.ImportInventoryRequest(settings=settings, options=take_import_options(values))
    request.options.all_findings = True
    room = MAX_BYTES + 1  # enough for the importer to see that the limit is passed
    files = [(path, request.files.add()) for path in paths]
    for path, file in files + ([(topology, request.topology)] if topology else []):
        with path.open("rb") as stream:
            file.name, file.content = click.format_filename(path), stream.read(room)
        room -= len(file.content)
    return request


def _complete(inputs: Inputs, values: dict[str, Any]) -> None:
    """Add what depends on the plan in service, or on the problem's slots."""
    problem, saved = inputs.files.problem, inputs.saved
    if saved:
        supply(problem, saved, is_whole=inputs.is_whole)
    if saved and inputs.table:
        match_scatter(saved.plan, problem)
    if has_prices(inputs.request.settings if inputs.is_whole else problem):
        problem.objective = problem.objective or pb.OBJECTIVE_COST
    if reserved := values.pop("reserve"):
        names = WavelengthNames(saved.plan.wavelengths if saved else ())
        problem.ring.ClearField("reservations")
        problem.ring.reservations.extend(read_reservations(reserved, names))
    with faults_named_by_flag():
        if reserved:
            check_problem(problem, problem, None)
        if values.pop("scatter"):
            scatter_where_possible(problem)
