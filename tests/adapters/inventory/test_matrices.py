"""Matrices with no names, spread with spaces, or several to a file."""

import pytest

from tests.support.inventories import circuits, notes, refusal, xlsx

RING = {"nodes": ["Avon", "Cole", "Dale", "Elm"]}
NO_RING = {"nodes": [], "architecture": "UPSR"}
ROWS = ["0,7,2,9", "7,0,3,1", "2,3,0,8", "9,1,8,0"]
SQUARE = "\n".join(ROWS)
PAIRS = [("Avon", "Cole"), ("Avon", "Dale"), ("Avon", "Elm"), ("Cole", "Dale"), ("Cole", "Elm")]
TRAFFIC = {
    (*pair, ""): n for pair, n in zip([*PAIRS, ("Dale", "Elm")], [7, 2, 9, 3, 1, 8], strict=True)
}
BARE = {
    "square": SQUARE,
    "spaces": "# demands\n" + SQUARE.replace(",", " "),
    "empty diagonal": SQUARE.replace("0", ""),
    "marked diagonal": SQUARE.replace("0", "x").replace(",", ";"),
    "upper triangle": ",7,2,9\n,,3,1\n,,,8\n,,,",
    "lower triangle": "0\n7,0\n2,3,0\n9,1,8,0",
    "lower triangle, no diagonal": "7\n2,3\n9,1,8",
    "its size first": "4\n" + SQUARE.replace(",", "\t"),
    "workbook": xlsx(Sheet=[["Forecast"], *(["", "", *map(int, r.split(","))] for r in ROWS)]),
}


@pytest.mark.parametrize("form", BARE)
def test_a_matrix_with_no_names_is_in_the_order_of_the_nodes(form):
    assert circuits(BARE[form], **RING) == TRAFFIC
    assert "has no names for its 4 nodes" in refusal(BARE[form], **NO_RING)
    assert "--nodes gives 3" in refusal(BARE[form], nodes=["Avon", "Cole", "Dale"])


def test_traffic_that_looks_like_the_nodes_numbers_is_not_taken_for_them():
    found = circuits("0,2,3\n2,0,1\n3,1,0", nodes=["1", "2", "3"])
    assert found == {("1", "2", ""): 2, ("1", "3", ""): 3, ("2", "3", ""): 1}
    assert circuits(",1,2\n1,0,5\n2,5,0", nodes=["1", "2", "3"]) == {("1", "2", ""): 5}
    assert "may number the nodes" in refusal(",1,2\n1,,5\n2,5,", nodes=["1", "2", "3"])


def test_names_on_one_side_only():
    side = "\n".join(f"{node},{row}" for node, row in zip(RING["nodes"], ROWS, strict=True))
    for matrix in (side, "Avon,Cole,Dale,Elm\n" + SQUARE):
        assert circuits(matrix, nodes=RING["nodes"][::-1]) == TRAFFIC
        assert "give --nodes" in refusal(matrix, **NO_RING)


def test_names_across_the_top_with_no_corner():
    assert circuits("Avon,Cole,Dale\nAvon,0,0,0\nCole,0,0,0\nDale,3,0,0") == {
        ("Avon", "Dale", ""): 3
    }


def test_rows_that_are_packed_to_the_left_are_refused():
    assert "stop short" in refusal("0,7,2,9\n0,0,1\n0,8\n0", **RING)
    assert refusal("Avon Cole Dale\nAvon - 2 4\nCole - 5\nDale -\n", **RING)


@pytest.mark.parametrize(
    "text",
    [
        "Avon Old_Mill\nAvon 0 4\nOld_Mill 4 0",
        "          Avon  Old Mill\nAvon         -         4\nOld Mill               -",
        "         Avon Old_Mill\nAvon        -        4\nOld_Mill             -",
        "Plan, 2027\n\nFrom  To        Qty\n----  --------  ---\nAvon  Old Mill    4",
        "Circuit ID  A End  Z End     Qty  Remark\nx           Avon   Old Mill  4\n"
        "y           Avon   Old Mill  0    gone",
    ],
)
def test_columns_spread_with_spaces(text):
    name = "Old_Mill" if "_" in text else "Old Mill"
    assert circuits(text, nodes=["Avon", name]) == {("Avon", name, ""): 4}


def matrix(corner, number):
    return f"{corner},Avon,Cole\nAvon,0,{number}\nCole,{number},0\n"


@pytest.mark.parametrize(
    "text",
    [
        matrix("E1", 5) + "\n" + matrix("STM-1", 2),
        matrix("E1", 5) + matrix("STM-1", 2),
        f"OC-48 ring\nNumber of E1s\n{matrix('', 5)}\nSTM-1 demands\n{matrix('', 2)}",
        f"E1\n{matrix('', 5)}\nSTM-1\n{matrix('', 2)}".replace(",", "    "),
        "E1,Avon,Cole,,STM-1,Avon,Cole\nAvon,0,5,,Avon,0,2\nCole,5,0,,Cole,2,0",
        "Rate,Node,Avon,Cole\nE1,Avon,0,5\nE1,Cole,5,0\nSTM-1,Avon,0,2\nSTM-1,Cole,2,0",
        matrix("Distance (km)", 40) + "\n" + matrix("E1", 5) + "\n" + matrix("STM-1", 2),
        ",Avon,Cole\nAvon,,5E1+2xSTM-1\nCole,,",
        "E1 circuits\nFrom,To,Qty\nAvon,Cole,5\n\nSTM-1 circuits\nFrom,To,Qty\nAvon,Cole,2",
    ],
)
def test_tables_of_different_rates_add_up(text):
    assert circuits(text) == {("Avon", "Cole", "E1"): 5, ("Avon", "Cole", "STM-1"): 2}


def test_a_unit_does_not_override_the_rates_of_stacked_matrices():
    text = matrix("E1", 5) + "\n" + matrix("STM-1", 2)
    assert circuits(text, unit="E1") == circuits(text)
    assert "leave out --unit" in refusal(text, unit="Mbit/s")


def test_tables_that_name_no_rates_are_chosen_by_number():
    text = matrix("2026", 5) + "\n" + matrix("2027", 2)
    assert "block 1 at line 1, block 2 at line 5" in refusal(text)
    assert circuits(text, blocks=[2]) == {("Avon", "Cole", ""): 2}
    assert "did not read block 1 at line 1" in notes(text, blocks=[2])
    assert circuits(text, blocks=[1, 2]) == {("Avon", "Cole", ""): 7}
    assert "no block 3" in refusal(text, blocks=[3])
    assert "options.blocks" in refusal(matrix("", 5), blocks=[2])


def test_a_second_table_far_down_a_long_list_is_found():
    first = "From,To,Rate\n" + "Avon,Cole,DS3\n" * 300
    for second in ("To,From,Qty,Rate\nAvon,Dale,2,E1", "\n" + matrix("E1", 2)):
        assert "block 2 at line 30" in refusal(first + second)


@pytest.mark.parametrize("cell", ["4E1", "4e1", "4 E1", "4xE1", "E1*4", "4 E1s"])
@pytest.mark.parametrize("unit", ["", "E1", "Mbit/s"])
def test_four_e1s_are_never_forty(cell, unit):
    tables = (f"From,To,{role}\nAvon,Cole,{cell}" for role in ("Qty", "Bandwidth"))
    for text in (matrix("", cell), *tables):
        assert circuits(text, unit=unit) == {("Avon", "Cole", "E1"): 4}


def test_a_cell_that_may_be_an_exponent_is_refused():
    assert "may mean 2000 or 2 x E3" in refusal(matrix("", "2e3"))
    assert "may mean 2000 or 2 x E3" in refusal(matrix("Mbit/s", "2E3"))
    assert "such as 4E1" in refusal(matrix("", "4.00E+01"), unit="E1")
    assert "counts E1s" in refusal("From,To,Rate,Qty\nAvon,Cole,DS3,4E1")


def test_a_unit_in_a_footnote_is_asked_about():
    assert "names 'Mbit/s'" in refusal(matrix("", 100) + "All figures in Mbit/s")
