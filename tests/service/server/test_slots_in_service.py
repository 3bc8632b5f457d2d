"""No change of the demands alters what the slots of a live circuit are."""

import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.client import Client
from tests.support.messages import brief, demand, problem


@pytest.mark.parametrize(
    ("rates", "change", "slots"),
    [
        (["DS3"], pb.Change(upserted=[demand("small", rate="DS1")]), 48),
        (["DS3", "DS1"], pb.Change(removed_ids=["DS1"]), 48 * 28),
    ],
)
def test_a_change_never_renumbers_the_slots(server, rates, change, slots):
    before = problem(*(demand(rate, rate=rate) for rate in rates), line_rate="OC-48")
    with Client(server.address) as client, client.session(before, brief()) as session:
        assert session.response().summary.slots_per_wavelength == slots
        assert session.apply(change).summary.slots_per_wavelength == slots
