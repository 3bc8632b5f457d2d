import dataclasses
import random

import pytest

from ringgroom_solver import (
    Architecture,
    Baseline,
    Demand,
    Objective,
    Plan,
    Problem,
    Ring,
    Route,
    Status,
)
from ringgroom_solver.core import Legs
from ringgroom_solver.exact import diving, laps, laps_apply, solve_laps
from ringgroom_solver.exact.lap_model import LapModel
from ringgroom_solver.exact.rounding import round_laps
from tests.support.exhaustive import optimum
from tests.support.problems import UNPRICED, random_problem, run_alone, tiny_problem

CLOCKWISE, BLSR = Architecture.CLOCKWISE, Architecture.BLSR4


def lightpaths(seed, **ring_fields):
    problem = tiny_problem(seed, architecture=[CLOCKWISE, BLSR][seed % 2], slots=1)
    return dataclasses.replace(problem, ring=dataclasses.replace(problem.ring, **ring_fields))


def assert_matches_exhaustive_search(problem):
    result = run_alone(solve_laps, problem, work_limit=10)
    summary, best = result.summary, optimum(problem)
    if best is None:
        assert summary.status is Status.INFEASIBLE
        assert str(problem.ring.max_wavelengths) in summary.no_plan_reason
    else:
        measures = summary.adms, summary.wavelengths
        assert summary.status is Status.OPTIMAL
        assert best == (measures if problem.objective is Objective.ADMS else measures[::-1])


@pytest.mark.parametrize("seed", range(200))
def test_both_measures_match_exhaustive_search(seed):
    assert_matches_exhaustive_search(lightpaths(seed, max_adms_per_wavelength=None))


@pytest.mark.parametrize("seed", range(200, 240))
def test_the_mip_is_right_without_the_dives(seed, monkeypatch):
    monkeypatch.setattr(laps, "_DIVES", 0)
    assert_matches_exhaustive_search(lightpaths(seed, max_adms_per_wavelength=None))


@pytest.mark.parametrize("seed", range(240, 280))
def test_the_steps_for_large_rings_are_right_on_small_ones(seed, monkeypatch):
    for module, threshold in ((laps, "LARGE"), (diving, "LARGE"), (laps, "_VERY_LARGE")):
        monkeypatch.setattr(module, threshold, 0)
    problem = lightpaths(seed, max_adms_per_wavelength=None)
    summary = run_alone(solve_laps, problem, work_limit=10).summary
    if (best := optimum(problem)) is None:
        assert summary.status is Status.INFEASIBLE
    else:
        assert (summary.status, summary.lower_bound) == (Status.OPTIMAL, best[0])


@pytest.mark.parametrize("seed", range(3))
def test_rounding_comes_close_to_the_optimum(seed):
    def rounding(run):
        run.report_plan(round_laps(run))

    problem = random_problem(seed, nodes=12, circuits=120, slots=1)
    best = run_alone(solve_laps, problem, work_limit=30).summary.lower_bound
    assert run_alone(rounding, problem, work_limit=30).summary.adms <= 1.05 * best


@pytest.mark.parametrize("seed", range(60))
def test_an_adm_limit_leaves_the_bound_valid_and_is_never_broken(seed):
    problem = lightpaths(seed, max_adms_per_wavelength=2 + seed % 3 // 2)
    summary = run_alone(solve_laps, problem, work_limit=10).summary  # a bad plan would raise
    if (best := optimum(problem)) is not None:
        assert summary.status is not Status.INFEASIBLE
        assert 0 < summary.lower_bound <= best[0]


def test_a_baseline_that_may_not_move_still_gets_a_bound():
    problem = Problem(Ring("ABC", CLOCKWISE), [Demand("ab", "A", "B"), Demand("bc", "B", "C")])
    apart = Legs.from_rows([(0, 0, 1, 0, 0), (1, 1, 2, 1, 0)])
    baseline = Baseline.from_plan(problem, Plan(problem, apart), max_moves=0)
    result = run_alone(solve_laps, problem, baseline=baseline, work_limit=1)
    assert (result.plan, result.summary.lower_bound) == (None, 3)


def test_says_how_many_wavelengths_are_needed_when_no_span_is_to_blame():
    demands = [Demand(ends, *ends) for ends in ("AC", "BA", "CB")]  # two on each span
    problem = Problem(Ring("ABC", CLOCKWISE, max_wavelengths=2), demands)
    reason = run_alone(solve_laps, problem, work_limit=1).summary.no_plan_reason
    assert "at least 3 wavelengths; the limit is 2" in reason


@pytest.mark.parametrize(
    "fields",
    [
        {"architecture": CLOCKWISE, "circuits": 256},
        {"architecture": CLOCKWISE, "circuits": 256, "objective": Objective.WAVELENGTHS},
        {"architecture": CLOCKWISE, "circuits": 60, "allow_splitting": True},
        {"architecture": BLSR, "circuits": 60},
        {"architecture": BLSR, "circuits": 80, "allow_splitting": True},
    ],
)
def test_proves_sixteen_nodes_and_repeats_itself(fields):
    problem = random_problem(1, nodes=16, slots=1, **fields)
    first, second = (run_alone(solve_laps, problem, work_limit=30) for _ in range(2))
    assert first.summary.status is Status.OPTIMAL
    assert first.plan == second.plan


def test_the_bound_is_exact_with_200_000_circuits():
    # Whole laps with no idle span: each circuit shares both its ADMs, and no plan does better.
    rng, nodes, demands, left = random.Random(0), list("ABCDEFGHIJKL"), [], 200_000
    while left:
        stops = sorted(rng.sample(nodes, 4))
        count = min(left // 4, rng.randint(1, 999))
        for source, target in zip(stops, stops[1:] + stops[:1], strict=True):
            demands.append(Demand(f"d{len(demands)}", source, target, count))
        left -= 4 * count
    summary = run_alone(solve_laps, Problem(Ring(nodes, CLOCKWISE), demands), work_limit=30).summary
    assert summary.lower_bound == summary.adms == 200_000


def test_an_lp_that_is_cut_short_gives_a_valid_bound():
    problem = random_problem(0, nodes=20, circuits=400, architecture=CLOCKWISE, slots=1)
    best = run_alone(solve_laps, problem, work_limit=30).summary.adms
    cut_short = run_alone(solve_laps, problem, work_limit=0.005).summary
    assert cut_short.status is Status.UNKNOWN
    assert cut_short.lower_bound <= best


@pytest.mark.parametrize(
    ("architecture", "sizes", "applies"),
    [
        (BLSR, (3, 3), True),
        (BLSR, (1, 4, 4), True),
        (BLSR, (2, 2, 4), False),
        ("upsr", (4,), False),
    ],
)
def test_applies_when_no_two_circuits_fit_side_by_side(architecture, sizes, applies):
    route = Route.CLOCKWISE if architecture is BLSR else None
    demands = [Demand(f"d{n}", "A", "B", slots=size, route=route) for n, size in enumerate(sizes)]
    problem = Problem(Ring("ABC", architecture), demands, slots_per_wavelength=4)
    assert laps_apply(problem) == applies
    if applies:
        assert_matches_exhaustive_search(problem)


@pytest.mark.parametrize("seed", range(30))
def test_the_cuts_for_free_routes_keep_the_optimum(seed, monkeypatch):
    # Past the reach of exhaustive search, with repeated pairs and fixed routes among the free.
    rng, nodes = random.Random(seed), list("ABCDEFG"[: 4 + seed % 4])
    demands = [
        Demand(f"d{n}", *rng.sample(nodes, 2), rng.randint(1, 3), route=rng.choice([None, *Route]))
        for n in range(8)
    ]
    objective = rng.choice(UNPRICED)
    problem = Problem(Ring(nodes, BLSR), demands, 1, objective, allow_splitting=seed % 3 > 0)
    with_cuts = run_alone(solve_laps, problem, work_limit=30).summary
    for cuts in ("_round_up_ends", "_round_down_circles"):
        monkeypatch.setattr(LapModel, cuts, lambda *_: None)
    without = run_alone(solve_laps, problem, work_limit=30).summary
    assert with_cuts.status is without.status is Status.OPTIMAL
    assert with_cuts.lower_bound == without.lower_bound
