"""The stages of an import, in order."""

import gc
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from ringgroom.v1 import inventory_pb2
from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory.accounting import refuse_unusable, write_report
from ringgroom_adapters.inventory.as_built.carrying import carried_columns
from ringgroom_adapters.inventory.as_built.renaming import rename_ends, rename_faults
from ringgroom_adapters.inventory.as_built.survey import survey
from ringgroom_adapters.inventory.cells import clean, fold, listed
from ringgroom_adapters.inventory.demands import add_demands
from ringgroom_adapters.inventory.directions import merge_directions
from ringgroom_adapters.inventory.export import Export, FileError, Row
from ringgroom_adapters.inventory.formats.netbox import check_pages, join_terminations
from ringgroom_adapters.inventory.limits import MAX_ROWS
from ringgroom_adapters.inventory.nodes import match_ends, other_nodes
from ringgroom_adapters.inventory.recognition import Reader
from ringgroom_adapters.inventory.ring import find_nodes
from ringgroom_adapters.inventory.selection import select, span_rows
from ringgroom_adapters.inventory.settings import check_problem, fill_in, overlay, request_faults
from ringgroom_adapters.inventory.sizes import Sizer, check_fit
from ringgroom_adapters.inventory.summary import summarise
from ringgroom_adapters.protobuf.problems import circuit_counts
from ringgroom_solver import Fault, InvalidInputError
from ringgroom_solver.model import MAX_FAULTS, quote, raise_faults, size_faults


@contextmanager
def _collector_paused() -> Iterator[None]:
    """An import keeps nearly all it allocates, and looking for garbage in it doubles the time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@_collector_paused()
def import_inventory(
    request: pb.ImportInventoryRequest,
    defaults: pb.Problem | None = None,
    *,
    is_oriented: bool = True,
) -> pb.ImportInventoryResponse:
    """Build a problem from the request's bytes, or raise `InvalidInputError`.

    A fault's field is one of the request's. Its message names the file, the line and the flag.
    `defaults` has the nodes, architecture and line to use if neither settings nor files give them.
    `is_oriented` is false if the nodes of the settings were themselves found in links.
    """
    raise_faults(request_faults(request))
    options = request.options
    reader = Reader(options, request.settings.ring.nodes)
    exports = _read_files(reader, ((f"files[{n}]", file) for n, file in enumerate(request.files)))
    raise_faults(_unused_choices(options, reader, exports))
    source = _problem_file(exports)
    problem = overlay(request.settings, source.problem if source else None)
    rows = [row for export in exports for row in export.rows]

    notes = check_pages(exports, options.skip_unusable)
    notes += join_terminations(exports)
    notes += rename_ends(rows, options.renamed_nodes)
    notes += select(_live(rows), options)
    if defaults:
        fill_in(problem, defaults)
        notes += _take_nodes(problem, defaults.ring.nodes, exports, request)
    given_nodes = list(problem.ring.nodes)
    notes += _settle_ring(problem, exports, request, reader)
    check_problem(problem, request.settings, source)
    raise_faults(rename_faults(options.renamed_nodes, problem.ring.nodes))
    notes += match_ends(
        _live(rows), problem.ring.nodes, are_given=bool(request.settings.ring.nodes)
    )
    notes += _add_circuits(_live(rows), problem, options)
    refuse_unusable(rows, options.skip_unusable)

    circuits = sum(circuit_counts(problem))
    raise_faults(Fault("files", f"the import {f.message}") for f in size_faults(0, circuits))
    if source and rows:  # the rows' rates may have changed the size of a slot
        check_problem(problem, request.settings, source)
    if not problem.demands and not source:
        notes.append("There are no demands.")
    built = survey(exports, problem, options, is_oriented and given_nodes == problem.ring.nodes)
    report = write_report(exports, [*notes, *built.notes])
    report.findings.extend(built.findings[: None if options.all_findings else MAX_FAULTS])
    carried = carried_columns(exports, options.carried_columns)
    for export in exports:
        export.rows.clear()  # each refers back to it, so the collector would have to free them
    return pb.ImportInventoryResponse(
        problem=problem, report=report, baseline=built.baseline, carried=carried
    )


def _live(rows: list[Row]) -> list[Row]:
    return [row for row in rows if not (row.filtered or row.unusable)]


def _read_files(
    reader: Reader, files: Iterable[tuple[str, inventory_pb2.InventoryFile]]
) -> list[Export]:
    exports, faults, rows = [], [], 0
    for field, file in files:
        name = clean(file.name[-200:]) or field
        try:
            found = reader.read(file.content)
        except FileError as error:
            faults.append(Fault(field, f"{name}: {error}"))
            continue
        for export in found:
            export.name = f"{name}, sheet {quote(export.sheet)}" if export.sheet else name
            export.name += f", block {export.block}" if export.block else ""
            export.request_field = field
            for row in export.rows:
                row.export = export
            rows += len(export.rows)
        exports += found
        if rows > MAX_ROWS:
            faults.append(Fault(field, f"{name}: the files pass the limit of {MAX_ROWS:,} rows"))
            break
    raise_faults(faults)
    return exports


def _unused_choices(
    options: inventory_pb2.ImportOptions, reader: Reader, exports: list[Export]
) -> Iterator[Fault]:
    missing = [name for name in options.sheets if fold(name) not in reader.sheet_names]
    if missing and reader.sheet_names:
        yield Fault("options.sheets", f"no workbook has a sheet {listed(missing)}; check the name")
    if set(options.blocks) - {1} and not any(export.block for export in exports):
        yield Fault("options.blocks", "no file holds more than one table; leave it out")


def _problem_file(exports: list[Export]) -> Export | None:
    problems = [export for export in exports if export.problem]
    raise_faults(export.fault("is a second Problem; give only one") for export in problems[1:])
    return problems[0] if problems else None


def _take_nodes(
    problem: pb.Problem,
    nodes: Sequence[str],
    exports: list[Export],
    request: pb.ImportInventoryRequest,
) -> list[str]:
    """Take these nodes if nothing else gives the ring. A UPSR that the settings name may grow."""
    if problem.ring.nodes or any(export.links for export in exports):
        return []
    problem.ring.nodes.extend(nodes)
    if nodes and request.settings.ring.architecture == pb.ARCHITECTURE_UPSR:
        rows = _live([row for export in exports for row in export.rows])
        if added := other_nodes(rows, nodes):
            problem.ring.nodes.extend(added)
            return [f"A UPSR needs no order, so these ends are new nodes: {listed(added)}."]
    return []


def _settle_ring(
    problem: pb.Problem, exports: list[Export], request: pb.ImportInventoryRequest, reader: Reader
) -> list[str]:
    has_topology, span_type = request.HasField("topology"), request.options.span_type
    if span_type and not has_topology:
        span_rows([row for export in exports for row in export.rows], span_type)
    if request.settings.ring.nodes:
        return ["--topology is not read, since --nodes gives the ring."] if has_topology else []
    if problem.ring.nodes and not (has_topology or span_type):
        return []
    topology = _read_topology(request, reader) if has_topology else None
    needs_order = problem.ring.architecture != pb.ARCHITECTURE_UPSR
    notes = check_pages([topology], request.options.skip_unusable) if topology else []
    nodes, note = find_nodes(exports, topology, span_type, needs_order)
    problem.ring.nodes[:] = nodes
    return [*notes, note]


def _read_topology(request: pb.ImportInventoryRequest, reader: Reader) -> Export:
    (topology,) = _read_files(replace(reader, for_links=True), [("topology", request.topology)])
    if topology.problem:
        raise InvalidInputError(
            [topology.fault("is a Problem, and has no links; give it as a FILE")]
        )
    join_terminations([topology])
    select(_live(topology.rows), inventory_pb2.ImportOptions(span_type=request.options.span_type))
    return topology


def _add_circuits(
    rows: list[Row], problem: pb.Problem, options: inventory_pb2.ImportOptions
) -> list[str]:
    if not rows:
        return []
    sizer = Sizer(problem, options)
    sizes = sizer.measure(rows)
    notes = []
    if problem.ring.architecture != pb.ARCHITECTURE_CLOCKWISE:
        notes += merge_directions(sizes, options.merge_directions)
    notes += check_fit(sizes, problem)
    add_demands(sizes, problem)
    return [*sizer.notes(), *notes, *summarise(sizes)]
