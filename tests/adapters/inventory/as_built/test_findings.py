"""Untidy records: each finding is on its row, and no doubtful circuit reaches a baseline."""

import itertools
import json
import random
from pathlib import Path

import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import read_request
from tests.support.as_built import NODES, doubts, places, places_in, surveyed, table

SHARED = Path(__file__).parents[5] / "shared" / "inventory" / "as-built"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="needs ../shared")

UNTIDY = """\
Circuit,From,To,Rate,Status,Ring,Direction,STS
ok,Dale,Eden,DS3,Active,R-01,CW,1
first,Avon,Cole,OC-3,Active,R-01,CW,1
second,Dale,Bray,DS3,Active,R-01,CCW,2
askew,Avon,Bray,OC-3,Active,R-01,CW,8
lost,Avon,Bray,DS3,Active,R-02,,1
extra,Avon,Bray,DS3,Active,R-02,CW,25
nowhere,Avon,Bray,DS3,Active,,,
respelled,Cole,Dale,DS3,Active,r 2,CW,1
later,Avon,Bray,DS3,Planned,,,
gone,Dale,Eden,DS3,Decommissioned,R-01,CW,1
"""


def test_each_finding_is_on_its_row():
    found = doubts(UNTIDY, architecture="BLSR2").splitlines()
    starts = [
        "3: 'first' clashes with 'second' (line 4): both hold STS-2 between Bray and Cole",
        "4: 'second' clashes with 'first' (line 3)",
        "5: 'askew' is at STS 8-10, which is not aligned",
        "6: 'lost' has no direction",
        "7: 'extra' is at STS-25, in the protection half",
        "8: 'nowhere' has no place",
        "9: 'respelled' spells its wavelength 'r 2', and other rows 'R-02'",
    ]
    assert [line[: len(start)] for line, start in zip(found, starts, strict=True)] == starts


def test_doubtful_circuits_may_be_planned_as_new_and_keep_their_adms():
    response = surveyed(UNTIDY, architecture="BLSR2", replan_doubtful=True)
    assert list(places_in(response.baseline.plan)) == ["ok"]
    assert len(response.problem.demands) == 9
    idle = {(one.wavelength, one.node) for one in response.baseline.idle_adms}
    assert idle == {*((1, node) for node in NODES[:3]), *((2, node) for node in NODES[:4])}


def test_a_live_row_that_is_left_out_is_named():
    text = table("Type|Ring|STS", "DS3|a|1|1", "DS3|b|1|2", "DS9|a|1|3")
    findings = surveyed(text, types=["a"], skip_unusable=True).report.findings
    assert [(one.demand_id, one.doubtful) for one in findings] == [("K2", False), ("K3", False)]
    assert all("count as free" in one.message for one in findings)


@pytest.mark.parametrize(
    ("headings", "cells"),
    [("Ring", "Metro"), ("Ring|Address", "Metro|1 Mill Lane"), ("Slot", "5"), ("Timeslot", "")],
)
def test_a_list_of_demands_has_no_places(headings, cells):
    response = surveyed(table(headings, f"DS3|{cells}"))
    assert not response.HasField("baseline")
    assert not response.report.findings


def test_a_vt_group_holds_one_kind():
    rows = ["DS1|1|1|1|1", "E1|1|1|2|3"]
    assert places(table("Ring|STS|VTG|VT", *rows)) == {"K1": ("1", 0, 1), "K2": ("1", 0, 21)}
    mixed = doubts(table("Ring|STS|VTG|VT", *rows, "E1|1|1|1|3"))
    assert "'K3' clashes with 'K1' (line 2): a VT group holds" in mixed


def test_netbox_custom_fields_give_places():
    text = "Circuit ID,Provider,Side A,Side Z,Commit Rate,Ring,Timeslot\nK1,P,Avon,Cole,44736,R,4\n"
    assert places(text) == {"K1": ("R", 0, 4)}


def test_a_position_is_not_a_quantity():
    text = "Circuit,From,To,Type,Wavelength,STS-1 #\nK1,Avon,Cole,DS3,1,7\n"
    assert places(text) == {"K1": ("1", 0, 7)}
    (demand,) = surveyed("From,To,Ring,VC4\nAvon,Cole,1,7\n", line="STM-16").problem.demands
    assert (demand.count, demand.rate) == (7, "VC-4")


def test_named_columns_and_those_that_are_carried():
    text = table("Net|Pos|Customer Name", "DS3|R|4|Acme")
    options = {"columns": {"wavelength": "net", "timeslot": "Pos"}}
    assert places(text, **options) == {"K1": ("R", 0, 4)}
    (carried,) = surveyed(text, carried_columns=["customer name", "absent"]).carried
    assert (carried.heading, dict(carried.cells)) == ("Customer Name", {"K1": "Acme"})


def test_a_column_says_which_circuits_may_scatter():
    demands = surveyed(table("Scatter", "ODU2|yes", "ODU2|"), line="OTU4").problem.demands
    assert [one.scatter for one in demands] == [True, False]


@pytest.mark.parametrize("seed", range(30))
def test_exactly_the_circuits_that_share_a_slot_are_in_doubt(seed):
    rng, rows, held = random.Random(seed), [], {}
    for number in range(10):
        a, z = rng.sample(range(len(NODES)), 2)
        way, ring, size = rng.choice(["CW", "CCW"]), rng.randint(1, 3), rng.choice([1, 3])
        first = rng.randrange(6 // size) * size + 1
        rows.append(f"K{number},{NODES[a]},{NODES[z]},OC-{size},{ring},{way},{first}")
        start, end = (a, z) if way == "CW" else (z, a)
        spans = [span % 5 for span in range(start, end if end > start else end + 5)]
        held[f"K{number}"] = set(itertools.product([ring], spans, range(first, first + size)))
    text = "\n".join(["ID,From,To,Rate,Ring,Direction,STS", *rows])
    response = surveyed(text, line="OC-12", architecture="BLSR2", replan_doubtful=True)
    clashing = {one for one, other in itertools.permutations(held, 2) if held[one] & held[other]}
    assert {one.demand_id for one in response.report.findings} == clashing
    assert places_in(response.baseline.plan).keys() == held.keys() - clashing
    read_request(pb.SolveRequest(problem=response.problem, baseline=response.baseline))


def shared(name, flags_of=None):
    expected = json.loads((SHARED / "expected.json").read_text())[flags_of or name]
    _, nodes, _, architecture, _, line = expected["flags"]
    settings = {"nodes": nodes.split(","), "architecture": architecture.upper(), "line": line}
    return surveyed((SHARED / name).read_bytes(), **settings), expected["positions"]


@needs_shared
@pytest.mark.parametrize("name", ["sonet-blsr", "sonet-vt-upsr", "sdh-sncp", "otn-sncp"])
def test_the_reference_files(name):
    response, positions = shared(f"{name}.csv")
    assert places_in(response.baseline.plan) == {
        circuit: (label, pb.Route.Value(route) if route else 0, slots)
        for circuit, (label, route, slots) in positions.items()
    }


@needs_shared
def test_the_untidy_reference_file():
    findings = shared("untidy.csv", "sonet-blsr.csv")[0].report.findings
    kinds = ["'PL-2'", "'PL-1'", "aligned", "no direction", "protection", "no place", "spells"]
    for number, (finding, kind) in enumerate(zip(findings, kinds, strict=True), 1):
        assert finding.demand_id == f"PL-{number}"
        assert kind in finding.message
