"""Checks a change and applies it."""

import re
from collections.abc import Iterator
from itertools import chain

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.demand_changes import merge_change, with_demands
from ringgroom_adapters.protobuf.fields import gather, read_time_limit
from ringgroom_adapters.protobuf.problems import circuit_counts, read_problem
from ringgroom_adapters.rates import resolve_sizes
from ringgroom_solver import Fault
from ringgroom_solver.errors import raise_faults
from ringgroom_solver.validation import MAX_CIRCUITS, quote

_DEMAND_FIELD = re.compile(r"demands\[(\d+)\](.*)")


def apply_change(problem: pb.Problem, change: pb.Change) -> pb.Problem:
    """The valid problem that a change makes of a valid problem. Neither argument is altered.

    The result names its slot rate, so that a smaller circuit cannot renumber the slots of those in
    service. Fault fields start with `change`.
    """
    for field in ("upserted", "removed_ids"):
        if (length := len(getattr(change, field))) > MAX_CIRCUITS:
            message = f"names {length:,} demands; the limit is {MAX_CIRCUITS:,}"
            raise_faults([Fault(f"change.{field}", message)])
    changed = merge_change(problem, change)
    if not problem.granularity.slot_rate and (slot_rate := resolve_sizes(problem).slot_rate):
        changed.granularity.slot_rate = slot_rate
    if (circuits := max(len(changed.demands), sum(circuit_counts(changed)))) > MAX_CIRCUITS:
        message = f"brings the problem to {circuits:,} circuits; the limit is {MAX_CIRCUITS:,}"
        raise_faults([Fault("change.upserted", message)])
    faults: list[Fault] = []
    if change.HasField("time_limit"):
        with gather(faults, "change"):
            read_time_limit(change.time_limit)
    raise_faults(chain(faults, _upsert_faults(changed, change), _removal_faults(problem, change)))
    return changed


def _upsert_faults(changed: pb.Problem, change: pb.Change) -> Iterator[Fault]:
    """The other demands were valid and stay so, so only these are read."""
    faults: list[Fault] = []
    with gather(faults):
        read_problem(with_demands(changed, list(change.upserted)))
    for field, message in faults:
        if match := _DEMAND_FIELD.fullmatch(field):
            demand_id = change.upserted[int(match[1])].id
            if match[2] == ".id":
                message = message.replace("the id of demands[", "the id of upserted[")
            yield Fault(
                f"change.upserted[{match[1]}]{match[2]}", f"demand {quote(demand_id)}: {message}"
            )
        else:
            yield Fault("change.upserted", message)


def _removal_faults(problem: pb.Problem, change: pb.Change) -> Iterator[Fault]:
    known = {demand.id for demand in problem.demands} if change.removed_ids else set()
    named = {demand.id for demand in change.upserted}
    for index, demand_id in enumerate(change.removed_ids):
        field = f"change.removed_ids[{index}]"
        if demand_id in named:
            yield Fault(field, f"{quote(demand_id)} is named twice in the change; name it once")
        elif demand_id not in known:
            yield Fault(field, f"{quote(demand_id)} is not a demand of the problem")
        named.add(demand_id)
