"""Lines, names, scattered slots and the BLSR's limit last through a stream's deltas."""

import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.client import Client, RejectedError
from tests.support.messages import brief, demand, problem


@pytest.fixture
def client(server):
    with Client(server.address) as connected:
        yield connected


def test_a_session_keeps_lines_names_pins_and_scattered_slots(client):
    message = problem(demand("a", "AB", rate="ODU1"), architecture=pb.ARCHITECTURE_UPSR, slots=0)
    message.granularity.lines.add(name="small", line_rate="OTU1", adm_price=1)
    message.granularity.lines.add(name="large", line_rate="OTU2", adm_price=3)
    message.objective = pb.OBJECTIVE_COST
    plan = client.solve(message, brief()).plan
    plan.wavelengths[0].name = "CH 21"
    edited = demand("a", "AB", rate="ODU1", scatter=True, pinned=True)
    with client.session(message, brief(), pb.Baseline(plan=plan, max_moves=0)) as session:
        session.apply(pb.Change(upserted=[demand("b", "CD", rate="ODU2")]))
        reply = session.apply(pb.Change(upserted=[edited]))
        assert client.check_plan(session.problem(), reply.plan).cost == reply.summary.cost == 8
    labels = [(one.line, one.name) for one in reply.plan.wavelengths]
    assert labels == [("small", "CH 21"), ("large", "")]
    first = reply.plan.assignments[0]
    assert (first.pinned, first.legs[0].slots, list(reply.migration.steps)) == (True, [1, 2], [])


def test_a_change_can_raise_the_blsrs_own_limit(client):
    names = [f"N{number}" for number in range(17)]
    *first, last = (demand(f"d{n}", names[n : n + 2]) for n in range(16))
    message = problem(*first, line_rate="OC-48", max_wavelengths=1)
    message.ring.nodes[:] = names
    with client.session(message, brief()) as session:
        with pytest.raises(RejectedError, match="16"):
            session.apply(pb.Change(upserted=[last]))
        reply = session.apply(pb.Change(upserted=[last], max_adms_per_wavelength=17))
    assert reply.summary.adms == 17
    assert "allows 16 ADMs" in reply.summary.warnings[0]
