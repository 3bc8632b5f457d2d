"""Checks a request's options, and lays its settings over a Problem that came as a file."""

from collections.abc import Iterator
from typing import Final

from ringgroom.v1 import inventory_pb2
from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory.as_built.records import PLACE_ROLES
from ringgroom_adapters.inventory.as_built.survey import option_faults
from ringgroom_adapters.inventory.assumptions import parse_unit
from ringgroom_adapters.inventory.columns import ROLES
from ringgroom_adapters.inventory.decoding import is_encoding
from ringgroom_adapters.inventory.export import Export
from ringgroom_adapters.inventory.limits import MAX_BYTES, MAX_FILES, MIB
from ringgroom_adapters.protobuf import read_problem
from ringgroom_adapters.rates.catalog import RateError
from ringgroom_adapters.rates.names import find_rate, parse_rate
from ringgroom_solver import Fault, InvalidInputError
from ringgroom_solver.model import quote, size_faults

_LINE_FIELDS: Final = ("slots_per_wavelength", "line_rate", "lines")


def request_faults(request: pb.ImportInventoryRequest) -> Iterator[Fault]:
    options = request.options
    if not request.files and not request.HasField("topology"):
        yield Fault("files", "give at least one file")
    if len(request.files) > MAX_FILES:
        yield Fault("files", f"there are {len(request.files):,} files; the limit is {MAX_FILES:,}")
    elif sum(len(file.content) for file in (*request.files, request.topology)) > MAX_BYTES:
        message = f"the files pass the limit of {MAX_BYTES // MIB} MiB; export only what is needed"
        yield Fault("files", message)
    if request.settings.demands:
        yield Fault("settings.demands", "leave them out; demands come from the files")
    for fault in size_faults(len(request.settings.ring.nodes), 0):
        yield Fault(f"settings.{fault.field}", fault.message)
    yield from _reading_faults(options)


def _reading_faults(options: inventory_pb2.ImportOptions) -> Iterator[Fault]:
    for role in sorted(options.columns):
        if role not in (roles := (*ROLES, *PLACE_ROLES)):
            message = f"{quote(role)} is not something a column holds; use {', '.join(roles)}"
            yield Fault("options.columns", message)
    for name, rate in sorted(options.counted_columns.items()):
        if not find_rate(rate):
            message = f"{quote(name)} cannot count {quote(rate)}; give a rate such as DS3 or 1G"
            yield Fault("options.counted_columns", message)
    yield from option_faults(options)
    if options.encoding and not is_encoding(options.encoding):
        message = f"{quote(options.encoding)} is not an encoding; use one such as cp1252 or gbk"
        yield Fault("options.encoding", message)
    for field, parse in (("unit", parse_unit), ("default_rate", parse_rate)):
        try:
            if text := getattr(options, field):
                parse(text)
        except RateError as error:
            yield Fault(f"options.{field}", str(error))


def overlay(settings: pb.Problem, given: pb.Problem | None) -> pb.Problem:
    """The `given` problem, with each field that `settings` has in place of its own."""
    problem = pb.Problem()
    if given:
        problem.CopyFrom(given)
    if settings.ring.nodes:
        problem.ring.ClearField("nodes")
    if settings.ring.reservations:
        problem.ring.ClearField("reservations")
    if _has_line(settings):
        for field in _LINE_FIELDS:
            problem.granularity.ClearField(field)
    problem.MergeFrom(settings)
    return problem


def fill_in(problem: pb.Problem, defaults: pb.Problem) -> None:
    """Give the problem the architecture and the line of `defaults`, where it has none."""
    problem.ring.architecture = problem.ring.architecture or defaults.ring.architecture
    if _has_line(defaults) and not _has_line(problem):
        slot_rate = problem.granularity.slot_rate or defaults.granularity.slot_rate
        problem.granularity.CopyFrom(defaults.granularity)
        problem.granularity.slot_rate = slot_rate


def _has_line(problem: pb.Problem) -> bool:
    return any(getattr(problem.granularity, field) for field in _LINE_FIELDS)


def check_problem(problem: pb.Problem, settings: pb.Problem, source: Export | None) -> None:
    """Raise the problem's faults, each laid to the settings or to the Problem file `source`.

    The architecture may stay open until the problem is solved.
    """
    trial = pb.Problem()
    trial.CopyFrom(problem)
    trial.ring.architecture = problem.ring.architecture or pb.ARCHITECTURE_BLSR4
    try:
        read_problem(trial)
    except InvalidInputError as error:
        raise InvalidInputError(
            source.fault(str(fault))
            if source and not _is_set(settings, fault.field)
            else Fault(f"settings.{fault.field}".rstrip("."), fault.message)
            for fault in error.faults
        ) from None


def _is_set(settings: pb.Problem, field: str) -> bool:
    value: object = settings
    for name in field.partition("[")[0].split("."):
        value = getattr(value, name, None)
    return bool(value)
