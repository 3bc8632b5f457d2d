import codecs
import unicodedata

import pytest

from ringgroom.v1 import planner_pb2 as pb
from tests.support.inventories import (
    MATRIX,
    TABLE,
    TABLE_CELLS,
    TABLE_DEMANDS,
    demands,
    imported,
    notes,
    refusal,
    xls,
    xlsx,
)


def each_line(change):
    return "".join(change(line) + "\n" for line in TABLE.splitlines())


RESAVED = {
    "clean": TABLE,
    "byte-order mark": codecs.BOM_UTF8 + TABLE.encode(),
    "UTF-16 with tabs": TABLE.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": TABLE.encode("utf-16-be"),
    "UTF-32": TABLE.encode("utf-32"),
    "cp1252": TABLE.encode("cp1252"),
    "decomposed accents": unicodedata.normalize("NFD", TABLE),
    "semicolons": TABLE.replace(",", ";"),
    "pipes": TABLE.replace(",", "|"),
    "separator line": "sep=:\n" + TABLE.replace(",", ":"),
    "CRLF": TABLE.replace("\n", "\r\n"),
    "CR": TABLE.replace("\n", "\r"),
    "capitals": TABLE.upper().replace("X9", "x9"),
    "titles": "Report, by A, B, C\nFrom,1 May,To,2 May\n\n" + TABLE.replace(",", ";"),
    "title like a header": "From,1 May,To,2 May\n" + TABLE,
    "empty rows": TABLE.replace("\n", "\n,,,,\n  \n-,-,-,-,-\n"),
    "padding": each_line(lambda line: " , ".join(f'"{cell}"' for cell in line.split(","))),
    "reversed columns": each_line(lambda line: ",".join(reversed(line.split(",")))),
    "trailing separator": each_line(lambda line: line + ","),
    "floats": TABLE.replace("\n7,", "\n7.0,").replace(",12", ",12.0"),
    "protected id": TABLE.replace("000123", '"=""000123"""'),
    "dash for a count": TABLE.replace("OC-3,1", "OC-3,\u2014"),
    "total": TABLE + "Total,,,,15\n",
    "two pages": TABLE.replace("x9", "id,source,target,rate,count\nx9"),
    "code fence": f"```csv\n{TABLE}```\n",
    "control codes": TABLE.replace("Cole", "\x1b[31mCole\x00\u200b"),
    "xlsx": xlsx(Notes=[["by hand"]], Data=TABLE_CELLS),
    "xls": xls(Data=TABLE_CELLS),
}


@pytest.mark.parametrize("form", RESAVED)
def test_a_resaved_table_gives_the_same_demands(form):
    assert demands(RESAVED[form]) == TABLE_DEMANDS


@pytest.mark.parametrize(
    "header",
    [
        "Circuit Name,A End,Z End,Size,Qty",
        "CKT ID,Side A,Side Z,Rate,Quantity",
        "Name,From,To,Bandwidth,# of circuits",
        "Trail Name,Source NE,Sink NE,Level,Count",
        "circuit_id,a_location,z_location,speed,circuits",
    ],
)
def test_usual_column_names(header):
    assert demands(header + TABLE[TABLE.index("\n") :]) == TABLE_DEMANDS


def test_other_columns_are_named_by_the_user():
    table = TABLE.replace("source,target", "Here,There")
    assert "--column source=NAME" in refusal(table)
    assert demands(table, columns={"source": "here", "target": "There"}) == TABLE_DEMANDS
    assert "no column 'Speed'" in refusal(TABLE, columns={"rate": "Speed"})
    assert "options.columns" in refusal(TABLE, columns={"colour": "x"})


def test_two_columns_for_one_end_need_a_choice():
    table = "Source,A End,Z End\nsurvey,Avon,Cole\n"
    assert "--column source=NAME" in refusal(table)
    assert demands(table, columns={"source": "A End"}) == [("Avon-Cole", "Avon", "Cole", "", 1)]


def test_a_column_that_was_not_read_is_named():
    assert "'Cantidad'" in notes("source,target,Cantidad\nAvon,Cole,4\n")


def test_ends_and_rate_come_from_a_clfi():
    table = (
        "Circuit ID\n101/T3Z/TAMPFLXAHZZ/MIAMFLGRK01\n7.OC03.MIAMFLGRK01.TAMPFLXA\n"
        "9/T1/1-24/TAMPFLXAHZZ/MIAMFLGRK02\n"
    )
    assert [row[1:4] for row in demands(table, nodes=["TAMPFLXA", "MIAMFLGR"])] == [
        ("TAMPFLXA", "MIAMFLGR", "DS3"),
        ("MIAMFLGR", "TAMPFLXA", "OC-3"),
        ("TAMPFLXA", "MIAMFLGR", "DS1"),
    ]
    ring = imported(table, nodes=[], architecture="UPSR").problem.ring
    assert ring.nodes == ["MIAMFLGR", "TAMPFLXA"]


def test_a_port_is_matched_to_the_longest_node_that_it_starts_with():
    nodes = ["N1", "N10", "N1-2", "Leeds"]
    table = "source,target\nN10/s5/p1,n1/s5/p1/S1\nN1-2-3-SL16-1,N1-4-SL16-1\n"
    assert [row[1:3] for row in demands(table, nodes=nodes)] == [("N10", "N1"), ("N1-2", "N1")]
    for other_site in ("Leeds North", "Leeds-2", "N11/s1"):
        assert "is not a node" in refusal(f"source,target\n{other_site},N1\n", nodes=nodes)


def test_a_bare_rate_needs_a_unit():
    table = "source,target,bandwidth\nAvon,Cole,155520\n"
    assert "--unit" in refusal(table)
    assert demands(table, unit="kbit/s")[0][3] == "OC-3"
    assert demands(table.replace("bandwidth", "rate_kbps"))[0][3] == "OC-3"


def test_a_missing_rate_is_never_made_up():
    table = "source,target,rate\nAvon,Cole,DS3\nAvon,Dale,\n"
    assert "line 3: has no rate" in refusal(table)
    assert demands(table, default_rate="e1")[1][3] == "E1"


@pytest.mark.parametrize("count", ["NaN", "n/a", "-1", "1.5", "1.200", "1e9", "#DIV/0!", "1,200"])
def test_a_doubtful_count_is_refused(count):
    assert "f1, line 2" in refusal(f"source,target,count\nAvon,Cole,{count}\n")


@pytest.mark.parametrize("count", ["1,200", "1\xa0200", "1.2e3", "\uff11200"])
def test_a_count_in_another_spelling(count):
    assert demands(f"source;target;count\nAvon;Cole;{count}\n")[0][4] == 1200


def test_slots_route_and_pinned():
    table = "id,source,target,slots,route,pinned\na,Avon,Cole,3,CCW,yes\n"
    settings = {"granularity": {"slots_per_wavelength": 4}}
    (demand,) = imported(table, **settings).problem.demands
    assert (demand.slots, demand.route, demand.pinned) == (3, pb.ROUTE_COUNTERCLOCKWISE, True)
    assert "only a BLSR" in refusal(table, architecture="UPSR", **settings)
    assert "--slots" in refusal(table)
    assert not imported(table.replace("CCW", "via Dale"), **settings).problem.demands[0].route


def test_a_stray_quote_does_not_swallow_rows():
    assert "line 3 has a quote" in refusal(TABLE.replace("\n7,", '\n"7,'))


def test_sheets_are_chosen_when_several_hold_circuits():
    book = xlsx(East=TABLE_CELLS, West=[["source", "target", "rate"], ["Avon", "Dale", "E1"]])
    assert "--sheet" in refusal(book)
    assert demands(book, sheets=["east"]) == TABLE_DEMANDS
    assert len(demands(book, sheets=["East", "West"])) == 4
    assert "'East', 'West'" in refusal(book, sheets=["North"])
    assert "sheet 'East', row 7: 'Cole'" in refusal(
        book, sheets=["East"], nodes=["Avon", "Brück", "Dale"]
    )


def test_a_matrix_on_a_duplex_ring_takes_the_larger_direction():
    assert demands(MATRIX) == [
        ("Avon-Brück", "Avon", "Brück", "", 5),
        ("Brück-Cole", "Brück", "Cole", "", 1),
    ]
    assert [row[4] for row in demands(MATRIX, architecture="CLOCKWISE")] == [3, 5, 1, 1]


def test_a_matrix_in_other_units_and_shapes():
    triangle = [["Traffic in Mbit/s"], ["", "", "Brück", "Cole", "Dale", "Remark"]]
    triangle += [["", "Avon", 100, 1.125, "", "ok"], ["", "Brück", "", 49], ["", "Cole"]]
    assert [row[3:] for row in demands(xlsx(M=triangle))] == [("STS-1", n) for n in (3, 1, 2)]
    assert demands(MATRIX, unit="VC-4")[0][3:] == ("VC-4", 5)
    assert "--unit" in refusal(MATRIX.replace(",3,0", ",2.5,0"))
