"""Every feature of real rings, drawn together at random, against exhaustive search."""

import pytest

from ringgroom_solver import Objective, Options, Plan, Status, solve
from tests.support.equipped import best_score, lines_of, placements_of, random_case, replay, score

BATCH = 40


def outcome(seed):
    """Check all that is claimed. Returns whether the answer is proved, and its ties broken."""
    case = random_case(seed)
    truth = best_score(case)
    floor = best_score(case, by_load=True) if case.problem.renumbers_slots else truth
    result = solve(case.problem, Options(work_limit=1, seed=1), baseline=case.baseline())
    summary, plan = result.summary, result.plan
    if truth is None:
        assert plan is None
        assert summary.no_plan_reason
        assert summary.status is not Status.INFEASIBLE or floor is None
        return summary.status is Status.INFEASIBLE or floor is not None, True
    found = score(case, placements_of(plan), lines=lines_of(plan))
    assert found[0] == truth[0]
    assert summary.lower_bound <= floor[0]
    assert (summary.status is Status.OPTIMAL) == (summary.lower_bound == found[0])
    assert summary.moves == found[3]
    if case.problem.objective is Objective.COST:
        assert summary.cost == found[0]
    assert Plan.from_assignments(case.problem, plan.assignments(), plan.wavelength_labels()) == plan
    if case.in_service:
        assert summary.baseline_adms == len(case.installed)
        replay(case, result.migration, plan)
    return summary.status is Status.OPTIMAL or floor[0] < truth[0], found == truth


@pytest.mark.parametrize("batch", range(8))
def test_plans_bounds_and_verdicts_are_true_and_nearly_all_are_proved(batch):
    outcomes = {}
    for seed in range(batch * BATCH, (batch + 1) * BATCH):
        print("seed", seed)
        outcomes[seed] = outcome(seed)
    assert sum(not proved for proved, _ in outcomes.values()) <= 1, outcomes
    assert sum(not untied for _, untied in outcomes.values()) <= 2, outcomes
