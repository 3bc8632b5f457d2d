"""The examples that the papers work through."""

import itertools
from fractions import Fraction

import pytest

from ringgroom_solver import Objective, Status
from ringgroom_solver.bounds import least_adms
from ringgroom_solver.bounds.efficiency import efficiency
from tests.support.exhaustive import optimum
from tests.support.lightpaths import from_arcs, run_named

THREE_CIRCLE_TRAP = [(0, 3), (3, 5), (5, 0), (0, 1), (1, 5), (5, 6), (6, 3)]


@pytest.mark.parametrize("n", [1, 2, 4])
def test_the_counter_example_to_assign_first_s_old_bound(n):
    """Each lightpath goes more than half way round, so none can share an ADM."""
    problem = from_arcs(4 * n, [(node, (node + 2 * n + 1) % (4 * n)) for node in range(4 * n)])
    old_bound = 6 * n + 1
    assert run_named("assign-first", problem).adms == least_adms(problem) == 8 * n > old_bound


def test_taking_a_circle_of_three_can_cost_an_adm():
    problem = from_arcs(8, THREE_CIRCLE_TRAP)
    exact = run_named("pairwise-ilp", problem)
    assert (exact.status, exact.adms) == (Status.OPTIMAL, 8)
    assert optimum(problem)[0] == 8
    assert run_named("least-interference", problem).adms == 9
    assert run_named("closed-segment-first", problem).adms == 9


@pytest.mark.parametrize(
    ("granularity", "expected"), [(1, 1), (2, Fraction(3, 2)), (3, 2), (4, Fraction(7, 3)), (6, 3)]
)
def test_the_canonical_arcs_reach_the_greatest_efficiency(granularity, expected):
    """Take the shortest distinct arcs while they fit, on a ring that their lengths divide."""
    nodes, load, arcs = 12, [0] * 12, 0
    for length, start in itertools.product(range(1, nodes), range(nodes)):
        spans = [(start + step) % nodes for step in range(length)]
        if all(load[span] < granularity for span in spans):
            arcs += 1
            load = [count + (span in spans) for span, count in enumerate(load)]
    assert Fraction(arcs, nodes) == efficiency(granularity) == expected


def test_two_phase_meets_the_efficiency_bound_on_the_canonical_arcs():
    arcs = [(node, (node + length) % 6) for length in (1, 2) for node in range(6)]
    problem = from_arcs(6, arcs, slots_per_wavelength=3)
    assert run_named("two-phase", problem).adms == len(arcs) / efficiency(3)


@pytest.mark.parametrize("name", ["cut-first", "split-rounding"])
def test_one_split_saves_two_adms(name):
    arcs = [(0, 2), (2, 1), (1, 0)]
    assert optimum(from_arcs(3, arcs))[0] == 6
    assert run_named(name, from_arcs(3, arcs, allow_splitting=True)).adms == 4


@pytest.mark.parametrize("name", ["dsatur", "branch-and-price"])
def test_a_cycle_of_five_needs_more_wavelengths_than_any_span_carries(name):
    arcs = [(node, (node + 2) % 5) for node in range(5)]
    summary = run_named(name, from_arcs(5, arcs, objective=Objective.WAVELENGTHS))
    assert (summary.status, summary.wavelengths) == (Status.OPTIMAL, 3)
    limited = from_arcs(5, arcs, objective=Objective.WAVELENGTHS, max_wavelengths=2)
    assert run_named(name, limited).status is Status.INFEASIBLE


def test_iterative_merging_splits_a_segment_to_close_a_circle():
    """The first two merge at once, and only a split frees the second for its circle."""
    assert run_named("iterative-merging", from_arcs(6, [(0, 1), (1, 3), (3, 5), (5, 1)])).adms == 5


def test_least_interference_leaves_room_for_other_merges():
    """Merging the first two would leave the others no partner."""
    problem = from_arcs(10, [(0, 2), (2, 4), (2, 9), (5, 2)])
    assert run_named("least-interference", problem).adms == 6
