"""Planners give sizes in many ways. None may pass as one slot a row by accident."""

import pytest

from tests.support.inventories import demands, imported, notes, refusal, xlsx

FORECAST = """\
Ref no,From,To,No. of DS1s,DS3,OC-3 (qty),2.5G,Notes
1,Avon,Cole,14,3,,,growth
2,Avon,Dale,0,,1,1,
3,Cole,Dale,-,,,,
Total,,,14,3,1,1,
"""


def sizes(*files, **settings):
    return [row[3:] for row in demands(*files, **settings)]


def test_a_column_for_each_rate():
    expected = [("DS1", 14), ("DS3", 3), ("OC-3", 1), ("OC-48", 1)]
    assert sizes(FORECAST) == expected
    assert sizes(xlsx(Plan=[line.split(",") for line in FORECAST.splitlines()])) == expected
    assert "did not read 'Ref no', 'Notes'" in notes(FORECAST)
    (file,) = imported(FORECAST).report.files
    assert (file.imported_rows, file.filtered_rows) == (4, 3)
    assert "line 2: the count 'some'" in refusal(FORECAST.replace(",3,,,", ",some,,,"))


def test_a_total_is_known_wherever_its_label_is():
    mirrored = "\n".join(",".join(line.split(",")[::-1]) for line in FORECAST.splitlines())
    assert set(sizes(mirrored.replace(",,Total", ",Total,"))) == set(sizes(FORECAST))


def test_the_id_of_a_row_with_a_column_for_each_rate_gains_the_rate():
    found = demands(FORECAST, columns={"id": "Ref no"})
    assert [row[0] for row in found] == ["1 DS1", "1 DS3", "2 OC-3", "2 OC-48"]


@pytest.mark.parametrize("rate", ["3 x DS3", "3xDS-3", "3*T3", "DS3 X 3", "3×45M"])
def test_a_number_of_circuits_in_the_rate(rate):
    table = f"source,target,rate,count\nAvon,Cole,{rate},2\n"
    assert sizes(table) == sizes(table.encode("cp1252")) == [("DS3", 6)]


def test_a_multiple_of_a_plain_bit_rate_is_not_several_circuits():
    assert sizes("source,target,rate\nAvon,Cole,4x64k\n") == [("256 kbit/s", 1)]
    assert "not a known rate" in refusal("source,target,rate\nAvon,Cole,4x20M\n")


@pytest.mark.parametrize(
    ("column", "value", "role", "size"),
    [
        ("Service", "OC-12", "rate", ("OC-12", 1)),
        ("Mbps", "155", "rate", ("OC-3", 1)),
        ("Peak (Gbit/s)", "1", "rate", ("GbE", 1)),
        ("Demand", "12", "count", ("", 12)),
    ],
)
def test_a_column_that_may_be_the_size_is_asked_about(column, value, role, size):
    table = f"source,target,{column}\nAvon,Cole,{value}\n"
    assert f"{column!r} may give the circuits' size" in refusal(table)
    assert sizes(table, columns={role: column}) == [size]
    assert sizes(table, columns={"rate": ""}) == [("", 1)]
    assert sizes(table, default_rate="E1") == [("E1", 1)]


def test_other_columns_raise_no_doubt():
    assert sizes("source,target,km,Demand,Service\nAvon,Cole,40,D1,voice\n") == [("", 1)]


@pytest.mark.parametrize("heading", ["STM-1", "Forecast in DS3s\n", "2 Mbit/s circuits\n"])
def test_a_rate_in_the_heading_of_a_matrix_is_asked_about(heading):
    matrix = f"{heading},Avon,Cole\nAvon,,4\nCole,,\n"
    assert "its heading names" in refusal(matrix)
    assert sizes(matrix, unit="STM-1") == [("STM-1", 4)]
    assert sizes(matrix, unit="circuits") == [("", 4)]


def test_a_matrix_whose_nodes_are_named_like_ends():
    matrix = ",Site A,Site B,Site C\nSite A,,3,4\nSite B,3,,5\nSite C,4,5,\n"
    assert [row[1:] for row in demands(matrix, nodes=[], architecture="UPSR")] == [
        ("Site A", "Site B", "", 3),
        ("Site A", "Site C", "", 4),
        ("Site B", "Site C", "", 5),
    ]


def test_traffic_is_not_taken_for_the_numbers_of_nodes():
    settings, cells = {"nodes": [], "architecture": "UPSR"}, ",2,4\n2,,1\n4,1,\n"
    assert "has no header" in refusal(f"Avon,Cole,Dale\n{cells}", **settings)
    assert demands(f"Traffic\n{cells}", **settings) == [("2-4", "2", "4", "", 1)]


def test_a_table_whose_nodes_are_named_like_its_header():
    table = "Site A,Site B,Rate\nSite A,Site B,DS3\nSite B,Site C,E1\nSite C,Site A,E3\n"
    assert sizes(table, nodes=[], architecture="UPSR") == [("DS3", 1), ("E1", 1), ("E3", 1)]


@pytest.mark.parametrize(
    "columns",
    [
        "Speed,UoM\n1,G\n45,Mb/s",
        "Bandwidth Unit,Bandwidth\nGbps,1\nkbps,44736",
        "Value,Unit\n1,Gbit/s\n45,Mbit/s",
        "Bandwidth (Mbps),\n1,Gbps\n45,",
        "Qty,Unit\n1,GbE\n1,DS3s",
    ],
)
def test_a_column_of_units(columns):
    heading, *rows = columns.splitlines()
    table = f"From,To,{heading}\n" + "".join(f"Avon,Cole,{row}\n" for row in rows)
    assert sizes(table) == sizes(table, unit="Mbit/s") == [("GbE", 1), ("DS3", 1)]


def test_a_unit_of_length_is_no_unit_of_rate():
    assert "has no unit" in refusal("From,To,Rate,Length unit\nAvon,Cole,155,m")


@pytest.mark.parametrize(
    ("text", "rate"),
    [
        *(("DS0", "64 kbit/s"), ("E0", "64 kbit/s"), ("DS-0 (64k)", "64 kbit/s")),
        *(("6 x 64 kbit/s", "384 kbit/s"), ("64K*6", "384 kbit/s"), ("6xDS0", "384 kbit/s")),
        *(("2x56k", "112 kbit/s"), ("24x64", "DS1")),
    ],
)
def test_channels_of_64_kbit(text, rate):
    assert sizes(f"From,To,Rate\nAvon,Cole,{text}") == [(rate, 1)]


def test_a_faster_ethernet_is_not_a_number_of_gbes():
    assert sizes("From,To,Rate\nAvon,Cole,2GE\nAvon,Cole,10 GE") == [("GbE", 2), ("10GbE", 1)]
    assert "not a known rate" in refusal("From,To,Rate\nAvon,Cole,25GE")


def test_a_title_does_not_hide_a_column_that_may_count():
    table = "DS3 circuits\nFrom,To,Demand\nAvon,Cole,4"
    assert "'Demand' may give" in refusal(table, unit="DS3")
    assert sizes(table, columns={"count": "Demand"}) == [("DS3", 4)]


@pytest.mark.parametrize(
    ("line", "slots"), [("OC-3", "84 working VT1.5"), ("STM-1", "63 working VC-12")]
)
def test_a_circuit_below_a_ds1_takes_the_smallest_container(line, slots):
    table = "From,To,Rate\nAvon,Cole,9.6 kbit/s\nAvon,Cole,4x64k\nAvon,Dale,DS3"
    assert f"A wavelength has {slots} slots" in notes(table, granularity={"line_rate": line})
