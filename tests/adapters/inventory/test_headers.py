"""Headers of two rows, and the names of columns that count circuits."""

import pytest

from tests.support.inventories import circuits, demands, formatted_xlsx, notes, refusal

FOUR_DS3S = {("Avon", "Cole", "DS3"): 4}
BY_RATE = {("Avon", "Cole", "E1"): 4, ("Avon", "Cole", "GbE"): 2}


@pytest.mark.parametrize(
    "table",
    [
        "Circuit,Between,,Quantity,Size\n,A End,Z End,,\nx,Avon,Cole,4,DS3",
        "Qty,Rate,Ends,\n,,From,To\n4,DS3,Avon,Cole",
        "From,,To,,Rate,Qty\nPort,Node,Port,Node,,\n1/1,Avon,1/2,Cole,DS3,4",
        "A End,A End,Z End,Z End,Rate,Qty\nName,Port,Name,Port,Rate,Qty\nAvon,1,Cole,2,DS3,4",
        "A End,,Z End,,Rate,Qty\nBuilding,Rack,Building,Rack,,\nAvon,1,Cole,2,DS3,4",
        "Circuit,A,,Z,,Bandwidth,Qty\nID,Site,Port,Site,Port,Mbps,\nx,Avon,1,Cole,2,45,4",
        "From,To,Bandwidth,Count\n,,(Mbit/s),\nAvon,Cole,45,4",
        "From,To,Quantity,\n,,DS3,OC-3\nAvon,Cole,4,",
        ",,DS3,,OC-3,\nFrom,To,Qty,Cost,Qty,Cost\nAvon,Cole,4,20,0,40",
        "Line rate,OC-48\nID,Qty,From,To,Rate\nx,4,Avon,Cole,DS3",
    ],
)
def test_a_header_of_two_rows(table):
    assert circuits(table) == FOUR_DS3S


def test_a_header_of_merged_cells():
    def merge(_, sheet):
        for area, text in (
            ("A1:B1", "A End"),
            ("C1:D1", "Z End"),
            ("E1:E2", "Rate"),
            ("F1:F2", "Qty"),
        ):
            sheet.merge_range(area, text)

    rows = [[], ["Site", "Port", "Site", "Port"], ["Avon", 1, "Cole", 2, "DS3", 4]]
    assert circuits(formatted_xlsx(rows, merge)) == FOUR_DS3S


def test_a_first_circuit_that_lacks_its_ends_is_not_taken_for_a_header():
    assert "line 2: has no ends" in refusal("From,To,Rate\n,,DS3\nAvon,Cole,DS3")


def test_a_circuit_above_the_header_is_not_lost():
    assert "line 1: looks like a circuit" in refusal("Avon,Cole,DS3\nFrom,To,Rate\nCole,Dale,DS3")
    assert "'Avon'" in notes("Nodes:,Avon,Cole\nRate,From,To\nDS3,Avon,Cole")


@pytest.mark.parametrize(
    "headings",
    [
        "Quantity_E1,Quantity_GE",
        "nbE1,NumGigE",
        "Qty (E1),Qty (GbE)",
        "# E1,1G count",
        "E1(s),N x GE",
        "Anzahl 2M,GbE services",
        "Qty E1/2M,Demand 1GE",
    ],
)
def test_a_quantity_column_for_each_rate(headings):
    assert circuits(f"From,To,{headings},SLA_E1\nAvon,Cole,4,2,99") == BY_RATE


def test_a_rate_that_is_first_used_far_down_is_read():
    table = "From,To,E1s,Qty GE\n" + "Avon,Cole,0,\n" * 200 + "Avon,Cole,4,2\n"
    assert circuits(table) == BY_RATE


def test_a_heading_gives_its_rate_to_the_counts_under_it():
    for heading in ("Qty (DS3)", "Capacity (DS3s)"):
        assert circuits(f"From,To,{heading}\nAvon,Cole,4") == FOUR_DS3S
    assert circuits("From,To,Quantity (Mbit/s)\nAvon,Cole,45") == {("Avon", "Cole", "DS3"): 1}


@pytest.mark.parametrize("heading", ["STS-1 #", "STS-1", "STS1 No.", "VC4", "VC-4 number", "DS3 #"])
@pytest.mark.parametrize("size", ["Type", "Rate"])
def test_a_position_is_not_a_quantity(size, heading):
    table = f"From,To,{size},{heading}\nAvon,Cole,DS1,7\nAvon,Cole,DS1,13"
    assert circuits(table) == {("Avon", "Cole", "DS1"): 2}


def test_a_type_that_agrees_with_the_counted_rate_leaves_it_a_quantity():
    assert circuits("From,To,Type,No. of DS3s\nAvon,Cole,DS3,4") == FOUR_DS3S


@pytest.mark.parametrize(
    "heading",
    ["Cost", "Length (km)", "Year", "# of spans", "Fibre count", "STS-1 equivalents", "DS1 equiv."],
)
def test_plainly_other_data_passes_and_is_named(heading):
    table = f"From,To,Rate,Qty,{heading}\nAvon,Cole,DS3,4,12"
    assert circuits(table) == FOUR_DS3S
    assert f"did not read {heading!r}" in notes(table)


def test_sums_beside_a_column_for_each_rate_pass():
    table = "From,To,E1,GE,Total,VC-12 equivalents,Total E1,Amount\nAvon,Cole,4,2,6,886,886,1250.5"
    assert circuits(table) == BY_RATE


def test_columns_of_one_rate_keep_their_ids_apart():
    table = "ID,From,To,Gold E1,Silver E1\nx,Avon,Cole,1,3"
    found = demands(table, counted_columns={"Gold E1": "E1", "silver e1": "E1"})
    assert [(row[0], row[4]) for row in found] == [("x Gold E1", 1), ("x Silver E1", 3)]
    assert "options.counted_columns" in refusal(table, counted_columns={"Gold E1": "gold"})
