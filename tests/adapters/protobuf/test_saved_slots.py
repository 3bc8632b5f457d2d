"""A plan in service outlives a change in the size of a slot."""

import pytest

from ringgroom.v1 import planner_pb2 as pb
from tests.support.answering import answer, refusal, stepped, verdict, warned
from tests.support.messages import demand, problem

VC4S = [
    demand(f"vc4-{n}", ends, rate="VC-4", pinned=True) for n, ends in enumerate(["AC", "AC", "BD"])
]


def ring(*demands, line_rate="STM-16", slot_rate=""):
    message = problem(*demands, line_rate=line_rate)
    message.granularity.slot_rate = slot_rate
    return message


def places(plan):
    return {(one.demand_id, one.circuit): (one.legs[0].slot, one.slots) for one in plan.assignments}


def bare(plan):
    """As release 0.1 wrote it."""
    return pb.Plan(assignments=plan.assignments)


as_saved = pytest.mark.parametrize("saved", [lambda plan: plan, bare], ids=["whole", "bare"])


def test_a_plan_holds_its_ring_and_granularity():
    plan = answer(ring(*VC4S)).plan
    assert plan.ring == ring().ring
    assert plan.granularity == pb.Granularity(line_rate="STM-16", slot_rate="VC-4")


@as_saved
def test_one_new_e1_is_all_that_is_added(saved):
    before = answer(ring(*VC4S)).plan
    after = answer(ring(*VC4S, demand("e1", rate="E1")), saved(before))
    assert stepped(after) == ([], ["e1"])
    assert places(before).items() < places(after.plan).items()
    assert "slot_rate VC-12 divides" in warned(after)


@as_saved
def test_slots_are_divided_for_circuits_that_can_share_one(saved):
    before = answer(ring(*VC4S)).plan
    later = ring(*VC4S, demand("e1", rate="E1", count=63))
    after = answer(later, saved(before))
    assert stepped(after) == ([], ["e1"] * 63)
    assert after.summary.slot_rate == after.plan.granularity.slot_rate == "VC-12"
    moved = {key: (63 * slot - 62, 63) for key, (slot, _) in places(before).items()}
    assert moved.items() < places(after.plan).items()
    assert after.summary.adms == after.summary.baseline_adms
    assert "each of its VC-4s is 63" in warned(after)
    assert verdict(later, after.plan).valid


@as_saved
def test_the_last_small_circuit_leaves_the_slots_as_they_are(saved):
    before = answer(ring(*VC4S, demand("e1", rate="E1"))).plan
    after = answer(ring(*VC4S), saved(before))
    assert (after.summary.slot_rate, stepped(after)) == ("VC-12", (["e1"], []))


@as_saved
def test_a_size_in_slots_keeps_its_meaning(saved):
    counted = demand("counted", slots=2)
    after = answer(
        ring(counted, demand("e1", rate="E1", count=2)), saved(answer(ring(counted)).plan)
    )
    assert (after.summary.slot_rate, stepped(after)) == ("VC-4", ([], ["e1", "e1"]))


def test_a_circuit_that_finer_slots_would_shift_keeps_the_old_ones():
    odd = demand("odd", rate="149 Mbit/s")  # one VC-4, but four VC-3s
    before, e1s = answer(ring(odd)).plan, demand("e1", rate="E1", count=2)
    assert answer(ring(odd, e1s), before).summary.slot_rate == "VC-4"
    faults = refusal(ring(odd, e1s, slot_rate="VC-12"), before)
    assert "odd#1 cannot keep its place" in faults["baseline.plan.granularity"]


def test_scattered_slots_are_divided_too():
    group = demand("group", rate="VC-4-2v", scatter=True)
    before = answer(ring(group)).plan
    before.assignments[0].legs[0].slots[:] = [2, 5]
    before.assignments[0].legs[0].slot = 2
    after = answer(ring(group, slot_rate="VC-3"), before)
    assert after.plan.assignments[0].legs[0].slots == [4, 5, 6, 13, 14, 15]
    assert "each container of VC-4-2v needs adjacent" in warned(after)


@pytest.mark.parametrize(("line_rate", "slot_rate"), [("STM-16", "VC-4"), ("OTU2", ""), ("", "")])
def test_slots_that_the_plan_cannot_be_counted_in_are_refused(line_rate, slot_rate):
    e1 = demand("e1", rate="E1")
    later = ring(e1, line_rate=line_rate, slot_rate=slot_rate)
    later.granularity.slots_per_wavelength = 0
    faults = refusal(later, answer(ring(e1)).plan)
    assert "was planned with 1,008 working VC-12 slots" in faults["baseline.plan.granularity"]


def test_a_bare_plan_that_may_be_in_either_of_two_slots_is_refused():
    before = bare(answer(ring(demand("a", rate="E1"), demand("b", rate="E1"))).plan)
    faults = refusal(ring(demand("a", rate="E1"), demand("b", rate="VC-4")), before)
    assert "leave open whether the slots are" in faults["baseline.plan.granularity"]


def test_one_resized_circuit_does_not_hide_the_slots_of_a_bare_plan():
    before = bare(answer(ring(*VC4S)).plan)
    after = answer(ring(*VC4S[:2], demand("vc4-2", "BD", rate="VC-4-4c")), before)
    assert stepped(after) == (["vc4-2"], ["vc4-2"])


def test_a_check_guesses_no_other_slots_for_a_bare_plan():
    mixed = [*VC4S, demand("e1", rate="E1")]
    plan = answer(ring(*mixed, slot_rate="VC-4")).plan
    assert verdict(ring(*mixed), plan).valid
    assert (
        "holds 1 slots, but its demand needs 63" in verdict(ring(*mixed), bare(plan)).violations[0]
    )


@pytest.mark.parametrize(
    ("granularity", "field"),
    [
        ({"slot_rate": "fast"}, "slot_rate"),
        ({"line_rate": "STM-16"}, "slot_rate"),
        ({"line_rate": "x"}, "line_rate"),
    ],
)
def test_a_faulty_granularity_of_a_plan_is_named(granularity, field):
    plan = pb.Plan(granularity=granularity)
    assert list(refusal(ring(*VC4S), plan)) == [f"baseline.plan.granularity.{field}"]
