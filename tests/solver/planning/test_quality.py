"""Floors on plans and bounds, under a work limit so that they are repeatable and not timed.

Each allows a little more than the worst of several seeds. Tighten one when a method improves.
"""

import pytest

from benchmarks.grooming.traffic import SHAPES, groomed_ring, metro_ring, priced_ring
from ringgroom_solver import Architecture, Options, solve

UPSR, BLSR, CLOCKWISE = Architecture.UPSR, Architecture.BLSR4, Architecture.CLOCKWISE

# The problem, the most that its plan may cost, and the least that must be proved.
FLOORS = {
    "metro UPSR": (metro_ring(UPSR, 5, 8), 28, 28),
    "metro BLSR": (metro_ring(BLSR, 5, 8), 23, 22),
    "priced UPSR": (priced_ring(UPSR, 5, 10), 945, 855),
    "priced BLSR": (priced_ring(BLSR, 5, 10), 755, 690),
    "two hubs": (groomed_ring(UPSR, 5, **SHAPES["two hubs, OC-192"]), 67, 57),
    "thin line": (groomed_ring(CLOCKWISE, 5, **SHAPES["uniform, 4 slots"]), 72, 66),
    "splitting": (groomed_ring(BLSR, 5, allow_splitting=True, **SHAPES["mixed, OC-48"]), 27, 23),
}


@pytest.mark.parametrize("name", FLOORS)
def test_plans_and_bounds_stay_as_good(name):
    problem, most, least = FLOORS[name]
    summary = solve(problem, Options(work_limit=1, seed=1)).summary
    assert (summary.cost or summary.adms) <= most
    assert summary.lower_bound >= least


@pytest.mark.parametrize(("name", "most"), [("two hubs", 76), ("thin line", 73)])
def test_a_short_run_on_one_core_is_not_all_spent_on_the_proof(name, most):
    assert solve(FLOORS[name][0], Options(work_limit=0.1, seed=1)).summary.adms <= most
