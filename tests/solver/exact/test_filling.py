"""Given the ADMs of a plan, filling finds a plan. Given too few, it proves that there is none."""

from functools import partial

import numpy as np
import pytest

from ringgroom_solver import Options, search, solve
from ringgroom_solver.engine import Incumbent, Run, Verdict
from ringgroom_solver.exact import fill_wavelengths
from tests.support.problems import random_problem


def filled(problem, sites, complete):
    run = Run(Incumbent(problem, None, None), Options(work_limit=0.5), lambda: False)
    slots = np.full(len(sites), problem.slots_per_wavelength)
    return fill_wavelengths(run, sites, slots, complete), run.best.plan


@pytest.mark.parametrize("complete", [search.complete, lambda *_: None], ids=["search", "models"])
@pytest.mark.parametrize("seed", range(3))
def test_the_adms_of_a_best_plan_are_filled_and_one_fewer_are_refuted(seed, complete):
    problem = random_problem(seed, nodes=5, circuits=22, slots=6, sizes=(1, 1, 3))
    best = solve(problem, Options(work_limit=5))
    assert best.summary.gap == 0
    wavelength, node = best.plan.legs.adms()
    sites = np.zeros((wavelength.max() + 1, 5), np.bool_)
    sites[wavelength, node] = True
    fill = partial(filled, problem, complete=complete)
    assert fill(sites)[1].adms == best.plan.adms
    sites[wavelength[0], node[0]] = False
    assert fill(sites)[0] is Verdict.REFUTED
