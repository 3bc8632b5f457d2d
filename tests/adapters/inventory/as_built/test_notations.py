"""Each way of writing a position gives the slot that the standards say, or a finding."""

import random

import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import read_request
from ringgroom_adapters.rates.addresses import Frame
from tests.support.as_built import doubts, places, surveyed, table


def slot(line, headings, row, **options):
    finest = {"OC": "VT1.5", "ST": "VC-12", "OT": "ODU0"}[line[:2]]
    granularity = {"line_rate": line, "slot_rate": options.pop("slot_rate", finest)}
    text = table(f"Wavelength|{headings}", row.replace("|", "|1|", 1))
    return places(text, granularity=granularity, **options)["K1"][2]


@pytest.mark.parametrize(
    "position",
    [
        *("13", "13.0", "STS-13", "sts 13", "STS13", "STS-1 #13", "#13", "Slot 13", "1.3E+01"),
        *("13-15", "13 - 15", "13\u201315", "13..15", "13 to 15", "STS-13-15", "STS 13-15"),
        *("13,14,15", "TS 13", "STS-13 to 15", "STS-5-1-13", "STS-5-13", "STS-2-5-1-13"),
        "/sts3c_au4-j=5",
    ],
)
def test_an_oc3_at_sts_13(position):
    assert slot("OC-48", "Timeslot", f"OC-3c|{position}", slot_rate="STS-1") == 13


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("STS|VTG|VT", "3|2|4"),
        ("VT #|VT Group|STS-1 No.", "4|2|3"),
        ("STS|VT", "3|VTG-2/VT-4"),
        ("Timeslot|VTG|VT", "3|2|4"),
        ("Timeslot", "STS-3/VTG-2/VT-4"),
        ("Time slot", "sts 3 vtg 2 vt 4"),
        ("Position", "3-2-4"),
        ("Timeslot", "3.2.4"),
        ("Timeslot", "STS-3/2/4"),
        ("AID", "VT1-5-1-3-2-4"),
        ("TL1 address", "VT1-5-3-2-4"),
        ("CTP", "/sts1_au3-j=1-k=3/vt15_tu11-l=2-m=4"),
    ],
)
def test_a_ds1_at_sts_3_group_2_vt_4(headings, cells):
    assert slot("OC-12", headings, f"DS1|{cells}") == 2 * 28 + 4 + 4


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("VC4|K-L-M", "2|3-5-2"),
        ("VC-4 No|KLM", "2|3.5.2"),
        ("AU-4|K|L|M", "2|3|5|2"),
        ("VC4|TUG-3|TUG-2|TU-12", "2|3|5|2"),
        ("VC4|Timeslot", "2|3-5-2"),
        ("Timeslot", "2-3-5-2"),
        ("Timeslot", "VC4-2/3-5-2"),
        ("Timeslot", "VC-4 2, K-L-M 3-5-2"),
        ("Timeslot", "J=2 K=3 L=5 M=2"),
        ("Timeslot", "/sts3c_au4-j=2/vt2_tu12-k=3-l=5-m=2"),
    ],
)
def test_an_e1_at_vc4_2_klm_3_5_2(headings, cells):
    assert slot("STM-4", headings, f"E1|{cells}") == 63 + 2 * 21 + 4 * 3 + 2


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("VC4|K-L-M", "2|3"),
        ("VC4|K-L-M", "2|3-0-0"),
        ("VC4|K|L|M", "2|3|0|0"),
        ("VC4|K|L|M", "2|3|n/a|-"),
        ("Timeslot", "2-3"),
        ("Timeslot", "/sts3c_au4-j=2/tu3_vc3-k=3"),
    ],
)
def test_a_vc3_has_k_alone(headings, cells):
    assert slot("STM-4", headings, f"VC3|{cells}") == 63 + 2 * 21 + 1


@pytest.mark.parametrize(
    ("line", "headings", "cells", "interleaved", "sequential"),
    [
        ("STM-4", "VC4|TU-12", "E1|2|23", 63 + 23, 63 + 23),  # 2-1-2 either way
        ("STM-4", "VC4|Timeslot", "E1|2|2", 63 + 22, 63 + 2),
        ("STM-4", "Timeslot", "E1|VC4:2-VC12:4", 63 + 4, 63 + 4),
        ("STM-1", "Timeslot", "E1|22", 2, 22),
        ("OC-3", "STS|VT", "DS1|2|2", 28 + 5, 28 + 2),
    ],
)
def test_one_number_for_a_tributary_needs_its_scheme(
    line, headings, cells, interleaved, sequential
):
    text = table(f"Ring|{headings}", cells.replace("|", "|1|", 1))
    assert "--tributary-numbering interleaved" in doubts(text, line=line)
    assert slot(line, headings, cells, tributary_numbering="interleaved") == interleaved
    assert slot(line, headings, cells, tributary_numbering="sequential") == sequential


def test_scattered_slots_turn_scatter_on_for_those_circuits_alone():
    rows = ("ODU2|1|1-5,9,20-21", "ODU1|1|6-7", "ODU1|1|11,12", "ODU0|1|TS 8")
    response = surveyed(table("Lambda|TS", *rows), line="OTU4")
    assert [one.scatter for one in response.problem.demands] == [True, True, False, False]
    held = [list(one.legs[0].slots) for one in response.baseline.plan.assignments]
    assert held == [[1, 2, 3, 4, 5, 9, 20, 21], [6, 7], [], []]


def test_the_members_of_a_group_may_be_anywhere():
    assert slot("OC-48", "STS", "STS-1-3v|2, 7-8", slot_rate="STS-1") == [2, 7, 8]
    assert slot("STM-4", "VC4|K-L-M", "VC-12-2v|1|1-1-2; 3-1-1") == [2, 43]


@pytest.mark.parametrize(
    ("line", "headings", "cells", "finding"),
    [
        ("OC-12", "Timeslot", "DS1|STS-3", "has no VT group"),
        ("OC-12", "Timeslot", "DS1|13", "has no STS"),
        ("OC-12", "STS|VTG|VT", "DS1|1|8|1", "VT group 8, which counts from 1 to 7"),
        ("OC-12", "STS|VTG|VT", "E1|1|1|4", "VT 4, which counts from 1 to 3"),
        ("OC-12", "Timeslot", "DS3|0", "counts from 1"),
        ("OC-12", "Timeslot", "DS3|13", "the line ends at STS-12"),
        ("OC-12", "Timeslot", "OC-3|4-5", "names 2 slots, and OC-3 takes 3"),
        ("OC-12", "Timeslot", "OC-3|1,2,7", "takes adjacent slots"),
        ("OC-12", "Timeslot", "OC-3|6-4", "write it rising"),
        ("OC-12", "Timeslot", "STS-1-3v|4", "list them all"),
        ("OC-12", "Timeslot", "DS3|see notes", "no known notation"),
        ("STM-4", "K-L-M", "E1|1-2-3", "has no VC-4"),
        ("STM-4", "VC4|K-L-M", "E1|1|", "has no K"),
        ("STM-4", "VC4|K-L-M", "E1|1|2003-01-05", "K 2003"),
        ("STM-4", "Timeslot", "VC3|7", "has no VC-4"),
        ("OTU4", "Tributary slots", "ODU2|9", "--column first_slot=NAME"),
        ("OTU4", "Tributary slots", "ODU1|13.75", "no list of rising ranges"),
        ("OTU4", "Tributary slots", "ODU1|5,5", "names 1 slot"),
    ],
)
def test_a_position_is_never_guessed(line, headings, cells, finding):
    text = table(f"Ring|{headings}", cells.replace("|", "|1|", 1))
    assert finding in doubts(text, line=line)


@pytest.mark.parametrize(
    ("line", "rates"),
    [
        ("OC-12", ["DS1", "E1", "DS3", "OC-3", "VT1.5-2v", "60 Mbit/s"]),
        ("STM-1", ["E1", "VC-3", "VC-4", "VC-2"]),
        ("OTU2", ["ODU0", "ODU1"]),
    ],
)
def test_any_text_is_a_place_that_the_solver_accepts_or_a_finding(line, rates):
    rng = random.Random(line)
    pieces = [*"0112233--/.,; ", "12", "99999", "..", "STS-", "VTG", "VT1-", "VC4", "K", "L", "TS"]
    cells = ("".join(rng.choices(pieces, k=rng.randint(1, 6))) for _ in range(1000))
    rows = [f"{rng.choice(rates)}|{rng.randint(1, 150)}|{cell}" for cell in cells]
    options = {"replan_doubtful": True, "all_findings": True, "tributary_numbering": "sequential"}
    response = surveyed(table("Ring|Timeslot", *rows), line=line, **options)
    placed = {one.demand_id for one in response.baseline.plan.assignments}
    doubted = {one.demand_id for one in response.report.findings}
    assert len(placed) > 10
    assert len(placed) + len(doubted) == len(placed | doubted) == len(rows)
    read_request(pb.SolveRequest(problem=response.problem, baseline=response.baseline))


def test_the_advice_about_a_first_slot_works():
    assert slot("OTU4", "TS", "ODU2|9", columns={"first_slot": "TS"}) == 9


def test_a_range_among_plain_positions_is_not_taken_for_a_card():
    text = table("Ring|Timeslot", "DS3|1|STS-1", "OC-3|1|STS-6-7")
    assert "'K2' names 2 slots" in doubts(text)


def test_a_row_of_several_circuits_lists_all_their_slots():
    plan = surveyed(table("Qty|Ring|STS", "OC-3|2|1|1-3, 7-9")).baseline.plan
    assert [(one.circuit, one.legs[0].slot) for one in plan.assignments] == [(1, 1), (2, 7)]
    assert "is 2 circuits" in doubts(table("Qty|Ring|STS", "OC-3|2|1|1"))


@pytest.mark.parametrize(
    ("line", "slot_rate", "sizes"),
    [
        ("OC-48", "VT1.5", {"DS1": 1, "DS2": 4, "DS3": 28, "OC-3": 84, "OC-12": 336}),
        ("OC-12", "VT2", {"E1": 1, "E3": 21}),
        ("STM-16", "VC-12", {"E1": 1, "VC-2": 3, "VC-3": 21, "VC-4": 63, "VC-4-4c": 252}),
        ("STM-0", "VC-11", {"DS1": 1, "VC-3": 28}),
        ("OTU3", "ODU0", {"ODU0": 1, "ODU1": 2, "ODU2": 8}),
    ],
)
def test_every_address_that_is_written_reads_back(line, slot_rate, sizes):
    frame, rng = Frame.of(line, slot_rate), random.Random(line)
    rows, expected = [], {}
    for number in range(1, 101):
        rate, size = rng.choice(list(sizes.items()))
        first = rng.randrange(frame.width // frame.slot_width // size) * size + 1
        rows.append(f"{rate}|{number}|{frame.address(range(first, first + size), rate)}")
        expected[f"K{number}"] = (str(number), 0, first)
    granularity = {"line_rate": line, "slot_rate": slot_rate}
    assert places(table("Wavelength|Address", *rows), granularity=granularity) == expected
