import csv
import io

import openpyxl
import pytest

from ringgroom_adapters.reports import FORMATS, work_order
from tests.support.answers import filled_upsr, migrated_blsr, small_blsr

FORMULAS = ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t=1"]


def csv_rows(report):
    text = FORMATS[".csv"](report).decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text, newline="")))


def workbook(report):
    return openpyxl.load_workbook(io.BytesIO(FORMATS[".xlsx"](report)))


def test_the_csv_has_a_row_for_each_leg():
    assert FORMATS[".csv"](small_blsr()).decode("ascii").splitlines() == [
        "Circuit ID,Circuit,Leg,Source,Target,Direction,Rate,Wavelength,"
        "ITU channel,Frequency (THz),Wavelength (nm),First slot,Last slot",
        "voice,1,1,A,B,clockwise,DS3,1,17,191.7,1563.86,1,1",
        "voice,2,1,A,B,clockwise,DS3,1,17,191.7,1563.86,2,2",
        "000123,1,1,B,D,counterclockwise,OC-3c,1,17,191.7,1563.86,4,6",
        "video,1,1,A,B,clockwise,DS3,1,17,191.7,1563.86,3,3",
        "video,1,2,B,C,clockwise,DS3,3,19,191.9,1562.23,1,1",
    ]


def test_the_workbook_has_the_rows_of_the_csv():
    book = workbook(small_blsr())
    header, *rows = book["Work order"].values
    assert book.sheetnames == ["Work order", "ADMs by node", "Summary"]
    assert [dict(zip(header, map(str, row), strict=True)) for row in rows] == csv_rows(small_blsr())


def test_the_workbook_lists_adms_and_steps():
    book = workbook(migrated_blsr())
    header, *nodes = book["ADMs by node"].values
    by_node = {row[0]: dict(zip(header, row, strict=True)) for row in nodes}
    assert (by_node["B"]["ADMs"], by_node["B"]["ADMs: wavelengths"]) == (2, "1, 3")
    assert [node["ADMs to install"] for node in by_node.values()] == [0, 0, 0, 1]
    assert [node["ADMs freed"] for node in by_node.values()] == [1, 1, 0, 0]
    assert [row[1] for row in book["Migration"].values] == [
        "Action",
        "Tear down",
        "Roll",
        "Turn up",
    ]


def test_a_formula_stays_text_in_the_csv():
    rows = csv_rows(filled_upsr(FORMULAS, nodes=["=A", "B"]))
    assert [row["Circuit ID"] for row in rows] == [f"'{formula}" for formula in FORMULAS]
    assert rows[0]["Source"] == "'=A"


def test_text_is_unchanged_and_stays_text_in_the_workbook():
    ids = [*FORMULAS, "{=1}", "000123", "1e5", "http://example.test", "<r>&</r>", "Zürich\n東京"]
    cells = workbook(filled_upsr(ids))["Work order"]["A"][1:]
    assert [cell.value for cell in cells] == ids
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}


def test_the_csv_tells_excel_its_encoding_where_that_matters():
    report = filled_upsr(['Zürich, "east"\nhall'])
    assert FORMATS[".csv"](report).startswith(b"\xef\xbb\xbf")
    assert csv_rows(report)[0]["Circuit ID"] == 'Zürich, "east"\nhall'


def test_a_wavelength_past_the_band_has_no_channel():
    report = filled_upsr([str(number) for number in range(46)])
    assert [row["ITU channel"] for row in csv_rows(report)[-2:]] == ["61", ""]
    assert "1 wavelength with no channel" in dict(workbook(report)["Summary"].values)["Warning"]


@pytest.mark.parametrize("circuits", [10, 11])
def test_rows_past_a_sheets_limit_go_on_to_another(monkeypatch, circuits):
    monkeypatch.setattr(work_order, "_ROWS_PER_SHEET", 5)
    ids = [f"c{number}" for number in range(circuits)]
    sheets = [sheet for sheet in workbook(filled_upsr(ids)) if sheet.title.startswith("Work order")]
    assert [cell.value for sheet in sheets for cell in sheet["A"][1:]] == ids
    assert len(sheets) == -(-circuits // 5)


def test_text_past_a_cells_limit_goes_on_in_the_next_row(monkeypatch):
    monkeypatch.setattr(work_order, "_CELL_LENGTH", 3)
    rows = list(workbook(small_blsr())["ADMs by node"].values)
    assert rows[2:4] == [("B", 2, "1,"), (None, None, "3")]
