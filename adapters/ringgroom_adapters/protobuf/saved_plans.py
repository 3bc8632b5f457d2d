"""Reads a problem together with a plan that was saved earlier, so that the two agree."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.plurals import counted
from ringgroom_adapters.protobuf.fields import ARCHITECTURES, gather
from ringgroom_adapters.protobuf.granularity import read_granularity, read_sizer
from ringgroom_adapters.protobuf.plans import read_assignments, read_wavelengths
from ringgroom_adapters.protobuf.problems import (
    Kept,
    adm_limit_for,
    checked_counts,
    read_sized_problem,
)
from ringgroom_adapters.protobuf.saved_lines import relabel, sized_lines
from ringgroom_adapters.protobuf.saved_rings import ring_faults, ring_warnings
from ringgroom_adapters.rates import Sizer, Sizing, slots_within
from ringgroom_adapters.rates.catalog import Rate
from ringgroom_adapters.rates.division import Division, divide_wavelength
from ringgroom_adapters.rates.saved_slots import finer_slot, renumber, work_out_slot
from ringgroom_solver import (
    Adm,
    Assignment,
    Fault,
    InvalidInputError,
    InvalidPlanError,
    Problem,
    Wavelength,
)
from ringgroom_solver.model import Message, Wording, adms_of, raise_faults


class _Kind(Wording):
    OTHER_SLOTS = (
        "was planned with {old}, and this problem has {new}; "
        "give the <line_rate>, <slots_per_wavelength> and <slot_rate> that it was planned with"
    )
    RENUMBERED = (
        "The plan in service is counted in {new} slots here: each of its {old}s is {parts} of "
        "them. No circuit moves in the frame."
    )


class SavedPlan(NamedTuple):
    """A problem, and a plan that is not yet checked, in the same slots and lines."""

    problem: Problem
    sizing: Sizing
    assignments: list[Assignment]
    wavelengths: list[Wavelength]
    warnings: list[Message]


def read_saved_plan(
    message: pb.Problem, plan: pb.Plan, idle_adms: Sequence[Adm] | None = None
) -> SavedPlan:
    """A baseline has `idle_adms`, if only none. Without them, the plan is of this very problem.

    Fault fields start with `problem` or `plan`. If only the plan has faults, the error is an
    `InvalidPlanError`.
    """
    problem_faults: list[Fault] = []
    faults: list[Fault] = []
    with gather(problem_faults, "problem"):
        counts = checked_counts(message)
    raise_faults(problem_faults)
    sizer, assignments, saved, kept = read_sizer(message), [], None, Kept()
    with gather(faults):
        assignments = read_assignments(plan)
        adms = adms_of(leg for one in assignments for leg in one.legs).union(idle_adms or ())
        saved = _saved_division(plan, sizer)
        old = _saved_slot(saved, sizer, assignments, is_earlier=idle_adms is not None)
        reserves_slots = any(one.slots for one in message.ring.reservations)
        can_divide = idle_adms is not None and not reserves_slots
        kept = _keep(sizer, old, assignments, counts if can_divide else None)
        kept = kept._replace(adm_limit=None if idle_adms is None else adm_limit_for(adms))
    with gather(problem_faults, "problem"):
        problem, sizing = read_sized_problem(message, kept, sizer)
    if problem_faults:
        raise InvalidInputError(problem_faults + faults)
    raise_faults(faults, InvalidPlanError)

    lit = {leg.wavelength for one in assignments for leg in one.legs}
    raise_faults(ring_faults(plan.ring, message.ring, lit), InvalidPlanError)
    parts = _parts(old, saved, sizer, sizing)
    warnings = list(ring_warnings(plan.ring, message.ring, parts)) if plan.HasField("ring") else []
    if old and sizing.division.slot and parts > 1:
        assignments = renumber(sizer, assignments, old, sizing.division.slot)
        warnings.append(_Kind.RENUMBERED(old=old.name, new=sizing.slot_rate, parts=parts))
    given = read_granularity(plan.granularity)
    wavelengths, line_warnings = relabel(
        read_wavelengths(plan),
        {adm.wavelength for adm in adms},
        sized_lines(given, saved, sizing.slot_rate, parts) if saved and _has_line(plan) else [],
        sized_lines(sizer.given, sizing.division, sizing.slot_rate),
    )
    return SavedPlan(problem, sizing, assignments, wavelengths, warnings + line_warnings)


def _has_line(plan: pb.Plan) -> bool:
    """A granularity that names only its slot rate says nothing of the line."""
    given = plan.granularity
    return bool(given.line_rate or given.slots_per_wavelength or given.lines or not given.slot_rate)


def _saved_division(plan: pb.Plan, sizer: Sizer) -> Division | None:
    if not plan.HasField("granularity"):
        return None
    architecture = ARCHITECTURES.get(plan.ring.architecture, sizer.architecture)
    division, faults = divide_wavelength(read_granularity(plan.granularity), architecture, ())
    raise_faults(fault._replace(field=f"plan.{fault.field}") for fault in faults)
    if not plan.granularity.slot_rate and any(division.lines):
        message = "is needed beside a line rate; set it to that of the plan's summary"
        raise_faults([Fault("plan.granularity.slot_rate", message)])
    return division


def _saved_slot(
    saved: Division | None, sizer: Sizer, assignments: Sequence[Assignment], *, is_earlier: bool
) -> Rate | None:
    """None if the plan's slots have no rate, or are taken to be those that the problem names."""
    if saved:
        return saved.slot
    if sizer.given.slot_rate:
        return None
    return work_out_slot(sizer, assignments, is_earlier=is_earlier)


def _keep(
    sizer: Sizer, old: Rate | None, assignments: Sequence[Assignment], counts: Sequence[int] | None
) -> Kept:
    """The plan's slots, unless the problem names its own or, given its `counts`, needs finer."""
    sizes = {one.demand_id: one.slots for one in assignments if one.slots}
    has_slots = any(line.line_rate or line.slots_per_wavelength for line in sizer.given.choices)
    if old is None or not has_slots or not sizer.division(old.name):
        return Kept(sizes=sizes)
    if named := sizer.given.slot_rate:
        is_finer = sizer.division(named) and slots_within(old.name, named) > 1
        return Kept(sizes={} if is_finer else sizes)
    if counts and (finer := finer_slot(sizer, old, counts)):
        with suppress(InvalidPlanError):
            renumber(sizer, assignments, old, finer)
            return Kept(finer.name)
    return Kept(old.name, sizes)


def _parts(old: Rate | None, saved: Division | None, sizer: Sizer, sizing: Sizing) -> int:
    """How many of the problem's slots each of the plan's is. Raises if that is no whole number."""
    new = sizing.division.slot
    if old and new:
        parts = slots_within(old.name, new.name)
        if parts == 1 or (parts and sizer.division(old.name)):
            return parts
    elif old == new or saved is None or saved.slots == sizing.slots_per_wavelength:
        return 1
    before = _working(saved.slots if saved else 0, old)
    message = _Kind.OTHER_SLOTS(old=before, new=_working(sizing.slots_per_wavelength, new))
    raise InvalidPlanError([Fault("plan.granularity", message)])


def _working(slots: int, slot: Rate | None) -> str:
    noun = f"working {slot.name} slot" if slot else "working slot"
    return f"{counted(slots, noun)} a wavelength" if slots else f"{noun}s"
