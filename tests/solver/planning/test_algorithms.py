"""The table of published methods: what it lists, and how it refuses."""

import subprocess
import sys

import pytest

from ringgroom_solver import (
    ALGORITHMS,
    Architecture,
    Baseline,
    Demand,
    InvalidInputError,
    Objective,
    Options,
    Problem,
    Ring,
    solve,
)
from ringgroom_solver.planning.algorithms import find_algorithm
from tests.support.problems import random_problem


def lightpaths(**fields):
    return random_problem(1, **{"architecture": Architecture.CLOCKWISE, "slots": 1, **fields})


def refusal(name, problem, baseline=None):
    with pytest.raises(InvalidInputError) as raised:
        find_algorithm(name, problem, baseline)
    (fault,) = raised.value.faults
    assert fault.field == "algorithm"
    return fault.message


def test_each_method_serves_one_kind_of_problem():
    kinds = [
        lightpaths(),
        lightpaths(allow_splitting=True),
        random_problem(1),
        lightpaths(objective=Objective.WAVELENGTHS),
    ]
    served = [[one for one in ALGORITHMS if one.applies_to(problem)] for problem in kinds]
    assert list(map(len, served)) == [9, 2, 1, 5]
    assert [one for group in served for one in group] == list(ALGORITHMS)
    assert all("reconstructed" in one.source for one in served[1])


def test_an_unknown_name_gets_the_nearest_and_those_that_apply():
    message = refusal("cutfirst", lightpaths(allow_splitting=True))
    assert "is not an algorithm (the nearest name is cut-first)" in message
    assert message.endswith("one that applies: cut-first, split-rounding")


@pytest.mark.parametrize(
    ("name", "fields", "need"),
    [
        ("assign-first", {"slots": 2}, "circuits that each fill a wavelength"),
        ("assign-first", {"architecture": Architecture.UPSR}, "a clockwise ring or a BLSR"),
        ("assign-first", {"architecture": Architecture.BLSR4}, "a route on every demand"),
        ("assign-first", {"max_adms_per_wavelength": 3}, "no limit on the ADMs"),
        ("assign-first", {"allow_splitting": True}, "splitting turned off"),
        ("cut-first", {}, "splitting turned on"),
        ("dsatur", {}, "the objective wavelengths"),
        ("pairwise-ilp", {"circuits": 1001}, "at most 1,000 circuits"),
        ("two-phase", {}, "room for two circuits"),
        ("two-phase", {"slots": 12, "sizes": (1, 3)}, "circuits of one size"),
    ],
)
def test_a_refusal_says_what_the_method_needs(name, fields, need):
    assert f"does not apply to this problem: it needs {need}" in refusal(name, lightpaths(**fields))


def test_few_lightpaths_can_be_too_many_for_the_pairwise_program():
    nodes = [f"N{number}" for number in range(64)]
    demands = [Demand(node, nodes[at - 1], node, count=2) for at, node in enumerate(nodes)]
    problem = Problem(Ring(nodes, Architecture.CLOCKWISE), demands)
    assert "possible segments" in refusal("pairwise-ilp", problem)


def test_no_method_takes_a_baseline():
    problem = lightpaths()
    plan = solve(problem, Options(algorithm="iterative-merging")).plan
    baseline = Baseline.from_assignments(problem, plan.assignments(), None)
    message = refusal("iterative-merging", problem, baseline)
    assert "cannot start from a baseline" in message
    assert message.endswith("no other applies")


def test_listing_and_finding_load_no_heavy_library():
    script = """
import sys
from ringgroom_solver import *
from ringgroom_solver.planning.algorithms import find_algorithm
problem = Problem(Ring("AB", Architecture.CLOCKWISE), [Demand("d", "A", "B")])
find_algorithm("pairwise-ilp", problem, None)
print(sum(one.applies_to(problem) for one in ALGORITHMS if one.scope))
print(*{"networkx", "highspy", "numba"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["9"]
