"""Checks a change and applies it."""

from collections.abc import Iterator
from itertools import chain

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.demand_changes import RING_LIMITS, merge_change
from ringgroom_adapters.protobuf.fields import gather, read_architecture, read_time_limit
from ringgroom_adapters.protobuf.problems import (
    BLSR_ADMS,
    NOTHING_KEPT,
    Kept,
    circuit_counts,
    read_sized_problem,
)
from ringgroom_adapters.rates import Sizing
from ringgroom_solver import Fault, Problem
from ringgroom_solver.core import MAX_CIRCUITS
from ringgroom_solver.model import quote, raise_faults


def apply_change(
    problem: pb.Problem, change: pb.Change, kept: Kept = NOTHING_KEPT
) -> tuple[pb.Problem, Problem, Sizing]:
    """The valid problem that a change makes of a valid problem, as a message and as a model.

    Neither argument is altered. Fault fields start with `change`.
    """
    for field in ("upserted", "removed_ids"):
        if (length := len(getattr(change, field))) > MAX_CIRCUITS:
            message = f"names {length:,} demands; the limit is {MAX_CIRCUITS:,}"
            raise_faults([Fault(f"change.{field}", message)])
    raise_faults(_limit_faults(problem.ring, change, kept))
    changed = merge_change(problem, change)
    if (circuits := max(len(changed.demands), sum(circuit_counts(changed)))) > MAX_CIRCUITS:
        message = f"brings the problem to {circuits:,} circuits; the limit is {MAX_CIRCUITS:,}"
        raise_faults([Fault("change.upserted", message)])
    faults: list[Fault] = []
    with gather(faults):
        model, sizing = read_sized_problem(changed, kept)
    faults = list(_laid_to_upserts(faults, changed, change))
    with gather(faults, "change"):
        read_time_limit(change.time_limit)
    raise_faults(chain(faults, _id_faults(problem, change)))
    return changed, model, sizing


def _limit_faults(ring: pb.Ring, change: pb.Change, kept: Kept) -> Iterator[Fault]:
    """A lower limit could rule out the plan that is in service."""
    has_protocol = read_architecture(ring).is_blsr and len(ring.nodes) > BLSR_ADMS
    unnamed = {"max_adms_per_wavelength": kept.adm_limit} if has_protocol else {}
    for limit in RING_LIMITS:
        old, new = getattr(ring, limit) or unnamed.get(limit) or 0, getattr(change, limit)
        if new and not 0 < old <= new:
            now = f"the ring's is {old:,}" if old else "the ring has no such limit"
            message = f"is {new:,}, but {now}; a change can only raise a limit, or lift it with 0"
            yield Fault(f"change.{limit}", message)


def _laid_to_upserts(
    faults: list[Fault], changed: pb.Problem, change: pb.Change
) -> Iterator[Fault]:
    """The other demands were valid and stay so."""
    row = {demand.id: index for index, demand in enumerate(change.upserted)}
    for field, message in faults:
        if field.startswith("demands["):
            index, _, rest = field.removeprefix("demands[").partition("]")
            name = changed.demands[int(index)].id
            yield Fault(f"change.upserted[{row[name]}]{rest}", f"demand {quote(name)}: {message}")
        else:
            yield Fault("change.upserted", message)


def _id_faults(problem: pb.Problem, change: pb.Change) -> Iterator[Fault]:
    known = {demand.id for demand in problem.demands} if change.removed_ids else set()
    named: dict[str, int] = {}
    for index, demand in enumerate(change.upserted):
        if (first := named.setdefault(demand.id, index)) != index:
            message = f"{quote(demand.id)} is also the id of upserted[{first}]; make ids unique"
            yield Fault(f"change.upserted[{index}].id", message)
    for index, demand_id in enumerate(change.removed_ids):
        field = f"change.removed_ids[{index}]"
        if demand_id in named:
            yield Fault(field, f"{quote(demand_id)} is named twice in the change; name it once")
        elif demand_id not in known:
            yield Fault(field, f"{quote(demand_id)} is not a demand of the problem")
        named[demand_id] = index
