"""Reads a command's files and the plan in service, which may be a saved answer or a table."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import click

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory import import_inventory
from ringgroom_adapters.inventory.as_built import work_orders
from ringgroom_adapters.inventory.as_built.matching import match_ids
from ringgroom_adapters.inventory.as_built.records import PLACE_ROLES
from ringgroom_adapters.inventory.as_built.renaming import rename_plan, renamer
from ringgroom_adapters.inventory.cells import fold
from ringgroom_service.cli.answer_file import read_saved_file
from ringgroom_service.cli.findings import gives_places, require_baseline
from ringgroom_service.cli.flag_names import faults_named_by_flag
from ringgroom_service.cli.import_flags import tell_report
from ringgroom_service.cli.saved_input import SavedInput, open_plan, ring_and_line
from ringgroom_solver import InvalidInputError

_JSON_START = re.compile(rb"(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff|[\s\0])*+(?:[{/]|\[[\s\0]*[{\]]|$)")


class Inputs(NamedTuple):
    request: pb.ImportInventoryRequest
    files: pb.ImportInventoryResponse
    saved: SavedInput | None = None
    table: pb.ImportInventoryResponse | None = None  # what `saved` came from, if not an answer

    @property
    def is_whole(self) -> bool:
        """Whether one of the files is a Problem, which says all that it wants."""
        return any(file.format == "Problem" for file in self.files.report.files)


def read_inputs(
    request: pb.ImportInventoryRequest,
    path: Path | None = None,
    window: int | None = None,
    *,
    may_be_in_service: bool = False,
) -> Inputs:
    """`path` is that of --from. With `may_be_in_service`, files that give places stand for it."""
    content = read_saved_file(path) if path else b""
    is_answer = path and (path.suffix.lower() == ".json" or _JSON_START.match(content))
    if window and not is_answer:
        raise click.UsageError("--window needs --from, with a programme in JSON.")
    renamed = dict(request.options.renamed_nodes)
    contents = [file.content for file in request.files]
    if path and content not in contents:
        _keep_new_names(request)
    if path and is_answer:
        return _with_answer(request, open_plan(path, content, window), renamed)
    inputs = Inputs(request, _import(request))
    if path and contents != [content]:
        return _with_table(inputs, path, _import_beside(inputs, path, content, renamed), renamed)
    if path or (may_be_in_service and gives_places(inputs.files)):
        return _with_table(inputs, path or Path(request.files[0].name), inputs.files, renamed)
    return inputs


def _import(
    request: pb.ImportInventoryRequest, defaults: pb.Problem | None = None
) -> pb.ImportInventoryResponse:
    with faults_named_by_flag():
        response = import_inventory(request, defaults)
    tell_report(response.report)
    return response


def _keep_new_names(request: pb.ImportInventoryRequest) -> None:
    """Where sites swapped names, files that are newer than the plan in service have the new."""
    renamed = request.options.renamed_nodes
    new_names = set(map(fold, renamed.values()))
    for old in [old for old in renamed if fold(old) in new_names]:
        del renamed[old]


def _with_answer(
    request: pb.ImportInventoryRequest, saved: SavedInput, renamed: Mapping[str, str]
) -> Inputs:
    defaults = ring_and_line(saved.plan)
    defaults.ring.nodes[:] = list(map(renamer(renamed), defaults.ring.nodes))
    files = _import(request, defaults)
    for answer in (saved.answer, *saved.answer.windows) if renamed else ():
        rename_plan(answer.plan, renamed, files.problem.ring.nodes)
        match_ids(answer.plan, files.problem, renamed)
    return Inputs(request, files, saved)


def _with_table(
    inputs: Inputs, path: Path, table: pb.ImportInventoryResponse, renamed: Mapping[str, str]
) -> Inputs:
    require_baseline(path, table)
    answer = pb.SolveResponse(plan=table.baseline.plan)
    if table is not inputs.files:
        match_ids(answer.plan, inputs.files.problem, renamed)
    is_export = any(file.format != work_orders.FORMAT for file in table.report.files)
    saved = SavedInput(path, answer, table.baseline.idle_adms, is_export)
    return inputs._replace(saved=saved, table=table)


def _import_beside(
    inputs: Inputs, path: Path, content: bytes, renamed: Mapping[str, str]
) -> pb.ImportInventoryResponse:
    """Import a table onto the ring and the line of the problem, with the flags that were given
    for FILE or, if it is laid out otherwise, without those that choose rows and columns."""
    problem, given = inputs.files.problem, inputs.request
    settings = pb.Problem(ring=problem.ring, granularity=problem.granularity)
    if problem.granularity.line_rate or any(line.line_rate for line in problem.granularity.lines):
        settings.granularity.ClearField("slot_rate")  # the table's own circuits decide it
    request = pb.ImportInventoryRequest(settings=settings, options=given.options)
    request.options.renamed_nodes.update(renamed)
    request.files.add(name=click.format_filename(path), content=content)
    is_found = given.HasField("topology") or given.options.span_type
    is_oriented = bool(given.settings.ring.nodes) or (inputs.is_whole and not is_found)
    with faults_named_by_flag():
        try:
            table = import_inventory(request, is_oriented=is_oriented)
        except InvalidInputError as error:
            if len(error.faults) > 1 or not _drop_layout_options(request):
                raise  # faults of rows come with a summary, and mean that the layout was right
            try:
                table = import_inventory(request, is_oriented=is_oriented)
            except InvalidInputError:
                raise error from None
            table.report.notes.append(f"{path} is read without the flags for FILE's layout.")
    tell_report(table.report)
    return table


def _drop_layout_options(request: pb.ImportInventoryRequest) -> bool:
    """Returns whether there were any."""
    options, before = request.options, request.options.ByteSize()
    for role in [role for role in options.columns if role not in PLACE_ROLES]:
        del options.columns[role]
    del options.statuses[:], options.types[:], options.sheets[:], options.blocks[:]
    options.span_type = ""
    return options.ByteSize() < before
