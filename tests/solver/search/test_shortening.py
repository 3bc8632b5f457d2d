"""No circuit goes the long way round if its shorter arc is free on the same wavelength."""

import pytest

from ringgroom_solver import InvalidPlanError, Options, Plan, solve
from tests.support.problems import random_problem


def turned(plan, row, slot):
    legs = plan.legs._make(column.copy() for column in plan.legs)
    legs.start[row], legs.end[row], legs.slot[row] = legs.end[row], legs.start[row], slot
    return Plan(plan.problem, legs)


@pytest.mark.parametrize(("slots", "circuits"), [(1, 12), (4, 14), (12, 40)])
def test_no_long_arc_can_be_turned(slots, circuits):
    long_arcs = 0
    for seed in range(12):
        problem = random_problem(seed, nodes=9, circuits=circuits, slots=slots)
        plan = solve(problem, Options(work_limit=0.05)).plan
        for row in ((plan.legs.end - plan.legs.start) % 9 > 4).nonzero()[0]:
            long_arcs += 1
            for slot in range(slots):
                with pytest.raises(InvalidPlanError):
                    turned(plan, row, slot)
    assert long_arcs
