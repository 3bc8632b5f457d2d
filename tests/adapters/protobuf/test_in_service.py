"""The fields of a ring in service, from the request to the answer."""

import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import (
    read_consolidate_request,
    read_plan,
    read_request,
    write_migration,
)
from ringgroom_adapters.protobuf.results import read_result
from ringgroom_solver import InvalidInputError
from ringgroom_solver.migration import plan_migration
from ringgroom_solver.model import Message
from tests.support.answering import answer, refusal, stepped, verdict, warned
from tests.support.messages import demand, problem


def placed(name, wavelength, ends="AC", slot=1, **fields):
    leg = pb.Leg(
        source=ends[0], target=ends[1], route=pb.ROUTE_CLOCKWISE, wavelength=wavelength, slot=slot
    )
    return pb.Assignment(demand_id=name, circuit=1, legs=[leg], slots=1, **fields)


TWO = problem(demand("a"), demand("b"))
APART = pb.Plan(
    assignments=[placed("a", 1), placed("b", 2)], wavelengths=[{"number": 2, "name": "CH 21"}]
)


def test_a_removed_or_altered_demand_is_listed_as_a_teardown():
    after = answer(problem(demand("b", "AD")), APART)
    assert list(after.migration.teardowns) == list(APART.assignments)
    assert after.summary.baseline_adms == 4
    assert "tear down and turn up again: b." in warned(after)
    assert not answer(TWO).summary.HasField("baseline_adms")


def test_a_pinned_circuit_that_comes_down_is_warned_of_though_its_demand_is_gone():
    before = answer(problem(demand("hospital", pinned=True), demand("b"), demand("c"))).plan
    assert [one.pinned for one in before.assignments] == [True, False, False]
    assert "hospital" in warned(answer(problem(demand("b"), demand("c")), before))
    assert not warned(answer(problem(demand("hospital"), demand("c")), before))


def test_a_problem_with_none_of_the_ids_is_warned_of():
    assert "tear down all" in warned(answer(problem(demand("x")), APART))


def test_retiring_moves_circuits_and_names_stay():
    after = answer(TWO, APART, max_moves=1, retire=[{"wavelength": 1}])
    assert [(step.demand_id, step.changes_adms) for step in after.migration.steps] == [("a", True)]
    assert list(after.plan.wavelengths) == list(APART.wavelengths)


def test_idle_adms_serve_where_no_new_ones_may_be_installed():
    later = problem(demand("a"), demand("b"), demand("new", "BD"))
    assert not answer(later, APART, max_new_adms=0).HasField("plan")
    idle = [{"node": node, "wavelength": 5} for node in "BD"]
    after = answer(later, APART, max_new_adms=0, idle_adms=idle)
    assert (stepped(after), after.summary.baseline_adms) == (([], ["new"]), 6)
    assert after.plan.assignments[2].legs[0].wavelength == 5


@pytest.mark.parametrize("field", ["idle_adms", "retire"])
def test_a_faulty_list_of_adms_is_named(field):
    [(named, message)] = refusal(TWO, APART, **{field: [{"node": "Z", "wavelength": 1}]}).items()
    assert named.startswith(f"baseline.{field}[0]")
    assert "'Z' is not a node" in message
    assert list(refusal(TWO, APART, **{field: [pb.Adm()] * 200_001})) == [f"baseline.{field}"]


def test_an_answer_reads_back_whole_and_says_where_it_names_fields():
    later = problem(demand("b", "AD", rate="ODU1"), line_rate="OTU2")
    sent = answer(later, pb.Plan(assignments=[placed("a", 1)]))
    result = read_result(read_request(pb.SolveRequest(problem=later)).problem, sent)
    assert [one.demand_id for one in result.migration.teardowns] == ["a"]
    assert (result.summary.baseline_adms, list(result.summary.warnings)) == (
        2,
        sent.summary.warnings,
    )
    [hint] = [one for one in result.summary.warnings if isinstance(one, Message)]
    assert hint.worded(str.upper).endswith("Lift it with SCATTER.")


def chain(nodes=17, line_rate="OC-48", **ring):
    """One wavelength could carry it all, with an ADM at every node."""
    names = [f"N{number}" for number in range(nodes)]
    demands = [demand(f"d{n}", (names[n - 1], names[n])) for n in range(nodes)]
    message = problem(*demands, line_rate=line_rate, **ring)
    message.ring.nodes[:] = names
    return message


def test_a_new_sonet_blsr_keeps_to_16_adms_unless_told_otherwise():
    usual, wider = answer(chain()), answer(chain(max_adms_per_wavelength=17))
    assert (usual.summary.wavelengths, wider.summary.wavelengths) == (2, 1)
    assert not usual.plan.ring.max_adms_per_wavelength
    assert not warned(usual)
    assert "allows 16 ADMs" in warned(wider)
    assert "allows 16 ADMs" in warned(verdict(chain(), wider.plan))


@pytest.mark.parametrize("changes", [{"line_rate": "OTU2"}, {"architecture": pb.ARCHITECTURE_UPSR}])
def test_other_rings_have_no_such_limit(changes):
    reply = answer(chain(**changes))
    assert reply.summary.wavelengths == 1
    assert "16 ADMs" not in warned(reply)


def test_a_baseline_above_16_adms_is_kept_with_a_warning():
    plan = pb.Plan(assignments=answer(chain(max_adms_per_wavelength=17)).plan.assignments)
    after = answer(chain(), plan)
    assert (stepped(after), after.summary.adms) == (([], []), 17)
    assert "more on wavelength 1" in warned(after)


def test_a_plan_past_the_end_of_a_named_grid_is_warned_of():
    message = problem(
        demand("a", count=3, route=pb.ROUTE_CLOCKWISE), slots=1, grid={"first_channel": 60}
    )
    reply = answer(message)
    assert "The band ends at wavelength 2" in warned(reply) == warned(verdict(message, reply.plan))


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({}, {"baseline", "moves_per_window"}),
        (
            {"baseline": {}, "moves_per_window": 1, "options": {"algorithm": "dsatur"}},
            {"options.algorithm"},
        ),
        ({"baseline": {}, "options": {"gap_limit": 2}}, {"moves_per_window", "options.gap_limit"}),
    ],
)
def test_a_faulty_request_to_consolidate_is_named(fields, named):
    with pytest.raises(InvalidInputError) as caught:
        read_consolidate_request(pb.ConsolidateRequest(problem=TWO, **fields))
    assert {fault.field for fault in caught.value.faults} == named


def test_a_circuit_restored_on_other_adms_reads_back_as_changing_them():
    """A restore has no `from_legs`, so only the flag tells a work order to move the port."""
    full = problem(demand("a"), demand("b"))
    full.ring.architecture, full.ring.max_wavelengths = pb.ARCHITECTURE_CLOCKWISE, 2
    full.granularity.CopyFrom(pb.Granularity(slots_per_wavelength=1))
    before, after = (
        pb.Plan(assignments=[placed("a", one), placed("b", other)])
        for one, other in ((1, 2), (2, 1))
    )
    request = read_request(pb.SolveRequest(problem=full, baseline={"plan": before}))
    migration = plan_migration(request.baseline, read_plan(request.problem, after))
    sent = pb.SolveResponse(migration=write_migration(migration))
    steps = read_result(request.problem, sent).migration.steps
    assert [(step.kind.name, step.changes_adms) for step in steps] == [
        ("OUTAGE", False),
        ("ROLL", True),
        ("RESTORE", True),
    ]
