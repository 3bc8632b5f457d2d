"""Files from the real tools, which the project does not hold.

These tests run if there is a folder of them, laid out as the paths below show: the one that
REAL_EXPORTS names, or else ../shared/inventory.
"""

from pathlib import Path

import pytest

from ringgroom_solver import InvalidInputError
from tests.support.inventories import SHARED_EXPORTS as ROOT
from tests.support.inventories import demands, imported

pytestmark = pytest.mark.skipif(not ROOT.is_dir(), reason="there is no folder of real exports")

TOOLS = ("gnpy", "netbox-demo", "netbox-edge-cases", "sndlib", "topology-zoo")
FILES = (path for tool in TOOLS for path in ROOT.glob(f"{tool}/*"))
EXPORTS = sorted(str(path.relative_to(ROOT)) for path in FILES if path.stem != "LICENSE")
SPANS = {"nodes": [], "span_type": "Ring span", "skip_unusable": True}
ANY_ORDER = {"nodes": [], "architecture": "UPSR"}


def read(name):
    return Path(ROOT, name).read_bytes()


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_imports_or_is_refused_with_a_flag_that_helps(name):
    try:
        outcome = imported(read(name), **ANY_ORDER).problem.ring.nodes
    except InvalidInputError as error:
        outcome = any(
            flag in str(error)
            for flag in ("--nodes", "--topology", "--unit", "--skip-unusable", "--default-rate")
        )
    assert outcome


@pytest.mark.parametrize(
    "name",
    [
        f"v{version}_{form}"
        for version in ("3.7.8", "4.2.9")
        for form in ("api_circuits.json", "circuits_all-data.csv", "circuits_current-view.csv")
    ]
    + ["v4.2.9_circuits_all-data_german-ui.csv"],
)
def test_every_form_of_the_netbox_edge_cases_gives_the_same_demands(name):
    content = read(f"netbox-edge-cases/{name}")
    assert demands(content, **SPANS) == [
        ("101/T3/LEEDS/ZURICH", "Leeds", "Zürich", "DS3", 1),
        ("GE-1", "Leeds", "King's Lynn", "GbE", 1),
        ("OC12-PORT-ONLY", "King's Lynn", "0042", "OC-12", 1),
        ("OC3-1", "AT&T Tower", "Reading, Berks", "OC-3", 1),
    ]
    ring = imported(content, **SPANS).problem.ring
    assert ring.nodes == ["Leeds", "AT&T Tower", "King's Lynn", "Zürich", "Reading, Berks", "0042"]
    assert demands(content, statuses=["decommissioned"], **SPANS)[0][0] == "000123"


def test_netbox_terminations_place_a_location_at_its_site():
    names = ("api_circuits.json", "terminations_all-data.csv")
    files = [read(f"netbox-edge-cases/v4.2.9_{name}") for name in names]
    assert ("TO-LOCATION", "Leeds", "Zürich", "OC-3", 1) in demands(*files, **SPANS)


def test_netbox_pages_equal_the_whole():
    settings = {"default_rate": "DS3", "skip_unusable": True, **ANY_ORDER}
    whole, *pages = (
        read(f"netbox-demo/v4.2.9_api_circuits{part}.json") for part in ("", "_page1", "_page2")
    )
    assert len(demands(whole, **settings)) == 3
    assert demands(*pages, pages[1], **settings) == demands(whole, **settings)


@pytest.mark.parametrize("extension", ["gml", "graphml"])
@pytest.mark.parametrize(
    ("name", "ring"),
    [
        (
            "Sanren",
            "Johannesburg,Pretoria,Durban,East London,Port Elizabeth,Cape Town,Bloemfontein",
        ),
        ("Telecomserbia", "Novi Sad,Belgrade,Kragujevac,Nis,Krusevac,Podgorica"),
        (
            "HiberniaUk",
            "London,Reading,Bristol,Birmingham,Manchester,Liverpool,Southport,Bracewell,Leeds,"
            "Sheffield,Leicester,Peterborough,Cambridge",
        ),
    ],
)
def test_rings_are_found_unaided(name, ring, extension):
    problem = imported(topology=read(f"topology-zoo/{name}.{extension}"), nodes=[]).problem
    assert ",".join(problem.ring.nodes) == ring


@pytest.mark.parametrize("name", ["polska.txt", "polska.xml"])
def test_polska_in_mbit_equals_its_table_of_sts1s(name):
    expected = demands(read("sndlib/polska-sts1.csv"), **ANY_ORDER)
    assert len(expected) == 66
    assert demands(read(f"sndlib/{name}"), unit="Mbit/s", **ANY_ORDER) == expected


def test_a_gnpy_workbook_equals_its_json():
    workbook = demands(read("gnpy/meshTopologyExampleV2.xls"), **ANY_ORDER)
    assert len(workbook) == 8
    assert demands(read("gnpy/meshTopologyExampleV2_services.json"), **ANY_ORDER) == workbook


def test_gnpy_yang_forms():
    assert len(demands(read("gnpy/GNPy_api_example.json"), **ANY_ORDER)) == 19
    yang = read("gnpy/GNPy_yang_formatted-testTopology_auto_design_expected.json")
    with pytest.raises(InvalidInputError, match=r"rings; choose one with --nodes, such as"):
        imported(topology=yang, nodes=[])
