"""The ring that a plan was made for is held against its problem's."""

import pytest

from ringgroom.v1 import planner_pb2 as pb
from tests.support.answering import answer, refusal, stepped, verdict, warned
from tests.support.messages import NODES, demand, problem

RESERVED = [{"wavelength": 2}, {"wavelength": 1, "slots": [24]}]


def ring(line_rate="OC-48", nodes=NODES, **changes):
    fields = {"architecture": pb.ARCHITECTURE_BLSR2, "max_wavelengths": 8, "reservations": RESERVED}
    message = problem(demand("a", rate="DS3"), line_rate=line_rate, **fields | changes)
    message.ring.nodes[:] = nodes
    return message


@pytest.fixture(scope="module")
def plan():
    return answer(ring()).plan


@pytest.mark.parametrize(
    "changes", [{}, {"nodes": "CDEFAB"}, {"line_rate": "oc48"}, {"grid": {"first_channel": 17}}]
)
def test_the_same_ring_gets_no_warning(plan, changes):
    assert not warned(answer(ring(**changes), plan))


@pytest.mark.parametrize(
    ("changes", "old", "new"),
    [
        ({"architecture": pb.ARCHITECTURE_BLSR4}, "architecture blsr2", "blsr4. On a two-fibre"),
        ({"line_rate": "OC-192"}, "OC-48 with 24", "OC-192 with 96"),
        ({"nodes": "ABXCDEF"}, "'B', 'C'", "'B', 'X'"),
        ({"max_wavelengths": 0}, "max_wavelengths 8", "no limit"),
        ({"grid": {"name": "50"}}, "100 from channel 17", "50 from channel 17"),
        ({"reservations": RESERVED[1:]}, "on wavelength 2", "leaves free"),
        ({"reservations": RESERVED[:1]}, "on wavelength 1", "leaves free"),
    ],
)
def test_a_harmless_difference_is_warned_of_with_both_values(plan, changes, old, new):
    after = answer(ring(**changes), plan)
    assert stepped(after) == ([], [])
    for text in (warned(after), warned(verdict(ring(**changes), plan))):
        assert old in text
        assert new in text


@pytest.mark.parametrize(
    ("changes", "field"),
    [({"architecture": pb.ARCHITECTURE_UPSR}, "architecture"), ({"nodes": "FEDCBA"}, "nodes")],
)
def test_a_difference_that_changes_a_live_circuits_place_is_refused(plan, changes, field):
    assert list(refusal(ring(**changes), plan)) == [f"baseline.plan.ring.{field}"]
    assert verdict(ring(**changes), plan).violations[0].startswith(f"plan.ring.{field}")


def test_a_named_grid_may_change_only_if_no_lit_channel_does():
    plan = answer(ring(grid={"first_channel": 21})).plan
    assert "50 from channel 21" in warned(
        answer(ring(grid={"name": "50", "first_channel": 21}), plan)
    )
    faults = refusal(ring(grid={"first_channel": 31}), plan)
    assert (
        "100 from channel 21, and this problem has 100 from channel 31"
        in faults["baseline.plan.ring.grid"]
    )


def test_a_plan_of_one_line_takes_the_line_of_that_rate_from_a_price_list(plan):
    priced = ring(line_rate="")
    lines = [{"name": "big", "line_rate": "OC-192"}, {"name": "usual", "line_rate": "OC-48"}]
    priced.granularity.CopyFrom(pb.Granularity(lines=lines))
    after = answer(priced, plan)
    assert ([one.line for one in after.plan.wavelengths], warned(after)) == (["usual"], "")
    assert not answer(ring(), after.plan).plan.wavelengths
    priced.granularity.lines[1].line_rate = "OC-768"
    assert "'usual', OC-48 with 24" in warned(answer(priced, after.plan))
