"""Reads what a problem says of its sizes."""

from collections.abc import Collection

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf.fields import read_architecture
from ringgroom_adapters.rates import Granularity, Sizing, resolve_sizes
from ringgroom_adapters.rates.catalog import Rate
from ringgroom_adapters.rates.sizing import Division, divide_wavelength
from ringgroom_solver import Fault


def read_sizing(problem: pb.Problem) -> Sizing:
    sizes = [one.rate or (one.slots if one.HasField("slots") else 1) for one in problem.demands]
    return resolve_sizes(_read(problem.granularity), read_architecture(problem.ring), sizes)


def divide(problem: pb.Problem, rates: Collection[Rate]) -> tuple[Division, list[Fault]]:
    return divide_wavelength(_read(problem.granularity), read_architecture(problem.ring), rates)


def _read(given: pb.Granularity) -> Granularity:
    return Granularity(given.slots_per_wavelength, given.line_rate, given.slot_rate)
