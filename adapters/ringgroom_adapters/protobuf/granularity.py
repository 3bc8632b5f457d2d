"""Reads what a problem says of its sizes."""

from collections.abc import Collection

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf.fields import read_architecture
from ringgroom_adapters.rates import Granularity, LineSize, Sizer, Sizing
from ringgroom_adapters.rates.catalog import Rate
from ringgroom_adapters.rates.division import Division, divide_wavelength
from ringgroom_solver import Fault
from ringgroom_solver.core import MAX_LINES


def read_granularity(given: pb.Granularity) -> Granularity:
    """Of too many lines, only enough are read to show it."""
    lines = [
        LineSize(line.name, line.slots_per_wavelength, line.line_rate)
        for line in given.lines[: MAX_LINES + 1]
    ]
    return Granularity(given.slots_per_wavelength, given.line_rate, given.slot_rate, lines)


def read_sizer(problem: pb.Problem) -> Sizer:
    ids = [demand.id for demand in problem.demands]
    sizes = [one.rate or (one.slots if one.HasField("slots") else 1) for one in problem.demands]
    return Sizer(read_granularity(problem.granularity), read_architecture(problem.ring), ids, sizes)


def read_sizing(problem: pb.Problem) -> Sizing:
    return read_sizer(problem).resolve()


def divide(
    problem: pb.Problem, rates: Collection[Rate], counted: int = 0
) -> tuple[Division, list[Fault]]:
    """For a problem that has no demands yet."""
    given, architecture = read_granularity(problem.granularity), read_architecture(problem.ring)
    return divide_wavelength(given, architecture, rates, counted)
