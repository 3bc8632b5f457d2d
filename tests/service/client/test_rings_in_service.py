"""A session on a ring in service keeps its equipment's names and limits, even as it resumes."""

import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.client import ClientError, RejectedError
from tests.support.messages import brief, demand, problem


def placed(demand_id, source, target, wavelength):
    leg = pb.Leg(
        source=source, target=target, route=pb.ROUTE_CLOCKWISE, wavelength=wavelength, slot=1
    )
    return pb.Assignment(demand_id=demand_id, circuit=1, legs=[leg])


RING = problem(demand("ab", "AB"), demand("cd", "CD"), max_wavelengths=3)
PLAN = pb.Plan(
    assignments=[placed("ab", "A", "B", 1), placed("cd", "C", "D", 2)],
    wavelengths=[{"number": number, "name": f"Ring {number}"} for number in (1, 2, 3)],
)


def adms(listed):
    return [f"{adm.node}{adm.wavelength}" for adm in listed]


def names(answer):
    return [one.name for one in answer.plan.wavelengths]


@pytest.fixture(params=["on one stream", "resumed each time"])
def apply(request, server):
    def applied(session, **change):
        if request.param == "resumed each time":  # withdrawing a change ends its stream
            with server.stalled(), pytest.raises(ClientError, match="withdrawn"):
                session.apply(pb.Change(), timeout=0)
        return session.apply(pb.Change(**change))

    return applied


@pytest.mark.parametrize(("max_moves", "warnings"), [(None, 1), (0, 0), (5, 0)])
def test_a_start_that_may_move_anything_is_warned_of(client, max_moves, warnings):
    with client.session(RING, brief(), pb.Baseline(plan=PLAN, max_moves=max_moves)) as session:
        assert sum("max_moves" in one for one in session.response().summary.warnings) == warnings
        assert not session.apply(pb.Change()).summary.warnings


def test_a_streamed_answer_has_all_that_a_unary_one_has(client):
    changed = problem(demand("ab", "AB"), demand("new", "EF"), max_wavelengths=3)
    baseline = pb.Baseline(plan=PLAN, max_moves=0)
    unary = client.solve(changed, brief(), baseline)
    assert [one.demand_id for one in unary.migration.teardowns] == ["cd"]
    assert (unary.plan.ring, names(unary)[0]) == (changed.ring, "Ring 1")
    with client.session(changed, brief(), baseline) as session:
        for answer in (
            session.response(),
            client.solve(changed, brief(), baseline, on_progress=str),
        ):
            assert (answer.plan, answer.migration) == (unary.plan, unary.migration)


def test_an_empty_wavelength_keeps_its_name(client, apply):
    with client.session(RING, brief(), pb.Baseline(plan=PLAN, max_moves=0)) as session:
        answer = apply(session, removed_ids=["cd"])
        assert names(answer) == ["Ring 1"]
        assert [one.demand_id for one in answer.migration.teardowns] == ["cd"]
        apply(session)
        answer = apply(session, upserted=[demand("many", "AB", count=20)])
        assert names(answer) == ["Ring 1", "Ring 2", "Ring 3"]


def test_what_the_start_retires_stays_retired(client, apply):
    baseline = pb.Baseline(plan=PLAN, max_moves=0, retire=[{"wavelength": 3}])
    with client.session(RING, brief(), baseline) as session, pytest.raises(RejectedError):
        apply(session, upserted=[demand("many", "AB", count=20)])


def test_the_cap_on_new_adms_holds_until_a_change_has_its_own_or_idle_adms(client, apply):
    idle = [{"node": "E", "wavelength": 1}]
    baseline = pb.Baseline(plan=PLAN, max_moves=0, max_new_adms=0, idle_adms=idle)
    with client.session(RING, brief(), baseline) as session:
        assert adms(session.response().migration.adms_freed) == ["E1"]
        with pytest.raises(RejectedError, match=r"new ADMs|max_new_adms"):
            apply(session, upserted=[demand("ae", "AE")])
        with pytest.raises(RejectedError, match=r"change.idle_adms\[0\]"):
            apply(session, idle_adms=[{"node": "Z", "wavelength": 1}])
        answer = apply(session, upserted=[demand("ae", "AE")], idle_adms=idle)
        assert adms(answer.migration.adms_to_install) == []
        answer = apply(session, upserted=[demand("af", "AF")], max_new_adms=1)
        assert adms(answer.migration.adms_to_install) == ["F1"]
        with pytest.raises(RejectedError, match=r"new ADMs|max_new_adms"):
            apply(session, upserted=[demand("ac", "AC")])


def test_each_wavelength_keeps_its_line_even_while_its_adms_are_idle(client, apply):
    ring = problem(*RING.demands, slots=0)
    ring.objective = pb.OBJECTIVE_COST
    ring.granularity.lines.add(name="small", slots_per_wavelength=2, adm_price=1)
    ring.granularity.lines.add(name="large", slots_per_wavelength=16, adm_price=3)
    lines = [pb.Wavelength(number=1, line="large"), pb.Wavelength(number=2, line="small")]
    baseline = pb.Baseline(
        plan={"assignments": PLAN.assignments, "wavelengths": lines}, max_moves=0
    )
    with client.session(ring, brief(), baseline) as session:
        assert apply(session, removed_ids=["ab"]).plan.wavelengths == lines[1:]
        idle = [{"node": node, "wavelength": 1} for node in "AB"]
        answer = apply(session, upserted=[demand("ab", "AB")], idle_adms=idle, max_new_adms=0)
        assert (answer.plan.wavelengths, answer.summary.cost) == (lines, 8)
