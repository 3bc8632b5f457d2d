"""No change of the demands alters what the slots of a live circuit are."""

import random

import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import parse_json
from ringgroom_adapters.rates.slots import parse_slot_rate
from ringgroom_service.client import Client
from tests.support.command import UNDERSIZED
from tests.support.messages import NODES, brief, demand, problem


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


RATES = {
    "OC-48": [["DS3", "OC-3", "STS-12c"], ["DS1", "E1", "DS2", "VT1.5-3v", "30M"]],
    "STM-16": [["VC-4", "VC-4-4c", "200M"], ["E1", "E3", "DS1"]],
    "OTU3": [["ODU1", "10GbE"], ["GbE", "OC-24", "3G"]],
}
ARCHITECTURES = [pb.ARCHITECTURE_UPSR, pb.ARCHITECTURE_BLSR2, pb.ARCHITECTURE_BLSR4]


def where(plan):
    """Each circuit's ends, wavelength, arc and start in the frame, however the plan says them."""
    slot = parse_slot_rate(plan.granularity.slot_rate)
    found = {}
    for one in plan.assignments:
        [leg] = one.legs
        ends = (leg.source, leg.target)
        arc = {pb.ROUTE_CLOCKWISE: ends, pb.ROUTE_COUNTERCLOCKWISE: ends[::-1]}.get(leg.route)
        start = (leg.slot - 1) * (slot.width or 1)
        found[one.demand_id, one.circuit] = (sorted(ends), leg.wavelength, arc, start)
    return found


def edit_harmlessly(rng, message, plan, rates):
    """Nothing here alters the ends or the size of a circuit that stays."""
    routes = {one.demand_id: set() for one in plan.assignments}
    for one in plan.assignments:
        routes[one.demand_id].add(one.legs[0].route)
    demands = [one for one in message.demands if rng.random() < 0.85]
    for one in demands:
        one.pinned, one.count = rng.random() < 0.5, max(1, one.count + rng.choice([-1, 0, 1]))
        one.rate = rng.choice([str.lower, str.upper])(one.rate)
        taken = routes[one.id]
        one.route = taken.pop() if len(taken) == 1 and rng.random() < 0.5 else pb.ROUTE_UNSPECIFIED
        if rng.random() < 0.5:
            one.source, one.target, one.route = one.target, one.source, one.route and 3 - one.route
    for _ in range(rng.randrange(3)):
        name, ends = f"new{rng.random()}", rng.sample(NODES, 2)
        demands.append(demand(name, ends, rate=rng.choice(rates), count=rng.choice([1, 3])))
    rng.shuffle(demands)
    edited = problem(
        *demands, line_rate=message.granularity.line_rate, architecture=message.ring.architecture
    )
    turn = rng.randrange(len(NODES))
    edited.ring.nodes[:] = NODES[turn:] + NODES[:turn]
    return edited


@pytest.mark.parametrize("seed", range(24))
def test_no_harmless_edit_and_no_new_demand_touches_a_live_circuit(server, seed):
    rng = random.Random(seed)
    line_rate = list(RATES)[seed % 3]
    large, small = RATES[line_rate]
    rates = large + small * (seed % 4 == 0)
    demands = [
        demand(f"d{n}", rng.sample(NODES, 2), rate=rng.choice(rates), count=2) for n in range(6)
    ]
    message = problem(*demands, line_rate=line_rate, architecture=rng.choice(ARCHITECTURES))
    with Client(server.address) as client:
        plan = client.solve(message, brief()).plan
        for step in range(4):
            message = edit_harmlessly(rng, message, plan, large + small)
            on_progress = (lambda _: None) if step % 2 else None  # a stream, and a single reply
            baseline = pb.Baseline(plan=plan, max_moves=0)
            reply = client.solve(message, brief(), baseline, on_progress=on_progress)
            before, after = where(plan), where(reply.plan)
            assert all(before[key] == after[key] for key in before.keys() & after.keys())
            assert {
                (s.demand_id, s.circuit) for s in reply.migration.steps
            } == after.keys() - before.keys()
            assert {
                (t.demand_id, t.circuit) for t in reply.migration.teardowns
            } == before.keys() - after.keys()
            assert client.check_plan(message, reply.plan).valid
            plan = reply.plan


@pytest.mark.parametrize("name", ["ds1-in-vt2", "otu2e", "oc24-in-odu0"])
def test_a_session_keeps_circuits_that_an_earlier_release_made_too_small(server, name):
    message = parse_json((UNDERSIZED / f"{name}-problem.json").read_bytes(), pb.Problem)
    plan = parse_json((UNDERSIZED / f"{name}-answer.json").read_bytes(), pb.SolveResponse).plan
    new = demand("new", ("Avon", "Cole"), rate=message.demands[0].rate)
    with Client(server.address) as client:
        assert "fewer slots than equipment needs" in client.check_plan(message, plan).warnings[0]
        with client.session(message, brief(), pb.Baseline(plan=plan, max_moves=0)) as session:
            reply = session.apply(pb.Change(upserted=[new]))
    *kept, added = reply.plan.assignments
    assert kept == list(plan.assignments)
    assert added.slots > kept[0].slots
    assert "fewer slots than equipment needs" in "".join(reply.summary.warnings)
