"""Makes a saved plan and its problem count the same slots.

A slot's size follows the smallest circuit, so one new DS1 in an export would otherwise change the
size in slots of every circuit in service, and each would count as new.
"""

from pathlib import Path

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf.granularity import read_sizing
from ringgroom_adapters.rates import Sizing, slots_within
from ringgroom_adapters.reports.wording import working_slots
from ringgroom_service.cli.terminal import note
from ringgroom_solver import Fault, InvalidInputError

_LAST_SLOT = 2**32 - 1  # that a message holds; a plan that far out is refused later, by name


def agree_on_slots(problem: pb.Problem, answer: pb.SolveResponse, path: Path) -> None:
    """Give the problem the answer's slot rate or, if it names a finer one, renumber the plan."""
    saved, sizing = answer.summary, read_sizing(problem)
    old, new = saved.slot_rate, sizing.slot_rate
    if old == new or not saved.slots_per_wavelength:  # a plan made elsewhere does not say
        return
    if not (old and new) and saved.slots_per_wavelength == sizing.slots_per_wavelength:
        return
    old_sizing = _sizing_with(problem, old) if old and new else None
    parts = slots_within(old, new) if old_sizing else 0
    if old_sizing and not problem.granularity.slot_rate:
        problem.granularity.slot_rate = old
        note(f"Keeping the {old} slots of {path}.")
        if parts > 1:
            note(f"A smaller circuit takes a whole {old}; --slot-rate {new} divides the slots.")
    elif old_sizing and parts:
        _renumber(answer.plan, problem, old_sizing, sizing, parts)
        note(f"Renumbered the slots of {path}: each {old} is {parts} of {new}.")
    else:
        message = (
            f"was planned with {working_slots(saved.slots_per_wavelength, old)}, and this problem "
            f"has {working_slots(sizing.slots_per_wavelength, new)}; give the --line-rate, --slots "
            "and --slot-rate that it was planned with"
        )
        raise InvalidInputError([Fault(str(path), message)])


def _sizing_with(problem: pb.Problem, slot_rate: str) -> Sizing | None:
    """None if the line or a circuit cannot be counted in such slots."""
    trial = pb.Problem()
    trial.CopyFrom(problem)
    trial.granularity.slot_rate = slot_rate
    try:
        return read_sizing(trial)
    except InvalidInputError:
        return None


def _renumber(plan: pb.Plan, problem: pb.Problem, old: Sizing, new: Sizing, parts: int) -> None:
    """Each circuit stays where it is in the frame. One that did not fill its slots shrinks."""
    sizes = zip(problem.demands, old.demand_slots, new.demand_slots, strict=True)
    resized = {(demand.id, before): after for demand, before, after in sizes if demand.rate}
    for one in plan.assignments:
        one.slots = resized.get((one.demand_id, one.slots), min(one.slots * parts, _LAST_SLOT))
        for leg in one.legs:
            leg.slot = leg.slot and min((leg.slot - 1) * parts + 1, _LAST_SLOT)
