import json

import pytest

from ringgroom.v1 import planner_pb2 as pb
from tests.support.inventories import (
    GNPY_SERVICES,
    GNPY_SHEETS,
    GNPY_TOPOLOGY,
    NODES,
    PROBLEM,
    SNDLIB,
    SNDLIB_XML,
    TABLE,
    demands,
    imported,
    refusal,
    xls,
    xlsx,
)


def test_sndlib_traffic_is_rounded_up_to_slots():
    assert "--unit" in refusal(SNDLIB, nodes=[])
    assert demands(SNDLIB, nodes=[], unit="Mbit/s") == [
        ("D1", "Avon", "Cole", "STS-1", 3),
        ("D2", "Cole", "Dale", "STS-1", 2),
    ]
    assert demands(SNDLIB, unit="Mbps", granularity={"line_rate": "STM-4"})[0][3:] == ("VC-4", 1)
    assert demands(SNDLIB, unit="E1")[1][3:] == ("E1", 97)


def test_sndlib_states_its_own_unit_and_encoding():
    assert demands(SNDLIB_XML, nodes=[]) == [("D1", "Avon", "Brück", "STS-1", 3)]
    assert demands(SNDLIB_XML, unit="Gbit/s")[0][4] == 2067
    assert demands(SNDLIB.replace("origin =", "unit = MBITPERSEC\n origin ="))[0][4] == 3


def test_faulty_sndlib_files():
    assert "cut short" in refusal(SNDLIB[: SNDLIB.index("  D2")], unit="Mbps")
    assert "line 18: is not a demand" in refusal(SNDLIB.replace("100.000", "x"), unit="Mbps")
    assert "network file" in refusal(SNDLIB.replace("network", "model"))


@pytest.mark.parametrize("save", [xlsx, xls])
def test_a_gnpy_workbook_gives_its_roadms_and_services(save):
    book = save(**GNPY_SHEETS)
    assert imported(book, nodes=[]).problem.ring.nodes == ["Avon", "Cole", "Dale"]
    assert demands(book, granularity={"line_rate": "OTU4"}) == [
        ("0", "Avon", "Cole", "10GbE", 1),
        ("7b", "Cole", "Dale", "100GbE", 3),
    ]
    assert "'Service', row 3: SONET" in refusal(book, granularity={"line_rate": "OC-192"})


def test_gnpy_json():
    problem = imported(GNPY_SERVICES, GNPY_TOPOLOGY, nodes=[]).problem
    assert problem.ring.nodes == ["Avon", "Cole", "Dale"]
    assert demands(GNPY_SERVICES) == [("0", "Avon", "Cole", "100GbE", 1)]


def test_settings_override_a_problem_file_field_by_field():
    problem = imported(PROBLEM, nodes=NODES[::-1], granularity={"line_rate": "OC-12"}).problem
    assert problem.ring == pb.Ring(
        nodes=NODES[::-1], architecture=pb.ARCHITECTURE_BLSR4, max_wavelengths=4
    )
    assert problem.granularity == pb.Granularity(line_rate="OC-12")
    assert problem.demands[0].pinned


def test_a_problem_file_gives_the_ring_for_a_table():
    ids = [row[0] for row in demands(PROBLEM, TABLE, nodes=[], architecture="UNSPECIFIED")]
    assert ids == ["p", "000123", "7", "x9"]


def test_a_fault_is_laid_to_the_file_or_to_the_setting():
    assert refusal(PROBLEM, nodes=["Avon", "Dale"]).startswith("files[0]: f1: demands[0].target")
    message = refusal(PROBLEM, granularity={"line_rate": "x"})
    assert message.startswith("settings.granularity.line_rate")
    assert "second Problem" in refusal(PROBLEM, PROBLEM)
    assert "f1: is not a Problem" in refusal('{"ring": {"node": []}}')


def test_gnpy_json_in_its_yang_form():
    topology = json.loads(GNPY_TOPOLOGY.replace('"Roadm"', '"gnpy-network-topology:Roadm"'))
    services = json.loads(GNPY_SERVICES.replace("100000000000.0", '"100000000000.0"'))
    parts = {"gnpy-network-topology:topology": topology, "gnpy-path-computation:services": services}
    plain = imported(GNPY_SERVICES, GNPY_TOPOLOGY, nodes=[]).problem
    assert imported(json.dumps({"gnpy-api:api": parts}), nodes=[]).problem == plain
    assert imported(*(json.dumps({key: parts[key]}) for key in parts), nodes=[]).problem == plain


@pytest.mark.parametrize(
    "text",
    [
        '   AVON 27-03-01 09:00:00\nM  7 COMPLD\n   "FAC-2-1,STS-6-1-4:2WAY,STS1::IS-NR,"\n;\n',
        "< RTRV-CRS-STS1:AVON:ALL:7;\nIP 7\n<\n",
        '"VT1-5-1-1-1-1,VT1-2-1-1-1:2WAY:CKTID=\\"x\\""\n',
    ],
)
def test_tl1_output_is_told_apart(text):
    assert "TL1 output, which gives one node's cross-connects" in refusal(text)
