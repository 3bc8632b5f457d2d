"""First plans."""

import itertools

import pytest

from ringgroom_solver import Architecture, Demand, Plan, Problem, Ring
from ringgroom_solver.search import cheapest_insertion, first_fit
from tests.support.problems import random_problem


def plain_first_fit(problem):
    circuits, nodes = problem.circuits, len(problem.ring.nodes)
    held, adms = set(), set()
    for start, end, size in zip(circuits.start, circuits.end, circuits.size, strict=True):
        spans = [(start + step) % nodes for step in range((end - start) % nodes)]
        spans = [0] if problem.ring.architecture is Architecture.UPSR else spans
        slots = range(0, problem.slots_per_wavelength - size + 1, size)
        for wavelength, slot in ((w, s) for w in itertools.count() for s in slots):
            cells = set(itertools.product([wavelength], range(slot, slot + size), spans))
            more = adms | {(wavelength, start), (wavelength, end)}
            if not cells & held and sum(w == wavelength for w, _ in more) <= 5:
                held, adms = held | cells, more
                yield wavelength, slot
                break


@pytest.mark.parametrize("sizes", [(1,), (1, 3, 12), (2, 4), (2, 3, 5)])
@pytest.mark.parametrize("architecture", Architecture)
def test_first_fit_is_plain_first_fit(architecture, sizes):
    problem = random_problem(
        5, circuits=90, architecture=architecture, sizes=sizes, max_adms_per_wavelength=5
    )
    legs = first_fit(problem)
    assert list(zip(legs.wavelength, legs.slot, strict=True)) == list(plain_first_fit(problem))


@pytest.mark.parametrize("architecture", Architecture)
def test_cheapest_insertion_beats_first_fit_on_the_largest_ring(architecture):
    problem = random_problem(
        6, nodes=64, circuits=4000, architecture=architecture, slots=48, sizes=(1, 3, 12)
    )
    plan = Plan(problem, cheapest_insertion(problem, None))
    assert plan.adms < Plan(problem, first_fit(problem)).adms


def test_a_problem_with_too_many_slots_for_a_table_still_gets_a_plan():
    demands = [Demand("full", "A", "B", 5000, 21_504), Demand("tiny", "A", "B", 3)]
    problem = Problem(Ring("AB", "upsr"), demands, 21_504)
    assert Plan(problem, cheapest_insertion(problem, None)).wavelengths == 5001
