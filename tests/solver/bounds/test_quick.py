import dataclasses
import itertools
from fractions import Fraction

import networkx as nx
import pytest

from ringgroom_solver import Architecture, Demand, Objective, Problem, Ring, Status
from ringgroom_solver.bounds import least_adms, least_wavelengths, quick_bounds
from ringgroom_solver.bounds.efficiency import efficiency, upsr_efficiency
from ringgroom_solver.bounds.nodes import adms_for_overlaps
from ringgroom_solver.bounds.spans import wavelengths_for_cuts
from ringgroom_solver.bounds.traffic import measure
from tests.support.exhaustive import optimum
from tests.support.problems import random_problem, run_alone, tiny_problem


def problem_of(architecture, pairs, slots=1, size=1, nodes="ABCDE", objective="adms", **limits):
    demands = [Demand(f"d{n}", *pair, slots=size) for n, pair in enumerate(pairs.split())]
    return Problem(Ring(list(nodes), architecture, **limits), demands, slots, objective)


@pytest.mark.parametrize("first_seed", range(0, 400, 100))
def test_no_quick_bound_passes_the_optimum(first_seed):
    for seed in range(first_seed, first_seed + 100):
        problem = tiny_problem(seed)
        best, summary = optimum(problem), run_alone(quick_bounds, problem).summary
        if best is not None:
            adms, wavelengths = best if problem.objective is Objective.ADMS else best[::-1]
            assert summary.status is not Status.INFEASIBLE, seed
            assert 0 < summary.lower_bound <= best[0], seed
            assert least_adms(problem) <= adms, seed
            assert least_wavelengths(problem) <= wavelengths, seed


@pytest.mark.parametrize("seed", range(10))
def test_the_matching_bound_equals_the_papers_matchings(seed):
    problem = random_problem(seed, architecture=Architecture.CLOCKWISE, slots=1)
    start, end = problem.circuits.start, problem.circuits.end
    length = (end - start) % 8
    graph = nx.Graph(
        (("in", one), ("out", other))
        for one, other in itertools.permutations(range(len(start)), 2)
        if end[one] == start[other] and length[one] + length[other] <= 8
    )
    shared = len(nx.max_weight_matching(graph))
    assert adms_for_overlaps(measure(problem)).sum() == 2 * len(start) - shared


def test_each_cut_counts_the_circuits_that_it_separates():
    problem = random_problem(1, slots=1)
    cuts, circuits = wavelengths_for_cuts(measure(problem)), problem.circuits
    for one, other in itertools.combinations(range(8), 2):
        inside = [(one < ends) & (ends <= other) for ends in (circuits.start, circuits.end)]
        assert cuts[one, other] == cuts[other, one] == ((inside[0] != inside[1]).sum() + 1) // 2


def test_efficiencies():
    assert [efficiency(g) for g in (1, 2, 3, 4)] == [1, Fraction(3, 2), 2, Fraction(7, 3)]
    for g in range(1, 200):
        assert upsr_efficiency(g) == max(
            Fraction(min(g, k * (k - 1) // 2), k) for k in range(2, 30)
        )


ALL_PAIRS = " ".join(map("".join, itertools.combinations("ABCDE", 2)))


@pytest.mark.parametrize(
    ("problem", "method", "bound"),
    [
        (problem_of("clockwise", "AB AB AB AB", slots=4), "node-bound", 2),
        (problem_of("clockwise", "AB AB AB", slots=5, size=3), "node-bound", 6),
        (problem_of("clockwise", "AD DC"), "matching-bound", 4),
        (problem_of("upsr", ALL_PAIRS, slots=4), "efficiency-bound", 10),
        (problem_of("upsr", "AB AC AD", 9, max_adms_per_wavelength=2), "neighbour-bound", 6),
        (problem_of("clockwise", "AC BD", objective="wavelengths"), "span-load-bound", 2),
        (problem_of("blsr4", "AC BD AD", objective="wavelengths"), "cut-bound", 2),
        (problem_of("upsr", ""), "", 0),
    ],
)
def test_the_best_bound_is_reported_under_its_own_name(problem, method, bound):
    summary = run_alone(quick_bounds, problem).summary
    assert (summary.bound_method, summary.lower_bound) == (method, bound)


@pytest.mark.parametrize(
    ("problem", "wavelengths", "adms", "reason"),
    [
        (problem_of("clockwise", "AC BD"), 1, None, "span B-C needs 2 wavelengths; the limit is 1"),
        (problem_of("blsr2", "AC BD AD"), 1, None, "span B-C or span D-E needs 2 wavelengths"),
        (problem_of("upsr", "AB CD"), 1, None, "all the way round, needs 2 wavelengths"),
        (problem_of("upsr", "AB"), None, 1, "a wavelength needs 2; the limit is 1"),
        (problem_of("upsr", "AB AC AD", 9), 2, 2, "node A needs 3 wavelengths"),
        (problem_of("upsr", "AB CD", 9), 1, 3, "4 ADMs, at 3 a wavelength, need 2 wavelengths"),
        (problem_of("blsr4", ALL_PAIRS, 99), 9, 2, "need 10 wavelengths; the limit is 9"),
        (problem_of("clockwise", "A\a A\a", nodes="A\a"), 1, None, r"span 'A-\x07' needs"),
    ],
)
def test_infeasibility_has_a_plain_reason_and_a_remedy(problem, wavelengths, adms, reason):
    limits = {"max_wavelengths": wavelengths, "max_adms_per_wavelength": adms}
    problem = dataclasses.replace(problem, ring=dataclasses.replace(problem.ring, **limits))
    summary = run_alone(quick_bounds, problem).summary
    assert summary.status is Status.INFEASIBLE
    assert reason in summary.no_plan_reason
    assert "Raise max_" in summary.no_plan_reason
