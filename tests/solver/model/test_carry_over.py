"""No harmless edit touches a live circuit, and nothing comes down in silence."""

import random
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
    Plan,
    Problem,
    Ring,
    Route,
    StepKind,
    solve,
)
from tests.support.equipped import placements_of
from tests.support.problems import random_problem

BRIEF = Options(work_limit=0.02)
OPPOSITE = {
    None: None,
    Route.CLOCKWISE: Route.COUNTERCLOCKWISE,
    Route.COUNTERCLOCKWISE: Route.CLOCKWISE,
}


def carried(problem, plan, is_saved, *limits):
    if not is_saved:
        return Baseline.from_plan(problem, plan, *limits)
    pinned = [one.id for one in plan.problem.demands if one.pinned]
    return Baseline.from_assignments(problem, plan.assignments(), *limits, pinned_ids=pinned)


def harmlessly_edited(rng, demand, architecture, route):
    if architecture.is_blsr:
        demand = replace(demand, route=rng.choice([None, route]))
    if architecture is not Architecture.CLOCKWISE and rng.random() < 0.5:
        demand = replace(
            demand, source=demand.target, target=demand.source, route=OPPOSITE[demand.route]
        )
    return replace(
        demand, pinned=rng.random() < 0.3, scatter=rng.random() < 0.3, count=rng.choice([1, 1, 2])
    )


@pytest.mark.parametrize("is_saved", [False, True])
@pytest.mark.parametrize("architecture", Architecture)
def test_no_edit_that_keeps_a_circuits_ends_and_size_touches_it(architecture, is_saved):
    for seed in range(8):
        rng = random.Random(seed)
        splits = architecture is not Architecture.UPSR and seed % 4 == 0
        before = random_problem(
            seed, architecture=architecture, circuits=20, sizes=(1, 1, 3), allow_splitting=splits
        )
        plan = solve(before, BRIEF).plan
        demands = [
            harmlessly_edited(rng, demand, architecture, one.legs[0].route)
            for demand, one in zip(before.demands, plan.assignments(), strict=True)
        ]
        demands.append(Demand("order", *rng.sample(before.ring.nodes, 2), slots=3))
        after = replace(before, demands=rng.sample(demands, len(demands)))
        result = solve(after, BRIEF, baseline=carried(after, plan, is_saved, 0))
        assert result.migration.teardowns == ()
        assert {step.kind for step in result.migration.steps} == {StepKind.ADD}
        now = placements_of(result.plan)
        for key, placement in placements_of(plan).items():
            assert [({a, b}, *rest) for a, b, *rest in now[key]] == [
                ({a, b}, *rest) for a, b, *rest in placement
            ]
            assert architecture is Architecture.UPSR or now[key] == placement


@pytest.mark.parametrize("is_saved", [False, True])
def test_tear_downs_are_listed_where_they_were_and_pinned_ones_are_warned_of(is_saved):
    kept, *others = (
        Demand(name, "A", "B", pinned=name != "plain")
        for name in ("kept", "gone", "grown", "plain")
    )
    before = Problem(Ring("ABC", "upsr"), [kept, *others], 4)
    plan = solve(before).plan
    after = replace(before, demands=[kept, replace(others[1], slots=2)])
    result = solve(after, BRIEF, baseline=carried(after, plan, is_saved, 0))
    assert result.migration.teardowns == tuple(plan.assignments())[1:]
    (warning,) = result.summary.warnings
    assert warning.values == {"circuits": "gone#1, grown#1"}


@pytest.mark.parametrize("max_moves", [0, None])
@pytest.mark.parametrize("slots", [4, 12])
def test_a_larger_circuit_between_the_same_nodes_takes_the_installed_adms(slots, max_moves):
    demands = [Demand("other", "C", "D", slots=slots), Demand("grown", "A", "B", slots=4)]
    old = [
        Assignment("other", 1, (Leg("C", "D", None, 2, 1),)),
        Assignment("grown", 1, (Leg("A", "B", None, 5, 1),), 1),
    ]
    problem = Problem(Ring("ABCD", "upsr"), demands, slots)
    result = solve(problem, baseline=Baseline.from_assignments(problem, old, max_moves))
    assert (result.migration.adms_to_install, result.migration.adms_freed) == ((), ())
    assert result.summary.baseline_adms == result.summary.adms == 4


RING = Ring("AB", "upsr")
ONE = Problem(RING, [Demand("d", "A", "B")], 4)


def placed(circuit=1, **fields):
    return [Assignment("d", circuit, (Leg("A", "B", None, 1, 1)._replace(**fields),))]


@pytest.mark.parametrize(
    ("build", "field"),
    [
        (lambda: Plan.from_assignments(ONE, placed(slot=1.5)), "plan.assignments[0].legs[0].slot"),
        (
            lambda: Plan.from_assignments(ONE, placed(slot=2**70)),
            "plan.assignments[0].legs[0].slot",
        ),
        (
            lambda: Plan.from_assignments(ONE, placed(source=1)),
            "plan.assignments[0].legs[0].source",
        ),
        (lambda: Plan.from_assignments(ONE, [("d", 1)]), "plan.assignments[0]"),
        (lambda: Baseline.from_assignments(ONE, placed("1")), "plan.assignments[0].circuit"),
        (
            lambda: Baseline.from_assignments(ONE, placed(wavelength="2")),
            "plan.assignments[0].legs[0].wavelength",
        ),
        (lambda: Baseline.from_assignments(ONE, [], 1.5), "max_moves"),
        (lambda: Baseline.from_assignments(ONE, [], retire=[Adm("Z", 1)]), "retire[0].node"),
        (
            lambda: Baseline.from_assignments(ONE, [], idle_adms=[Adm("A", 0)]),
            "idle_adms[0].wavelength",
        ),
        (lambda: Problem(RING, [Demand("d", "A", "B", count="3")]), "demands[0].count"),
        (lambda: Problem(RING, [Demand(7, "A", "B")]), "demands[0].id"),
        (lambda: Problem(RING, [Demand("d", None, "B")]), "demands[0].source"),
        (lambda: Problem(RING, [Demand("d", "A", "B", pinned="no")]), "demands[0].pinned"),
        (lambda: Problem(RING, ["d"]), "demands[0]"),
        (lambda: Problem(RING, ONE.demands, "4"), "slots_per_wavelength"),
        (lambda: Problem(RING, objective="cheap"), "objective"),
        (lambda: Problem(Ring([1, 2], "upsr")), "ring.nodes[0]"),
        (lambda: Ring("AB", "mesh"), "architecture"),
        (lambda: Options(time_limit="10"), "time_limit"),
        (lambda: Options(seed=1.5), "seed"),
    ],
)
def test_a_value_of_the_wrong_type_is_refused_by_its_field(build, field):
    with pytest.raises(InvalidInputError) as refusal:
        build()
    assert refusal.value.faults[0].field == field
    assert refusal.value.faults[0].kind is not None
