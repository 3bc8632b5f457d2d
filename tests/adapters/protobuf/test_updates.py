import pickle
import random

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import (
    DeltaWriter,
    read_plan,
    write_done,
    write_migration,
    write_plan,
)
from ringgroom_service.client.answer import AnswerBuilder
from ringgroom_solver import Architecture, Baseline, Demand, Plan, Problem, Ring
from ringgroom_solver.core import Legs
from ringgroom_solver.migration import plan_migration
from tests.support.replay import by_circuit

SUMMARY = pb.Summary(adms=1)
WELL_UNDER_THE_LIMIT = 2 << 20


def random_plan(rng):
    """Few choices, so that two plans agree on many circuits and differ subtly on the others."""
    ring = Ring("ABCD", Architecture.BLSR4)
    demands = [
        Demand(name, *rng.choice(["AC", "AC", "CA"]), rng.randint(0, 2), rng.choice([1, 1, 2]))
        for name in rng.sample("wxyz", rng.randint(0, 4))
    ]
    problem, rows = Problem(ring, demands, 2, allow_splitting=True), []
    for circuit in range(len(problem.circuits.size)):
        name, number = problem.circuit_id(circuit)
        start, end = problem.circuits.start[circuit], problem.circuits.end[circuit]
        arcs = rng.choice(
            [[(start, end)]] * 3 + [[(end, start)], [(start, end - 1), (end - 1, end)]]
        )
        rows += [(circuit, *arc, 2 * ord(name) + number, 0) for arc in arcs]
    return Plan(problem, Legs.from_rows(rows))


def test_a_delta_holds_exactly_what_changed_as_problems_come_and_go():
    rng, writer, old, unchanged = random.Random(1), DeltaWriter(), {}, 0
    for _ in range(1000):
        plan = random_plan(rng)
        writer = pickle.loads(pickle.dumps(writer))
        [delta] = writer.write(plan, SUMMARY)
        new = by_circuit(write_plan(plan))
        assert list(delta.assigned) == [one for key, one in new.items() if old.get(key) != one]
        assert list(delta.removed) == [
            pb.Assignment(demand_id=key[0], circuit=key[1]) for key in old if key not in new
        ]
        assert delta.summary == SUMMARY
        assert read_plan(plan.problem, write_plan(plan)) == plan
        old, unchanged = new, unchanged + len(new) - len(delta.assigned)
    assert unchanged > 50


def test_the_same_arrays_on_another_ring_are_another_plan():
    writer = DeltaWriter()
    for nodes in ("AB", "XY"):
        problem = Problem(Ring(nodes, Architecture.UPSR), [Demand("d", *nodes)])
        [delta] = writer.write(Plan(problem, Legs.from_rows([(0, 0, 1, 0, 0)])), SUMMARY)
        assert delta.assigned[0].legs[0].source == nodes[0]


def bulky_plan(first_wavelength=0):
    """The longest names, and a leg on every span: 130 kB a circuit."""
    nodes = [chr(0x1F600 + number) * 256 for number in range(64)]
    demands = [Demand("\U0001f600" * 256, nodes[0], nodes[-1], count=40)]
    problem = Problem(Ring(nodes, Architecture.CLOCKWISE), demands, allow_splitting=True)
    rows = [
        (circuit, span, span + 1, first_wavelength + circuit, 0)
        for circuit in range(40)
        for span in range(63)
    ]
    return Plan(problem, Legs.from_rows(rows))


def test_a_large_delta_comes_in_parts_that_count_only_once_whole():
    plan, builder = bulky_plan(), AnswerBuilder()
    *parts, last = DeltaWriter().write(plan, SUMMARY)
    assert len(parts) > 2
    for part in parts:
        assert part.ByteSize() < WELL_UNDER_THE_LIMIT
        assert builder.add(pb.Update(delta=part)) is None
        assert builder.answer.circuits is None
    assert builder.add(pb.Update(delta=last)) == SUMMARY
    problem = pb.Problem(demands=[{"id": plan.problem.demands[0].id}])
    assert builder.answer.response(problem).plan.assignments == write_plan(plan).assignments


def test_a_large_removal_comes_in_parts():
    ring, writer = Ring("AB", Architecture.UPSR), DeltaWriter()
    problem = Problem(ring, [Demand("\U0001f600" * 256, "A", "B", count=5000)])
    writer.write(Plan(problem, Legs.from_rows((n, 0, 1, n, 0) for n in range(5000))), SUMMARY)
    parts = list(writer.write(Plan(Problem(ring), Legs.from_rows([])), SUMMARY))
    assert sum(len(part.removed) for part in parts) == 5000
    assert max(part.ByteSize() for part in parts) < WELL_UNDER_THE_LIMIT


def test_a_large_migration_comes_in_parts_and_only_the_last_is_done():
    before, after = bulky_plan(), bulky_plan(first_wavelength=40)
    migration = plan_migration(Baseline.from_plan(after.problem, before), after)
    parts, builder = list(write_done(SUMMARY, migration)), AnswerBuilder()
    assert max(part.ByteSize() for part in parts) < WELL_UNDER_THE_LIMIT
    assert [builder.add(part) for part in parts] == [None] * (len(parts) - 1) + [SUMMARY]
    assert builder.answer.migration == write_migration(migration)


def test_an_empty_migration_differs_from_none():
    plan = Plan(Problem(Ring("AB", Architecture.UPSR)), Legs.from_rows([]))
    empty = plan_migration(Baseline.from_plan(plan.problem, plan), plan)
    assert list(write_done(SUMMARY, empty)) == [pb.Update(done=SUMMARY, migration={})]
    assert list(write_done(SUMMARY, None)) == [pb.Update(done=SUMMARY)]
