"""Reads a problem, and finds all of its faults in one go."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple, Self

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.channels import GRID_NAMES, Grid
from ringgroom_adapters.protobuf.fields import (
    ARCHITECTURES,
    ROUTES,
    gather,
    length_faults,
    read_architecture,
    unknown_enum,
)
from ringgroom_adapters.protobuf.granularity import read_sizer
from ringgroom_adapters.rates import Sizer, Sizing
from ringgroom_adapters.rates.catalog import COLUMN, Family
from ringgroom_adapters.rates.division import Division
from ringgroom_solver import (
    Adm,
    Architecture,
    Demand,
    Fault,
    InvalidInputError,
    Line,
    Objective,
    Plan,
    Problem,
    Reservation,
    Ring,
)
from ringgroom_solver.core import MAX_LINES, MAX_SLOTS
from ringgroom_solver.model import bad_value, raise_faults, size_faults, slot_faults

BLSR_ADMS = 16  # on a wavelength: the K1 and K2 bytes name a node in four bits

_OBJECTIVES: Mapping[int, Objective] = {
    pb.OBJECTIVE_UNSPECIFIED: Objective.ADMS,
    **{pb.Objective.Value(f"OBJECTIVE_{one.name}"): one for one in Objective},
}


class Kept(NamedTuple):
    """What a plan in service keeps, though a new plan would get something else."""

    slot_rate: str = ""
    sizes: Mapping[str, int] = {}  # by demand
    adm_limit: int | None = BLSR_ADMS  # for a SONET or SDH BLSR that names none

    @classmethod
    def by(cls, plan: Plan, sizing: Sizing) -> Self:
        return cls(sizing.slot_rate, sizing.undersized, adm_limit_for(plan.adm_sites()))


NOTHING_KEPT = Kept()


def read_problem(problem: pb.Problem) -> Problem:
    return read_sized_problem(problem)[0]


def read_sized_problem(
    problem: pb.Problem, kept: Kept = NOTHING_KEPT, sizer: Sizer | None = None
) -> tuple[Problem, Sizing]:
    """The model of a problem. Fault fields are relative to it, such as `demands[3].source`.

    A field that cannot be read gets the most permissive stand-in, so that the other fields are
    still checked and none is blamed for its fault.
    """
    counts = checked_counts(problem)
    faults = list(_enum_faults(problem))
    sizing = _read_sizes(sizer or read_sizer(problem), kept, faults)
    with gather(faults, "ring.grid"):
        read_grid(problem.ring)
    demands = [
        Demand(
            one.id,
            one.source,
            one.target,
            count,
            size,
            ROUTES.get(one.route),
            one.pinned,
            one.scatter,
        )
        for one, count, size in zip(problem.demands, counts, sizing.demand_slots, strict=True)
    ]
    division = sizing.division
    lines = [
        Line(
            one.name, min(slots, MAX_SLOTS), one.adm_price, one.new_adm_price, one.wavelength_price
        )
        for one, slots in zip(problem.granularity.lines, division.line_slots, strict=False)
    ]
    try:
        model = Problem(
            _read_ring(problem.ring, division, kept.adm_limit),
            demands,
            min(division.slots, MAX_SLOTS),
            _OBJECTIVES.get(problem.objective, Objective.ADMS),
            problem.allow_splitting,
            lines=lines,
            renumbers_slots=division.family is Family.OTN and any(one.scatter for one in demands),
            vt_groups=division.slot == COLUMN,
        )
    except InvalidInputError as error:
        faults += map(_in_granularity, error.faults)
    raise_faults(faults)
    return model, sizing


def adm_limit_for(installed: Iterable[Adm]) -> int:
    """The protocol's limit, or the most ADMs that a wavelength has if that is more."""
    return max([BLSR_ADMS, *Counter(adm.wavelength for adm in installed).values()])


def circuit_counts(problem: pb.Problem) -> list[int]:
    return [demand.count if demand.HasField("count") else 1 for demand in problem.demands]


def checked_counts(problem: pb.Problem) -> list[int]:
    """The `circuit_counts` of a problem that is within the limits on its size."""
    raise_faults(size_faults(len(problem.ring.nodes), len(problem.demands)))
    raise_faults(length_faults(problem.granularity, MAX_LINES, "lines", parent="granularity"))
    counts = circuit_counts(problem)
    raise_faults(size_faults(len(problem.ring.nodes), sum(counts)))
    return counts


def read_grid(ring: pb.Ring) -> Grid:
    name = ring.grid.name.lower() or Grid.name
    if name not in GRID_NAMES:
        raise InvalidInputError([bad_value("name", name, f"one of {', '.join(GRID_NAMES)}")])
    return Grid(name, ring.grid.first_channel or None)


def _read_ring(ring: pb.Ring, division: Division, usual_limit: int | None) -> Ring:
    architecture, adm_limit = read_architecture(ring), ring.max_adms_per_wavelength or None
    has_protocol = architecture.is_blsr and division.family in (Family.SONET, Family.SDH)
    if has_protocol and len(ring.nodes) > BLSR_ADMS:
        adm_limit = adm_limit or usual_limit
    reservations = [Reservation(one.wavelength, tuple(one.slots)) for one in ring.reservations]
    return Ring(ring.nodes, architecture, ring.max_wavelengths or None, adm_limit, reservations)


def _read_sizes(sizer: Sizer, kept: Kept, faults: list[Fault]) -> Sizing:
    with gather(faults):
        sizing = sizer.resolve(kept.slot_rate, kept.sizes)
        for row, slots in enumerate(sizing.division.line_slots):
            line = f"granularity.lines[{row}]" if sizer.given.lines else "granularity"
            faults += slot_faults(slots, f"{line}.slots_per_wavelength")
        return sizing
    slots_of_lines = [line.slots_per_wavelength or MAX_SLOTS for line in sizer.given.choices]
    sizes = [1 if isinstance(size, str) else size for size in sizer.sizes]
    division = Division(slots_of_lines, None, [None] * len(slots_of_lines))
    return Sizing(max(slots_of_lines), sizes, "", division=division)


def _in_granularity(fault: Fault) -> Fault:
    is_there = fault.field.startswith("lines")
    return fault._replace(field=f"granularity.{fault.field}") if is_there else fault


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
