import dataclasses
import random

import pytest

from ringgroom_solver import Baseline, Objective, Status
from ringgroom_solver.exact import solve_slot_model
from tests.support.exhaustive import optimum
from tests.support.problems import UNPRICED, run_alone, tiny_problem


def assert_closes_at(best, summary):
    if best is None:
        assert summary.status is Status.INFEASIBLE
        assert summary.no_plan_reason.startswith("no plan carries every circuit with")
    else:
        assert (summary.status, summary.lower_bound) == (Status.OPTIMAL, best[0])


@pytest.mark.parametrize("seed", range(60))
def test_tiny_problems_close_where_exhaustive_search_does(seed):
    problem = tiny_problem(seed)
    assert_closes_at(optimum(problem), run_alone(solve_slot_model, problem, work_limit=20).summary)


@pytest.mark.parametrize("seed", range(150, 210))
def test_the_slot_model_is_right_in_both_measures(seed):
    def close_late(run):
        run.charge(10)  # the second measure gets a share of the work done before it
        solve_slot_model(run)

    problem = tiny_problem(seed, slots=[None, 5, 6][seed % 3], splitting=False)
    summary, best = run_alone(close_late, problem, work_limit=30).summary, optimum(problem)
    assert_closes_at(best, summary)
    if best is not None:
        is_adms = problem.objective is Objective.ADMS
        assert best[1] == (summary.wavelengths if is_adms else summary.adms)


@pytest.mark.parametrize("seed", range(60))
def test_pins_and_the_move_budget_are_part_of_the_proof(seed):
    rng, problem = random.Random(seed), tiny_problem(seed)
    demands = [dataclasses.replace(d, pinned=rng.random() < 0.3) for d in problem.demands]
    problem = dataclasses.replace(problem, demands=demands)
    # A plan for other ends and fewer demands is seldom a good start.
    other = rng.choice(UNPRICED)
    earlier = dataclasses.replace(
        problem, demands=demands[: len(demands) // 2 + 1], objective=other
    )
    plan = run_alone(solve_slot_model, earlier, work_limit=20).plan
    in_service = list(plan.assignments()) if plan else []
    max_moves = rng.choice([0, 0, 1, None])
    baseline = Baseline.from_assignments(problem, in_service, max_moves)
    summary = run_alone(solve_slot_model, problem, baseline=baseline, work_limit=20).summary
    assert_closes_at(optimum(problem, in_service, max_moves), summary)
