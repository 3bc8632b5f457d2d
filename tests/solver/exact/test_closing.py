import dataclasses
import itertools
import random

import pytest

from ringgroom_solver import Architecture, Baseline, Demand, Objective, Problem, Ring, Status
from ringgroom_solver.exact import can_close, close_gap, closing
from tests.support.exhaustive import optimum
from tests.support.problems import UNPRICED, random_problem, run_alone, tiny_problem


def assert_closes_at(best, summary):
    if best is None:
        assert summary.status is Status.INFEASIBLE
        assert summary.no_plan_reason.startswith("no plan carries every circuit with")
    else:
        assert (summary.status, summary.lower_bound) == (Status.OPTIMAL, best[0])


def all_to_all(nodes, slots, **limits):
    names = [f"N{number}" for number in range(nodes)]
    demands = [Demand(a + b, a, b) for a, b in itertools.combinations(names, 2)]
    return Problem(Ring(names, Architecture.UPSR, **limits), demands, slots)


@pytest.mark.parametrize("seed", range(120))
def test_tiny_problems_close_where_exhaustive_search_does(seed):
    problem = tiny_problem(seed)
    assert can_close(problem)
    assert_closes_at(optimum(problem), run_alone(close_gap, problem, work_limit=20).summary)


@pytest.mark.parametrize("seed", range(150, 210))
def test_the_slot_model_is_right_on_its_own_in_both_measures(seed, monkeypatch):
    def close_late(run):
        run.charge(10)  # the second measure gets a share of the work done before it
        close_gap(run)

    monkeypatch.setattr(closing, "MOST_NODES", 0)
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
    plan = run_alone(close_gap, earlier, work_limit=20).plan
    in_service = list(plan.assignments()) if plan else []
    max_moves = rng.choice([0, 0, 1, None])
    baseline = Baseline.from_assignments(problem, in_service, max_moves)
    summary = run_alone(close_gap, problem, baseline=baseline, work_limit=20).summary
    assert_closes_at(optimum(problem, in_service, max_moves), summary)


def test_loads_that_fit_are_no_plan_if_the_slots_do_not():
    # Each span has two circuits, but each circuit meets both the others.
    demands = [Demand(ends, *ends) for ends in ("AC", "BA", "CB")]
    problem = Problem(Ring("ABC", Architecture.CLOCKWISE), demands, slots_per_wavelength=2)
    summary = run_alone(close_gap, problem, work_limit=20).summary
    assert summary.adms == summary.lower_bound == 5


@pytest.mark.parametrize(("nodes", "slots", "adms"), [(5, 3, 12), (6, 4, 15)])
def test_all_to_all_closes_and_repeats_itself(nodes, slots, adms):
    problem = all_to_all(nodes, slots)
    first, second = (run_alone(close_gap, problem, work_limit=20) for _ in range(2))
    assert first.summary.adms == first.summary.lower_bound == adms
    assert first.plan == second.plan


def test_names_both_limits_when_together_they_rule_out_a_plan():
    problem = all_to_all(6, 15, max_wavelengths=5, max_adms_per_wavelength=3)
    reason = run_alone(close_gap, problem, work_limit=20).summary.no_plan_reason
    assert "at most 5 wavelengths and at most 3 ADMs a wavelength" in reason


@pytest.mark.parametrize(("nodes", "circuits"), [(16, 300), (64, 2000), (4, 0)])
def test_large_and_empty_problems_are_declined(nodes, circuits):
    assert not can_close(random_problem(0, nodes=nodes, circuits=circuits))
