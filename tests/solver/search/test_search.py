"""The search alone, with no prover to help. The incumbent checks every plan that it reports."""

import itertools
from dataclasses import replace

import pytest

from ringgroom_solver import Architecture, Demand, Objective, Problem, Ring
from ringgroom_solver.bounds import quick_bounds
from ringgroom_solver.search import first_fit, improve
from tests.support.exhaustive import optimum
from tests.support.problems import random_problem, run_alone, tiny_problem


def searched(problem, work_limit, target=0):
    def search(run):
        quick_bounds(run)
        improve(run.until(lambda: run.best.score is not None and run.best.score.first <= target))

    return run_alone(search, problem, work_limit=work_limit).summary


def test_it_finds_the_optimum_of_small_problems():
    for seed in range(300):
        problem = tiny_problem(seed)
        if truth := optimum(problem):
            summary = searched(problem, 1, truth[0])
            found = summary.adms if problem.objective is Objective.ADMS else summary.wavelengths
            assert found == truth[0], seed


def test_it_finds_a_steiner_triple_system():
    """All-to-all traffic on 13 nodes, three circuits a wavelength, divides into 26 triangles."""
    nodes = "ABCDEFGHIJKLM"
    demands = [Demand(a + b, a, b) for a, b in itertools.combinations(nodes, 2)]
    assert searched(Problem(Ring(nodes, "upsr"), demands, 3), 2).adms == 78


@pytest.mark.parametrize("architecture", [Architecture.CLOCKWISE, Architecture.BLSR4])
def test_splitting_saves_adms_on_a_groomed_ring(architecture):
    problem = random_problem(7, nodes=12, circuits=250, architecture=architecture, slots=16)
    split = replace(problem, allow_splitting=True)
    assert searched(split, 0.3).adms < searched(problem, 0.3).adms


def test_it_packs_into_fewer_wavelengths_than_first_fit_needs():
    problem = random_problem(8, nodes=12, circuits=200, sizes=(1, 3), objective="wavelengths")
    fewest = searched(problem, 1).wavelengths
    assert fewest < first_fit(problem).count_wavelengths()
    tight = replace(problem, ring=replace(problem.ring, max_wavelengths=fewest), objective="adms")
    assert searched(tight, 0.5).wavelengths == fewest
