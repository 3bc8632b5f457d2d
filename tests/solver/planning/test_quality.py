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
    "metro BLSR": (metro_ring(BLSR, 5, 8), 24, 22),
    "priced UPSR": (priced_ring(UPSR, 5, 10), 960, 850),
    "priced BLSR": (priced_ring(BLSR, 5, 10), 770, 680),
    "two hubs": (groomed_ring(UPSR, 5, **SHAPES["two hubs, OC-192"]), 71, 56),
    "thin line": (groomed_ring(CLOCKWISE, 5, **SHAPES["uniform, 4 slots"]), 72, 65),
}


@pytest.mark.parametrize("name", FLOORS)
def test_plans_and_bounds_stay_as_good(name):
    problem, most, least = FLOORS[name]
    summary = solve(problem, Options(work_limit=1, seed=1)).summary
    assert (summary.cost or summary.adms) <= most
    assert summary.lower_bound >= least
