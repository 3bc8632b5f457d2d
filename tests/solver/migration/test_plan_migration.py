import random
import tracemalloc
from collections import Counter

import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import read_plan, read_problem, write_migration
from ringgroom_solver import Baseline, Plan
from ringgroom_solver.core import Legs
from ringgroom_solver.migration import plan_migration
from tests.support.replay import Field, adms_of, replay

CLOCKWISE, COUNTERCLOCKWISE = pb.ROUTE_CLOCKWISE, pb.ROUTE_COUNTERCLOCKWISE


def migrate(problem, before, after):
    """The migration between two plans, after a replay has found no fault in it."""
    model = read_problem(problem)
    in_service = {one.demand_id for one in before.assignments}
    earlier = pb.Problem()
    earlier.CopyFrom(problem)
    for demand in earlier.demands:
        demand.count = int(demand.id in in_service)
    baseline = Baseline.from_plan(model, read_plan(read_problem(earlier), before))
    migration = write_migration(plan_migration(baseline, read_plan(model, after)))
    replay(problem, model.slots_per_wavelength, before, after, migration)
    return migration


def moves(*rows, slots=1, architecture=pb.ARCHITECTURE_CLOCKWISE, **limits):
    """Each row is an id, two ends, a size, and the (wavelength, slot) before and after."""
    problem = pb.Problem(
        ring=pb.Ring(nodes="ABCD", architecture=architecture, **limits),
        granularity=pb.Granularity(slots_per_wavelength=slots),
    )
    plans = pb.Plan(), pb.Plan()
    for name, (source, target), size, *places in rows:
        problem.demands.add(id=name, source=source, target=target, slots=size)
        for plan, place in zip(plans, places, strict=True):
            if place:
                leg = pb.Leg(source=source, target=target, route=CLOCKWISE)
                leg.wavelength, leg.slot = place
                plan.assignments.add(demand_id=name, circuit=1, slots=size, legs=[leg])
    return migrate(problem, *plans)


def story(migration):
    return [
        (pb.StepKind.Name(step.kind).removeprefix("STEP_KIND_"), step.demand_id)
        for step in migration.steps
    ]


def kinds(migration):
    return Counter(kind for kind, _ in story(migration))


SWAP = ("x", "AB", 1, (1, 1), (2, 1)), ("y", "AC", 1, (2, 1), (1, 1))


def test_an_unchanged_plan_needs_nothing():
    assert moves(("x", "AB", 1, (1, 1), (1, 1))) == pb.Migration()
    assert moves() == pb.Migration()


def test_a_chain_rolls_from_its_free_end_and_new_circuits_come_last():
    migration = moves(
        ("new", "AB", 1, None, (1, 1)),
        ("x", "AB", 1, (1, 1), (2, 1)),
        ("y", "AB", 1, (2, 1), (3, 1)),
    )
    assert story(migration) == [("ROLL", "y"), ("ROLL", "x"), ("ADD", "new")]


def test_a_cycle_uses_spare_slots_where_the_adms_are():
    migration = moves(*SWAP, slots=2)
    assert kinds(migration) == {"ROLL_TO_SPARE": 1, "ROLL": 2}
    assert not migration.temporary_adms


def test_a_cycle_borrows_the_slots_of_a_new_circuit():
    migration = moves(*SWAP, ("new", "AC", 1, None, (3, 1)), max_wavelengths=3)
    assert story(migration) == [
        ("ROLL_TO_SPARE", "y"),
        ("ROLL", "x"),
        ("ROLL", "y"),
        ("ADD", "new"),
    ]
    assert not migration.temporary_adms


def test_a_cycle_on_full_wavelengths_gets_as_few_temporary_adms_as_will_do():
    assert len(moves(*SWAP).temporary_adms) == 2
    assert len(moves(*SWAP, ("z", "DA", 1, (3, 1), (3, 1))).temporary_adms) == 1


def test_temporary_adms_respect_the_limit_on_a_wavelength():
    rows = (
        ("x", "AB", 1, (1, 1), (2, 1)),
        ("y", "AB", 1, (2, 1), (1, 1)),
        ("z", "CD", 1, (3, 1), (3, 1)),
    )
    assert kinds(moves(*rows, max_wavelengths=3, max_adms_per_wavelength=4))["OUTAGE"] == 0
    assert kinds(moves(*rows, max_wavelengths=3, max_adms_per_wavelength=3))["OUTAGE"] == 1


def test_a_cycle_on_a_full_ring_needs_one_outage():
    assert kinds(moves(*SWAP, max_wavelengths=2)) == {"OUTAGE": 1, "ROLL": 1, "RESTORE": 1}


def test_a_cycle_may_wait_on_the_other_arc():
    migration = moves(*SWAP, max_wavelengths=2, architecture=pb.ARCHITECTURE_BLSR4)
    assert kinds(migration) == {"ROLL_TO_SPARE": 1, "ROLL": 2}
    assert migration.steps[0].to_legs[0].route == COUNTERCLOCKWISE


def test_one_outage_breaks_all_the_cycles_that_share_a_circuit():
    small = [(f"s{slot}", "AB", 1, (2, slot), (1, slot)) for slot in (1, 2, 3)]
    migration = moves(*small, ("large", "AB", 3, (1, 1), (2, 1)), slots=3, max_wavelengths=2)
    assert [name for kind, name in story(migration) if kind == "OUTAGE"] == ["large"]


def test_a_small_circuit_steps_aside_rather_than_take_a_large_one_down():
    migration = moves(
        ("large", "AB", 2, (1, 1), (2, 1)),
        ("small", "AB", 1, (2, 1), (1, 1)),
        slots=3,
        max_wavelengths=2,
    )
    assert story(migration) == [("ROLL_TO_SPARE", "small"), ("ROLL", "large"), ("ROLL", "small")]


def test_a_split_circuit_in_its_own_way_goes_through_spare_slots():
    problem = pb.Problem(
        ring=pb.Ring(nodes="ABC", architecture=pb.ARCHITECTURE_CLOCKWISE),
        demands=[pb.Demand(id="x", source="A", target="C")],
        allow_splitting=True,
    )

    def plan(*stops):
        legs = [
            pb.Leg(source=source, target=target, route=CLOCKWISE, wavelength=wavelength, slot=1)
            for source, target, wavelength in stops
        ]
        return pb.Plan(assignments=[pb.Assignment(demand_id="x", circuit=1, slots=1, legs=legs)])

    migration = migrate(problem, plan(("A", "B", 1), ("B", "C", 2)), plan(("A", "C", 1)))
    assert story(migration) == [("ROLL_TO_SPARE", "x"), ("ROLL", "x")]


def scatter(problem, demands, wavelengths, rng):
    """A plan of as many of the demands as a few random tries place."""
    slots, plan = problem.granularity.slots_per_wavelength, pb.Plan()
    field, adms = Field(problem, slots), set()
    limit = problem.ring.max_adms_per_wavelength or len(field.nodes)
    for demand in demands:
        for _ in range(30):
            legs = random_legs(field, demand, wavelengths, rng)
            counts = Counter(wavelength for _, wavelength in adms | adms_of(legs))
            is_free = field.holder.keys().isdisjoint(field.cells(legs, demand.slots))
            if is_free and max(counts.values()) <= limit:
                field.bring_up((demand.id, 1), legs, demand.slots)
                adms |= adms_of(legs)
                plan.assignments.add(demand_id=demand.id, circuit=1, slots=demand.slots, legs=legs)
                break
    return plan


def random_legs(field, demand, wavelengths, rng):
    routes = {pb.ARCHITECTURE_UPSR: [0], pb.ARCHITECTURE_CLOCKWISE: [CLOCKWISE]}
    route = rng.choice(routes.get(field.problem.ring.architecture, [CLOCKWISE, COUNTERCLOCKWISE]))
    stops = [demand.source, demand.target]
    spans = field.spans(pb.Leg(source=demand.source, target=demand.target, route=route))
    if field.problem.allow_splitting and len(spans) > 1 and rng.random() < 0.5:
        stops.insert(1, field.nodes[rng.choice(spans[1:])])
    return [
        pb.Leg(
            source=source,
            target=stops[index + 1],
            route=route,
            wavelength=rng.randint(1, wavelengths),
            slot=rng.randrange(field.slots // demand.slots) * demand.slots + 1,
        )
        for index, source in enumerate(stops[:-1])
    ]


def random_case(seed):
    rng = random.Random(seed)
    nodes = [f"N{number}" for number in range(rng.choice([3, 4, 6, 64]))]
    architecture = rng.choice(pb.Architecture.values()[1:])
    slots, wavelengths = rng.choice([1, 2, 4, 7]), rng.randint(1, 5)
    problem = pb.Problem(
        ring=pb.Ring(
            nodes=nodes,
            architecture=architecture,
            max_wavelengths=rng.choice([0, wavelengths, wavelengths]),
            max_adms_per_wavelength=rng.choice([0, 0, 3, 4]),
        ),
        granularity=pb.Granularity(slots_per_wavelength=slots),
        allow_splitting=architecture != pb.ARCHITECTURE_UPSR and rng.random() < 0.4,
    )
    for number in range(rng.randint(2, 20)):
        source, target = rng.sample(nodes, 2)
        size = rng.choice([1, rng.randint(1, slots)])
        problem.demands.add(id=f"d{number}", source=source, target=target, slots=size)
    after = scatter(problem, problem.demands, wavelengths, rng)
    placed = {one.demand_id for one in after.assignments}
    for demand in problem.demands:
        demand.count = int(demand.id in placed)
    in_service = [one for one in problem.demands if one.count and rng.random() < 0.9]
    return problem, scatter(problem, in_service, wavelengths, rng), after


def test_random_migrations_replay_with_no_clash():
    seen = Counter()
    for seed in range(400):
        problem, before, after = random_case(seed)
        found = kinds(migrate(problem, before, after))
        assert problem.ring.max_wavelengths or not found["OUTAGE"], seed
        seen += found
    assert min(seen[kind] for kind in ("ROLL", "ROLL_TO_SPARE", "OUTAGE", "ADD")) > 50


@pytest.mark.parametrize("max_wavelengths", [0, 2000])
def test_memory_does_not_grow_with_the_slots(max_wavelengths):
    """A table of these 43 million slots would take 344 MB."""
    problem = read_problem(
        pb.Problem(
            ring=pb.Ring(
                nodes="AB", architecture=pb.ARCHITECTURE_UPSR, max_wavelengths=max_wavelengths
            ),
            granularity=pb.Granularity(slots_per_wavelength=21_504),
            demands=[pb.Demand(id="x", source="A", target="B", slots=21_504, count=2000)],
        )
    )

    def plan(shift):
        rows = [(circuit, 0, 1, (circuit + shift) % 2000, 0) for circuit in range(2000)]
        return Plan(problem, Legs.from_rows(rows))

    baseline, after = Baseline.from_plan(problem, plan(0)), plan(1)
    tracemalloc.start()
    try:
        migration = plan_migration(baseline, after)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 100e6
    aside = "OUTAGE" if max_wavelengths else "ROLL_TO_SPARE"
    assert (migration.steps[0].kind.name, len(migration.steps)) == (aside, 2001)
