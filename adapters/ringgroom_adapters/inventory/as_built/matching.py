"""Matches the circuits of a plan in service to the demands of a problem from other files."""

from collections import Counter
from collections.abc import Mapping

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory.as_built.renaming import renamed_id
from ringgroom_adapters.inventory.as_built.slots import is_block
from ringgroom_adapters.inventory.cells import clean


def match_ids(plan: pb.Plan, problem: pb.Problem, renamed: Mapping[str, str]) -> None:
    """Give circuits their demands' ids, where a renamed site or a table's tidying changed those.

    The plan's nodes must have their new names already.
    """
    ids, planned = {one.id for one in problem.demands}, {one.demand_id for one in plan.assignments}
    unclaimed = ids - planned
    uses = Counter(map(clean, unclaimed))
    by_spelling = {clean(one): one for one in unclaimed if uses[clean(one)] == 1}
    for one in plan.assignments:
        if not one.legs:
            continue
        made_up = renamed_id(one.demand_id, one.legs[0].source, one.legs[-1].target, renamed)
        if made_up != one.demand_id and made_up in ids:
            one.demand_id = made_up
        elif one.demand_id not in ids:
            one.demand_id = by_spelling.get(one.demand_id, one.demand_id)


def match_scatter(plan: pb.Plan, problem: pb.Problem) -> None:
    """Let a demand scatter if a circuit of it is scattered, so that it may stay where it is."""
    legs = [(one.demand_id, leg) for one in plan.assignments for leg in one.legs if leg.slots]
    scattered = {demand_id for demand_id, leg in legs if not is_block(leg.slots)}
    for demand in problem.demands if scattered else ():
        demand.scatter |= demand.id in scattered
    in_blocks = {demand.id for demand in problem.demands if not demand.scatter}
    for demand_id, leg in legs:
        if demand_id in in_blocks:
            leg.ClearField("slots")
