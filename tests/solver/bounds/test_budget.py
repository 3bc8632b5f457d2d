"""The budget model in each degree of detail, held against exhaustive search and planted plans."""

from dataclasses import replace

import pytest

from ringgroom_solver import (
    Assignment,
    Baseline,
    Demand,
    Leg,
    Options,
    Problem,
    Ring,
    Status,
    solve,
)
from ringgroom_solver.bounds import budget
from ringgroom_solver.bounds.budget_model import Detail
from ringgroom_solver.engine import Incumbent, Run
from ringgroom_solver.search import improve
from tests.support.aged import aged_ring
from tests.support.equipped import best_score, random_case


def proved(baseline):
    """With no plan to stop at, the bound is the model's own optimum."""
    best = Incumbent(baseline.problem, baseline, None)
    budget.budget_bound(Run(best, Options(work_limit=0.3), lambda: False), lambda *_: None)
    return best


@pytest.mark.parametrize("detail", Detail)
def test_no_detail_passes_the_optimum_and_the_most_nearly_always_meets_it(detail, monkeypatch):
    usual = budget._affordable
    if detail is not Detail.BLOCKS:
        monkeypatch.setattr(budget, "_affordable", lambda *_: detail)
    met = []
    for seed in range(150):
        case = random_case(seed, in_service=True)
        if case.problem.allow_splitting:
            continue
        truth, best = best_score(case, case.problem.renumbers_slots), proved(case.baseline())
        assert truth is None or (not best.is_infeasible and best.bound <= truth[0]), seed
        met.append(best.is_infeasible if truth is None else best.bound == truth[0])
    assert budget._affordable is not usual or sum(met) >= 0.9 * len(met)


def test_free_slots_that_are_scattered_take_no_wide_circuit():
    demands = [Demand("thin", "A", "B", count=2), Demand("wide", "A", "B", slots=2)]
    places = [("thin", 1, 1, 1), ("thin", 2, 1, 3), ("wide", 1, 2, 1)]
    old = [Assignment(name, n, (Leg("A", "B", None, w, slot),)) for name, n, w, slot in places]
    problem = Problem(Ring("AB", "upsr"), demands, 4)
    bounds = [proved(Baseline.from_assignments(problem, old, moves)).bound for moves in (1, 2)]
    assert bounds == [4, 2]


@pytest.mark.parametrize("architecture", ["upsr", "blsr2", "clockwise"])
def test_on_aged_rings_no_bound_passes_what_the_search_finds(architecture):
    for seed, moves in enumerate((3, 8, 20)):
        baseline = aged_ring(seed, architecture=architecture, circuits=50, max_moves=moves)
        best = Incumbent(baseline.problem, baseline, None)
        improve(Run(best, Options(work_limit=0.1), lambda: False))
        assert 0.9 * best.plan.adms <= proved(baseline).bound <= best.plan.adms


def test_most_budgets_on_aged_rings_are_proved():
    baselines = [
        replace(aged_ring(seed, nodes=8, circuits=90), max_moves=4 + 3 * seed) for seed in range(6)
    ]
    summaries = [
        solve(one.problem, Options(work_limit=0.6), baseline=one).summary for one in baselines
    ]
    assert sum(one.status is Status.OPTIMAL for one in summaries) >= 5
