"""Renumbering keeps deltas small, and never changes what a plan costs."""

from dataclasses import replace

import numpy as np
import pytest

from ringgroom_solver import Architecture, Options, Plan, solve
from ringgroom_solver.core import changed_circuits
from ringgroom_solver.engine.relabel import closest_to_previous
from ringgroom_solver.search import first_fit
from tests.support.problems import random_problem


@pytest.mark.parametrize("slots", [1, 4])
@pytest.mark.parametrize("architecture", Architecture)
def test_a_plan_that_differs_only_in_its_numbering_is_no_change(architecture, slots):
    problem = random_problem(1, circuits=120, architecture=architecture, slots=slots)
    plan, rng = Plan(problem, first_fit(problem)), np.random.default_rng(1)
    by_type = np.argsort(problem.types.of_circuit, kind="stable")
    twin = np.empty_like(by_type)
    twin[by_type] = np.lexsort((rng.random(len(twin)), problem.types.of_circuit))
    shuffled = plan.legs._replace(
        circuit=twin[plan.legs.circuit],
        wavelength=3 * rng.permutation(plan.wavelengths)[plan.legs.wavelength],
        slot=rng.permutation(slots)[plan.legs.slot],
    )
    assert changed_circuits(plan.legs, Plan(problem, shuffled).legs, 120).sum() > 100
    assert Plan(problem, closest_to_previous(problem, shuffled, plan)) == plan


@pytest.mark.parametrize("seed", range(12))
def test_any_plan_stays_valid_at_its_cost_on_wavelengths_without_gaps(seed):
    sizes = [(1,), (1, 3), (2, 3)][seed % 3]
    problem = random_problem(seed, circuits=80, sizes=sizes, allow_splitting=seed % 2 == 0)
    previous = Plan(problem, first_fit(problem))
    plan = solve(problem, Options(work_limit=0.03)).plan
    spread = plan.legs._replace(wavelength=90 - 2 * plan.legs.wavelength)
    renumbered = Plan(problem, closest_to_previous(problem, spread, previous))
    assert (renumbered.adms, renumbered.wavelengths) == (plan.adms, plan.wavelengths)
    assert renumbered.legs.wavelength.max() + 1 == plan.wavelengths


def test_scattered_circuits_on_a_new_upsr_get_adjacent_slots():
    problem = random_problem(2, architecture="upsr", slots=32, sizes=(1, 2, 5, 8))
    problem = replace(problem, demands=[replace(one, scatter=True) for one in problem.demands])
    for one in solve(problem, Options(work_limit=0.1)).plan.assignments():
        assert one.legs[0].slots == tuple(range(one.legs[0].slot, one.legs[0].slot + one.slots))
