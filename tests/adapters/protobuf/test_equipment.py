"""The fields of real equipment, from the request to the answer."""

import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import read_problem
from ringgroom_solver import Line
from tests.support.answering import answer, refusal, verdict, warned
from tests.support.messages import demand, problem

UPSR = {"architecture": pb.ARCHITECTURE_UPSR}
SMALL = {"name": "small", "line_rate": "OC-12", "adm_price": 10, "new_adm_price": 1}
LARGE = {"name": "large", "line_rate": "OC-48", "adm_price": 25, "wavelength_price": 3}


def priced(*demands, lines=(SMALL, LARGE), **granularity):
    message = problem(*demands, **UPSR)
    message.granularity.CopyFrom(pb.Granularity(lines=lines, **granularity))
    message.objective = pb.OBJECTIVE_COST
    return message


def test_each_wavelength_gets_a_line_and_the_plan_a_cost():
    message = priced(demand("many", "AB", rate="DS3", count=48), demand("one", "CD", rate="OC-3"))
    assert read_problem(message).lines == (Line("small", 12, 10, 1, 0), Line("large", 48, 25, 0, 3))
    reply = answer(message)
    assert sorted(one.line for one in reply.plan.wavelengths) == ["large", "small"]
    assert reply.summary.cost == verdict(message, reply.plan).cost == 53 + 22


@pytest.mark.parametrize(
    ("message", "field", "words"),
    [
        (priced(lines=[SMALL, SMALL]), "granularity.lines[1].name", "repeated"),
        (priced(lines=[SMALL] * 9), "granularity.lines", "the limit is 8"),
        (priced(line_rate="OC-3"), "granularity.lines", "not both"),
        (priced(lines=[{"name": "x"}]), "granularity.lines[0].line_rate", "give the line's rate"),
        (
            priced(lines=[SMALL | {"line_rate": "GbE"}]),
            "granularity.lines[0].line_rate",
            "not a line",
        ),
        (priced(lines=[SMALL, LARGE | {"line_rate": "OTU2"}]), "granularity.lines", "one kind"),
        (
            priced(lines=[SMALL | {"line_rate": "OTU2e"}, LARGE | {"line_rate": "OTU4"}]),
            "granularity.lines[0].line_rate",
            "no tributary slots",
        ),
        (priced(demand("a", rate="OC-192")), "demands[0].rate", "the largest line's 48"),
        (priced(demand("a"), lines=[SMALL | {"adm_price": 2**32 - 1}]), "granularity.lines", ""),
        (priced(lines=[]), "objective", "lines"),
        (problem(reservations=[{"wavelength": 1, "slots": [5]}]), "ring.reservations[0]", ""),
        (problem(grid={"name": "75"}), "ring.grid.name", "cwdm"),
        (problem(grid={"first_channel": 17.5}), "ring.grid.first_channel", "in steps of 1"),
    ],
)
def test_faulty_equipment_is_named(message, field, words):
    [(named, text)] = refusal(message).items()
    assert named.startswith(f"problem.{field}")
    assert words in text


def test_reserved_slots_stay_free_and_one_under_a_live_circuit_is_refused():
    reservations = [{"wavelength": 1}, {"wavelength": 2, "slots": [1, 2, 4]}]
    message = problem(demand("a"), reservations=reservations, max_wavelengths=2)
    [leg] = answer(message).plan.assignments[0].legs
    assert (leg.wavelength, leg.slot) == (2, 3)
    assert "reserv" in str(refusal(message, answer(problem(demand("a"))).plan))


def flows(scatter):
    sizes = {"five": "6 Gbit/s", "three": "3 Gbit/s"}
    demands = (demand(name, rate=rate, scatter=scatter) for name, rate in sizes.items())
    return problem(*demands, line_rate="OTU2", **UPSR)


def test_scattered_flows_share_a_line_and_blocks_are_warned_of():
    blocks, scattered = answer(flows(False)), answer(flows(True))
    assert (blocks.summary.wavelengths, scattered.summary.wavelengths) == (2, 1)
    assert "holds only under that rule" in warned(blocks)
    assert not warned(scattered)
    assert not any(leg.slots for one in blocks.plan.assignments for leg in one.legs)
    legs = [one.legs[0] for one in scattered.plan.assignments]
    assert sorted(slot for leg in legs for slot in leg.slots) == list(range(1, 9))
    assert all(leg.slot == leg.slots[0] for leg in legs)
    assert verdict(flows(True), scattered.plan).valid
    legs[0].slot += 1
    assert "the first of its slots" in verdict(flows(True), scattered.plan).violations[0]


@pytest.mark.parametrize(("line_rate", "expected"), [("OTU2", True), ("OC-48", False)])
def test_only_otn_renumbers_scattered_slots(line_rate, expected):
    message = problem(demand("a", rate="GbE-VCAT", scatter=True), line_rate=line_rate)
    assert read_problem(message).renumbers_slots is expected


def test_no_vt_group_holds_both_a_ds1_and_an_e1():
    def wavelengths(ds1s, e1s):
        demands = demand("us", rate="DS1", count=ds1s), demand("eu", rate="E1", count=e1s)
        reply = answer(problem(*demands, line_rate="OC-1", **UPSR))
        legs = [(one.legs[0], one.slots) for one in reply.plan.assignments]
        kinds = {(leg.wavelength, (leg.slot - 1) // 12, size) for leg, size in legs}
        assert len(kinds) == len({kind[:2] for kind in kinds})
        assert {size for _, size in legs} == {3, 4}
        return reply.summary.wavelengths

    assert (wavelengths(24, 3), wavelengths(25, 1)) == (1, 2)


@pytest.mark.parametrize(
    ("line_rate", "rates", "words"),
    [
        ("OC-48", ["DS3", "STS-3c", "GbE"], ""),
        ("STM-1", ["DS1", "E1"], ""),
        ("OC-3", ["DS1", "E1"], ""),
        ("OTU2", ["GbE"], ""),
        ("OTU2e", ["10GbE"], ""),
        ("OC-48", ["GbE-VCAT"], "Lift it with scatter"),
        ("STM-16", ["VC-4-7v"], "Lift it with scatter"),
        ("OC-48", ["STS-3c-7v"], "give a count of the members"),
        ("OC-768", ["DS1", "E1"], "a circuit of E1 takes a whole group"),
        ("OC-48", ["200M"], "Lift it with scatter"),
        ("OC-768", ["40GbE"], "only 38.3 Gbit/s"),
        ("OTU2e", ["GbE"], "use an OTU2"),
    ],
)
def test_a_rule_that_is_stricter_than_the_equipments_is_warned_of(line_rate, rates, words):
    message = problem(*(demand(rate, rate=rate) for rate in rates), line_rate=line_rate, **UPSR)
    reply = answer(message)
    assert warned(reply) == warned(verdict(message, reply.plan))
    assert words in warned(reply) if words else not warned(reply)


def test_a_rate_takes_the_most_that_any_line_would_give_it():
    lines = [SMALL | {"line_rate": "OTU2"}, LARGE | {"line_rate": "OTU4"}]
    reply = answer(priced(demand("a", rate="ODU2e", scatter=True), lines=lines))
    assert (reply.plan.assignments[0].slots, reply.plan.wavelengths[0].line) == (9, "large")
    assert "more slots on some of the lines" in warned(reply)
