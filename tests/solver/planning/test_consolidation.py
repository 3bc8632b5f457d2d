"""Programmes of windows: every step is replayed, and every bound held against exhaustive search."""

from dataclasses import replace

import pytest

from ringgroom_solver import (
    Adm,
    Architecture,
    Assignment,
    Baseline,
    Demand,
    InvalidInputError,
    Leg,
    Options,
    Problem,
    Ring,
    Route,
    Status,
    StepKind,
    StopReason,
    consolidate,
    solve,
)
from tests.support.aged import aged_ring
from tests.support.equipped import (
    Case,
    adms,
    best_score,
    lines_of,
    placement_of,
    placements_of,
    random_case,
    replay,
    score,
)


def case_of(baseline):
    problem = baseline.problem
    demands = {demand.id: demand for demand in problem.demands}
    homes = {
        one[:2]: placement_of(problem, demands[one.demand_id], one.legs)
        for one in baseline.assignments()
    }
    return Case(
        problem,
        homes,
        retire=baseline.retire,
        max_moves=baseline.max_moves,
        max_new_adms=baseline.max_new_adms,
        in_service=True,
    )


def replay_programme(request, results, moves_per_window):
    """Work through the windows as a field team would, with only the cards that each one leaves."""
    nodes, now, moves, installs = request.problem.ring.nodes, replace(request, retire=()), 0, 0
    for result in results:
        plan, migration = result.plan, result.migration
        now = replace(now, max_moves=moves_per_window, max_new_adms=None)
        found = score(now, placements_of(plan), lines=lines_of(plan))
        assert found[3] == result.summary.moves
        replay(now, migration, plan)
        freed = {(one.wavelength, nodes.index(one.node)) for one in migration.adms_freed}
        in_use = adms(placements_of(plan).values())
        assert freed <= now.installed - in_use
        idle = tuple(Adm(nodes[node], w) for w, node in now.installed - in_use - freed)
        lines = {one.wavelength: now.lines[one.wavelength] for one in idle if now.lines}
        now = replace(now, homes=placements_of(plan), idle=idle, lines=lines | lines_of(plan))
        moves += found[3]
        installs += len(migration.adms_to_install) + len(migration.temporary_adms)
    assert not now.idle
    assert score(replace(now, retire=request.retire), now.homes)
    assert request.max_moves is None or moves <= request.max_moves
    assert request.max_new_adms is None or installs <= request.max_new_adms


@pytest.mark.parametrize("batch", range(4))
def test_windows_with_any_feature_replay_and_their_bounds_hold(batch):
    missed = []
    for seed in range(15 * batch, 15 * batch + 15):
        print("seed", seed)
        case, moves = random_case(seed, in_service=True), 1 + seed % 2
        results = consolidate(case.problem, case.baseline(), moves, Options(work_limit=0.5))
        if results[0].plan is None:
            assert len(results) == 1
            assert results[0].summary.no_plan_reason
            one_window = replace(
                case, max_moves=min(moves, 9 if case.max_moves is None else case.max_moves)
            )
            if best_score(one_window) is not None:
                assert results[0].summary.status is Status.UNKNOWN
                missed.append(seed)
            continue
        replay_programme(case, results, moves)
        for number, result in enumerate(results, 1):
            budget = min(number * moves, 9 if case.max_moves is None else case.max_moves)
            truth = best_score(replace(case, max_moves=budget), case.problem.renumbers_slots)
            assert truth is None or result.summary.lower_bound <= truth[0]
    assert not missed


@pytest.mark.parametrize(("architecture", "cores"), [("upsr", 1), ("blsr4", 2)])
def test_an_aged_ring_ends_as_well_as_a_new_one(architecture, cores):
    baseline = aged_ring(1, architecture=architecture)
    results = consolidate(baseline.problem, baseline, 6, Options(work_limit=1.5, cores=cores))
    replay_programme(case_of(baseline), results, 6)
    afresh = solve(baseline.problem, Options(work_limit=0.3)).summary
    assert results[-1].summary.adms <= afresh.adms + 1
    assert results[-1].summary.adms < min(one.summary.adms for one in results[:-1])
    assert {one.summary.baseline_adms for one in results} == {len(baseline.installed_adms)}


def test_it_gets_past_a_window_in_which_nothing_can_be_freed():
    baseline = aged_ring(2, circuits=30)
    while (
        result := solve(
            baseline.problem, Options(work_limit=0.2), baseline=replace(baseline, max_moves=1)
        )
    ).summary.moves:
        baseline = Baseline.from_plan(baseline.problem, result.plan)
    results = consolidate(baseline.problem, baseline, 1, Options(work_limit=1))
    replay_programme(case_of(baseline), results, 1)
    assert results[-1].summary.adms < result.plan.adms


@pytest.mark.parametrize(
    "limits", [{"max_moves": 10}, {"max_new_adms": 0}, {"retire": [Adm("", 1)]}]
)
def test_the_baselines_limits_are_for_the_whole_programme(limits):
    baseline = aged_ring(3, **limits)
    results = consolidate(baseline.problem, baseline, 4, Options(work_limit=1))
    replay_programme(case_of(baseline), results, 4)
    assert len(results) > 2
    assert results[-1].summary.adms < len(baseline.installed_adms)
    kinds = {step.kind for one in results for step in one.migration.steps}
    assert kinds <= {StepKind.ROLL, StepKind.ROLL_TO_SPARE}


def test_a_work_limit_repeats_the_programme_and_max_windows_ends_it():
    baseline = aged_ring(4)
    first, second = (
        consolidate(baseline.problem, baseline, 5, Options(work_limit=0.4), max_windows=3)
        for _ in range(2)
    )
    assert len(first) == 3
    assert [one.plan for one in first] == [one.plan for one in second]


def test_cancelled_at_once_it_returns_the_ring_as_it_is():
    baseline = aged_ring(5)
    (only,) = consolidate(baseline.problem, baseline, 5, cancelled=lambda: True)
    assert (only.summary.moves, only.summary.stop_reason) == (0, StopReason.CANCELLED)


def test_too_few_windows_to_retire_a_wavelength_is_proved_and_explained():
    baseline = aged_ring(3, retire=[Adm("", 1)])
    (only,) = consolidate(baseline.problem, baseline, 2, Options(work_limit=1), max_windows=2)
    assert only.summary.status is Status.INFEASIBLE
    assert f"end {baseline.evicted.sum()} circuits" in only.summary.no_plan_reason


@pytest.mark.parametrize(
    ("moves", "fields", "named"),
    [
        (0, {}, "moves_per_window"),
        (1.5, {}, "moves_per_window"),
        (1, {"max_windows": 0}, "max_windows"),
        (1, {"options": Options(algorithm="dsatur")}, "algorithm"),
    ],
)
def test_bad_arguments_are_named(moves, fields, named):
    baseline = aged_ring(1)
    with pytest.raises(InvalidInputError, match=f"^{named}: "):
        consolidate(baseline.problem, baseline, moves, **fields)


@pytest.mark.parametrize("max_windows", [1, None])
def test_a_run_that_is_too_short_to_find_a_programme_blames_its_limit(max_windows):
    """The circuit to retire fits only if it is split, which the first attempts do not try."""
    ends = {"CE": 3, "BA": 4, "DB": 5, "DE": 1, "EA": 2}
    demands = [Demand(pair, *pair) for pair in ends]
    problem = Problem(Ring(list("ABCDE"), Architecture.BLSR4), demands, 4, allow_splitting=True)
    placed = [
        Assignment(pair, 1, (Leg(*pair, Route.CLOCKWISE, number, 1),))
        for pair, number in ends.items()
    ]
    baseline = Baseline.from_assignments(problem, placed, max_new_adms=0, retire=[Adm("", 2)])
    for work in (0.003, 0.03, 0.3):
        options = Options(work_limit=work)
        last = consolidate(problem, baseline, 2, options, max_windows=max_windows)[-1]
        assert last.plan or last.summary.stop_reason is StopReason.WORK_LIMIT
