"""A plan that was saved, and what it supplies that the flags and the files leave out."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf.granularity import read_sizer
from ringgroom_adapters.rates import slots_within
from ringgroom_adapters.rates.catalog import RateError
from ringgroom_service.cli.answer_file import parse_answer
from ringgroom_service.cli.terminal import note
from ringgroom_solver import Fault, InvalidInputError
from ringgroom_solver.core import MAX_SLOTS


class SavedInput(NamedTuple):
    path: Path
    answer: pb.SolveResponse
    idle_adms: Sequence[pb.Adm] = ()
    is_export: bool = False  # the carrier's own record, which has addresses and no slot numbers

    @property
    def plan(self) -> pb.Plan:
        return self.answer.plan


def open_plan(path: Path, content: bytes, window: int | None = None) -> SavedInput:
    """The answer in a file, or that of one window of the programme in it."""
    answer = parse_answer(path, content)
    if window and window > len(answer.windows):
        remedy = f"use 1 to {len(answer.windows)}" if answer.windows else "leave it out"
        raise InvalidInputError([Fault("--window", f"{path} has no window {window}; {remedy}")])
    for one in (answer, *answer.windows):
        _name_slots(one)
    return SavedInput(path, answer.windows[window - 1] if window else answer)


def ring_and_line(plan: pb.Plan) -> pb.Problem:
    """What an import needs before it reads the circuits."""
    ring = pb.Ring(nodes=plan.ring.nodes, architecture=plan.ring.architecture)
    settings = pb.Problem(ring=ring, granularity=plan.granularity)
    if plan.granularity.line_rate or any(line.line_rate for line in plan.granularity.lines):
        settings.granularity.ClearField("slot_rate")  # which would resize a matrix's traffic
    return settings


def supply(problem: pb.Problem, saved: SavedInput, *, is_whole: bool) -> None:
    """Give the problem what it leaves open. One that `is_whole` has said what limits it has."""
    ring, before = problem.ring, saved.plan.ring
    if saved.is_export:
        _divide_slots(problem, saved.plan)
    else:
        _keep_slots(problem, saved)
    if before.HasField("grid") and not ring.HasField("grid"):
        ring.grid.CopyFrom(before.grid)
    if is_whole:
        return
    ring.max_wavelengths = ring.max_wavelengths or before.max_wavelengths
    ring.max_adms_per_wavelength = ring.max_adms_per_wavelength or before.max_adms_per_wavelength
    parts = _parts(saved.plan.granularity.slot_rate, problem.granularity.slot_rate)
    for one in before.reservations:
        firsts = [(slot - 1) * parts + 1 for slot in one.slots if 1 <= slot * parts <= MAX_SLOTS]
        slots = [first + part for first in firsts for part in range(parts)]
        ring.reservations.add(wavelength=one.wavelength, slots=slots or one.slots)
    scattered = {
        one.demand_id for one in saved.plan.assignments if any(leg.slots for leg in one.legs)
    }
    for demand in problem.demands if scattered else ():
        demand.scatter |= demand.id in scattered


def _name_slots(answer: pb.SolveResponse) -> None:
    """In an answer of release 0.1, only the summary says what the slots are."""
    plan, slots, rate = answer.plan, answer.summary.slots_per_wavelength, answer.summary.slot_rate
    if slots and answer.HasField("plan") and not plan.HasField("granularity"):
        is_groomed = rate or slots > 1
        plan.granularity.slots_per_wavelength = slots if is_groomed else 0
        plan.granularity.slot_rate = rate


def _keep_slots(problem: pb.Problem, saved: SavedInput) -> None:
    """Slot numbers then stay the same from one work order to the next."""
    given, old = problem.granularity, saved.plan.granularity.slot_rate
    has_line = given.line_rate or given.slots_per_wavelength or given.lines
    if given.slot_rate or not old or not has_line:
        return
    sizer = read_sizer(problem)
    if sizer.division(old):
        given.slot_rate = old
        if (usual := sizer.usual_slot(sizer.rates.values())) and usual.name != old:
            note(f"Keeping the {old} slots of {saved.path}.")


def _divide_slots(problem: pb.Problem, plan: pb.Plan) -> None:
    """An export has no slot numbers to keep, so a new DS1 need not take a whole STS-1."""
    given, sizer = problem.granularity, read_sizer(problem)
    usual = sizer.usual_slot(sizer.rates.values())
    if usual and not given.slot_rate and _parts(plan.granularity.slot_rate, usual.name) > 1:
        given.slot_rate = usual.name


def _parts(old: str, new: str) -> int:
    """1 also for slots that cannot be matched, which are refused when the request is read."""
    try:
        return slots_within(old, new) or 1
    except RateError:
        return 1
