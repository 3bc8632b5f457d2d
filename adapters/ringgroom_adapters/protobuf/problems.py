"""Reads a problem, and finds all of its faults in one go."""

from collections.abc import Iterator, Mapping
from itertools import chain

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf.fields import (
    ARCHITECTURES,
    ROUTES,
    gather,
    read_architecture,
    unknown_enum,
)
from ringgroom_adapters.protobuf.granularity import read_sizing
from ringgroom_adapters.rates import Sizing
from ringgroom_solver import Architecture, Demand, Fault, Objective, Problem, Ring
from ringgroom_solver.core import MAX_SLOTS
from ringgroom_solver.model import problem_faults, raise_faults, size_faults, slot_faults

_OBJECTIVES: Mapping[int, Objective] = {
    pb.OBJECTIVE_UNSPECIFIED: Objective.ADMS,
    pb.OBJECTIVE_ADMS: Objective.ADMS,
    pb.OBJECTIVE_WAVELENGTHS: Objective.WAVELENGTHS,
}


def read_problem(problem: pb.Problem) -> Problem:
    return read_sized_problem(problem)[0]


def read_sized_problem(problem: pb.Problem) -> tuple[Problem, Sizing]:
    """The model of a problem. Fault fields are relative to it, such as `demands[3].source`.

    A field that cannot be read gets the most permissive stand-in, so that the other fields are
    still checked and none is blamed for its fault.
    """
    raise_faults(size_faults(len(problem.ring.nodes), len(problem.demands)))
    counts = circuit_counts(problem)
    raise_faults(size_faults(len(problem.ring.nodes), sum(counts)))

    rate_faults: list[Fault] = []
    sizing = _read_sizes(problem, rate_faults)
    rate_faults += slot_faults(sizing.slots_per_wavelength, "granularity.slots_per_wavelength")
    slots = min(sizing.slots_per_wavelength, MAX_SLOTS)
    ring = Ring(
        problem.ring.nodes,
        read_architecture(problem.ring),
        problem.ring.max_wavelengths or None,
        problem.ring.max_adms_per_wavelength or None,
    )
    demands = [
        Demand(one.id, one.source, one.target, count, size, ROUTES.get(one.route), one.pinned)
        for one, count, size in zip(problem.demands, counts, sizing.demand_slots, strict=True)
    ]
    if rate_faults or any(_enum_faults(problem)):
        other_faults = problem_faults(ring, demands, slots, problem.allow_splitting)
        raise_faults(chain(_enum_faults(problem), rate_faults, other_faults))
    objective = _OBJECTIVES[problem.objective]
    return Problem(ring, demands, slots, objective, problem.allow_splitting), sizing


def circuit_counts(problem: pb.Problem) -> list[int]:
    return [demand.count if demand.HasField("count") else 1 for demand in problem.demands]


def _read_sizes(problem: pb.Problem, faults: list[Fault]) -> Sizing:
    with gather(faults):
        return read_sizing(problem)
    sizes = [demand.slots if demand.HasField("slots") else 1 for demand in problem.demands]
    return Sizing(problem.granularity.slots_per_wavelength or MAX_SLOTS, sizes, "")


def _enum_faults(problem: pb.Problem) -> Iterator[Fault]:
    if problem.ring.architecture == pb.ARCHITECTURE_UNSPECIFIED:
        names = ", ".join(f"ARCHITECTURE_{one.name}" for one in Architecture)
        yield Fault("ring.architecture", f"is required; use one of {names}")
    elif problem.ring.architecture not in ARCHITECTURES:
        yield unknown_enum("ring.architecture", problem.ring.architecture, ARCHITECTURES)
    if problem.objective not in _OBJECTIVES:
        yield unknown_enum("objective", problem.objective, _OBJECTIVES)
    for index, demand in enumerate(problem.demands):
        if demand.route not in ROUTES:
            yield unknown_enum(f"demands[{index}].route", demand.route, ROUTES)
