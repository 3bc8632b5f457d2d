"""`solve` as a whole, held against exhaustive search."""

import dataclasses
import itertools
import random
import threading

import pytest

from ringgroom_solver import (
    Architecture,
    Baseline,
    Objective,
    Options,
    Plan,
    Problem,
    Ring,
    Status,
    StopReason,
    solve,
)
from tests.support.exhaustive import optimum
from tests.support.problems import UNPRICED, random_problem, tiny_problem

HARD = random_problem(1, nodes=14, circuits=400, slots=16)


def first_measure(problem, summary):
    return summary.wavelengths if problem.objective is Objective.WAVELENGTHS else summary.adms


def solve_and_check_progress(problem, truth, baseline=None):
    """Solve, requiring that plans only improve and that no bound passes the truth."""
    seen = []
    result = solve(problem, Options(work_limit=2), baseline=baseline, on_progress=seen.append)
    for earlier, later in itertools.pairwise([*seen, result]):
        assert first_measure(problem, later.summary) <= first_measure(problem, earlier.summary)
        assert later.summary.lower_bound >= earlier.summary.lower_bound
    if truth is None:
        assert result.plan is None
        assert result.summary.no_plan_reason
        return result
    summary = result.summary
    assert Plan.from_assignments(problem, result.plan.assignments()) == result.plan
    assert summary.lower_bound <= first_measure(problem, summary) == truth[0]
    assert (summary.status is Status.OPTIMAL) == (summary.lower_bound == truth[0])
    return result


@pytest.mark.parametrize("objective", UNPRICED)
@pytest.mark.parametrize("architecture", Architecture)
def test_small_problems_close_on_the_true_optimum(architecture, objective):
    for seed in (f"{architecture} {objective} {number}" for number in range(60)):
        problem = tiny_problem(seed, architecture=architecture, objective=objective)
        truth = optimum(problem)
        status = solve_and_check_progress(problem, truth).summary.status
        assert status is (Status.INFEASIBLE if truth is None else Status.OPTIMAL), seed


@pytest.mark.parametrize("max_moves", [0, 1, 2, None])
def test_a_baseline_gets_the_best_plan_that_its_pins_and_budget_allow(max_moves):
    for seed in range(80):
        rng, whole = random.Random(seed), tiny_problem(seed)
        demands = [dataclasses.replace(d, pinned=rng.random() < 0.25) for d in whole.demands]
        problem = dataclasses.replace(whole, demands=demands)
        # Planned for the other objective and in no time, the old plan leaves room to improve.
        other = next(objective for objective in UNPRICED if objective is not whole.objective)
        earlier = dataclasses.replace(whole, demands=demands[rng.randint(0, 2) :], objective=other)
        old = solve(earlier, Options(time_limit=0)).plan
        if old is None:
            continue
        truth = optimum(problem, old.assignments(), max_moves)
        result = solve_and_check_progress(
            problem, truth, Baseline.from_plan(problem, old, max_moves)
        )
        if truth is not None:
            moved = set(old.assignments()) - set(result.plan.assignments())
            assert len(moved) == result.summary.moves <= (99 if max_moves is None else max_moves)
            assert not {one.demand_id for one in moved} & {d.id for d in demands if d.pinned}


def test_a_proof_that_was_cut_short_gets_the_time_that_the_search_leaves(monkeypatch):
    monkeypatch.setattr("ringgroom_solver.planning.proving._PROOF_ON_ONE_CORE", 0)
    summaries = [solve(tiny_problem(seed), Options(work_limit=20)).summary for seed in range(20)]
    assert {summary.stop_reason for summary in summaries} == {StopReason.PROVED}
    assert "branch-and-price" in {summary.bound_method for summary in summaries}


def test_no_demands_is_an_empty_optimal_plan():
    result = solve(Problem(Ring("AB", "upsr")))
    assert (result.summary.status, list(result.plan.assignments())) == (Status.OPTIMAL, [])


def test_a_work_limit_gives_the_same_plan_for_the_same_seed_on_any_number_of_cores():
    first, second, other = (
        solve(HARD, Options(work_limit=0.3, seed=seed, cores=cores))
        for seed, cores in [(1, 1), (1, 2), (2, 1)]
    )
    assert first.summary.stop_reason is StopReason.WORK_LIMIT
    assert first.plan == second.plan != other.plan
    assert first.summary.lower_bound == second.summary.lower_bound


def test_no_time_still_gives_a_plan_and_its_saving():
    summary = solve(HARD, Options(time_limit=0)).summary
    assert (summary.status, summary.stop_reason) == (Status.FEASIBLE, StopReason.TIME_LIMIT)
    assert summary.adms_saved == summary.first_fit_adms - summary.adms > 0


@pytest.mark.parametrize("cores", [1, 2])
def test_it_stops_at_the_gap_limit(cores):
    summary = solve(HARD, Options(time_limit=200, gap_limit=0.3, cores=cores)).summary
    assert summary.stop_reason is StopReason.GAP_LIMIT
    assert summary.gap == pytest.approx(1 - summary.lower_bound / summary.adms)
    assert summary.gap <= 0.3


@pytest.mark.parametrize("cores", [1, 2])
def test_cancelling_returns_the_last_plan_reported(cores):
    seen = []
    options = Options(time_limit=200, cores=cores)
    result = solve(HARD, options, on_progress=seen.append, cancelled=lambda: len(seen) > 6)
    assert result.summary.stop_reason is StopReason.CANCELLED
    assert result.plan is seen[-1].plan


def test_an_error_on_the_proof_thread_ends_the_run_and_reaches_the_caller():
    def fail_off_the_main_thread(_):
        if threading.current_thread() is not threading.main_thread():
            raise LookupError

    with pytest.raises(LookupError):
        solve(HARD, Options(time_limit=200, cores=2), on_progress=fail_off_the_main_thread)
