"""Spreadsheets as people keep them."""

import io

import openpyxl
import pytest
import xlwt

from tests.support.inventories import (
    circuits,
    demands,
    formatted_xls,
    formatted_xlsx,
    imported,
    notes,
    refusal,
    xlsx,
)

ROWS = [
    ["ID", "From", "To", "Rate", "Qty", "Status"],
    ["a", "Avon", "Cole", "DS3", 1],
    ["b", "Avon", "Dale", "DS3", 2],
    ["c", "Cole", "Dale", "DS3", 3],
]
MATRIX = [["", "Avon", "Cole", "Dale"], ["Avon", "", 1, 2], ["Cole", "", "", 3], ["Dale"]]
STRIKE = {"font_strikeout": True}


def ids(book, **options):
    return "".join(row[0] for row in demands(book, **options))


def merged(area, value, rows=ROWS):
    return formatted_xlsx(rows, lambda _, sheet: sheet.merge_range(area, value))


def test_a_merged_cell_holds_for_each_row_that_it_covers():
    assert ids(merged("F2:F3", "Decommissioned")) == "c"
    assert demands(merged("B2:B3", "Avon")) == demands(xlsx(Ring=ROWS))
    assert ids(formatted_xls(ROWS, lambda s: s.write_merge(2, 3, 5, 5, "Decommissioned"))) == "a"


def test_a_merged_quantity_is_ambiguous():
    (file,) = imported(merged("E2:E3", 4), skip_unusable=True).report.files
    assert [row.line for row in file.unusable] == [2, 3]
    assert "is a merged cell" in file.unusable[0].reason
    assert "is a merged cell" in refusal(merged("C2:D2", 4, MATRIX))


def test_a_circuit_that_takes_two_rows_is_not_doubled():
    def merge(_, sheet):
        for area, text in (("A2:A3", "Avon"), ("B2:B3", "Cole")):
            sheet.merge_range(area, text)

    rows = [["From", "To", "Remark"], ["", "", "first line"], ["", "", "second line"]]
    assert "row 3: all that is read of it is merged" in refusal(formatted_xlsx(rows, merge))


@pytest.mark.parametrize(
    "book",
    [
        formatted_xlsx(ROWS, lambda _, sheet: sheet.set_row(2, options={"hidden": True})),
        formatted_xls(ROWS, lambda sheet: setattr(sheet.row(2), "hidden", True)),
    ],
    ids=["xlsx", "xls"],
)
def test_hidden_rows_are_named_and_may_be_left_out(book):
    assert "hidden: row 3; --skip-hidden" in notes(book)
    assert ids(book, skip_hidden=True) == "ac"


def test_a_hidden_column_of_a_matrix():
    book = formatted_xlsx(MATRIX, lambda _, sheet: sheet.set_column(3, 3, options={"hidden": 1}))
    assert "hidden: column D" in notes(book)
    assert circuits(book, skip_hidden=True) == {("Avon", "Cole", ""): 1}


@pytest.mark.parametrize(
    "book",
    [
        formatted_xlsx(ROWS, lambda book, sheet: sheet.write("A3", "b", book.add_format(STRIKE))),
        formatted_xlsx(
            ROWS, lambda book, s: s.write_rich_string("C3", "Da", book.add_format(STRIKE), "le")
        ),
        formatted_xls(ROWS, lambda s: s.write(2, 4, 2, xlwt.easyxf("font: struck_out on"))),
    ],
    ids=["cell", "part of a cell", "xls"],
)
def test_struck_out_cells_are_named_and_may_be_left_out(book):
    assert "struck out: row 3 (" in notes(book)
    assert ids(book, skip_struck_out=True) == "ac"


def test_a_struck_out_cell_of_a_matrix_leaves_the_rest_of_its_row():
    book = formatted_xlsx(MATRIX, lambda book, sheet: sheet.write("C2", 1, book.add_format(STRIKE)))
    assert sum(circuits(book, skip_struck_out=True).values()) == 5


def by_openpyxl(cell, value):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in ROWS:
        book.active.append(row)
    book.active[cell] = value
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    "book",
    [
        by_openpyxl("E3", "#N/A"),
        by_openpyxl("D3", "#REF!"),
        formatted_xlsx(ROWS, lambda _, sheet: sheet.write_formula("E3", "=1/0", value="#DIV/0!")),
        formatted_xls(ROWS, lambda sheet: sheet.row(2).set_cell_error(4, "#VALUE!")),
    ],
    ids=["count", "rate", "formula", "xls"],
)
def test_an_error_value_makes_its_row_unusable(book):
    assert ids(book, default_rate="E1", skip_unusable=True) == "ac"


@pytest.mark.parametrize(
    "book",
    [
        by_openpyxl("E3", "=E2+1"),
        formatted_xlsx(ROWS, lambda _, sheet: sheet.write_formula("E3", "=E2+1")),
        formatted_xls(ROWS, lambda sheet: sheet.write(2, 4, xlwt.Formula("E2+1"))),
    ],
    ids=["no value", "0 for every formula", "xls"],
)
def test_a_formula_with_no_saved_value_is_unusable(book):
    assert "row 3: cell E3 is a formula with no saved value" in refusal(book)


def test_formulas_that_have_values_or_are_not_read_do_no_harm():
    assert ids(formatted_xlsx(ROWS, lambda _, s: s.write_formula("E3", "=E2+1", value=2))) == "abc"
    assert ids(by_openpyxl("H9", "=E2*100")) == "abc"


def test_4e1_that_excel_made_a_number_of():
    book = formatted_xlsx(MATRIX, lambda b, s: s.write("C2", 40, b.add_format({"num_format": 11})))
    assert "such as 4E1" in refusal(book, unit="E1")


ONE = [["ID", "From", "To"], [1, "Avon", "Cole"]]
OC48 = {"granularity": {"line_rate": "OC-48"}}


def test_a_sheet_for_each_rate():
    book = xlsx(**{"DS3s": ONE, "OC-3 circuits": ONE, "E1": [*MATRIX[:2], ["Cole"], ["Dale"]]})
    assert [(row[0], row[3]) for row in demands(book, default_rate="DS1")] == [
        ("1 (DS3)", "DS3"),
        ("1 (OC-3)", "OC-3"),
        ("Avon-Cole E1", "E1"),
        ("Avon-Dale E1", "E1"),
    ]
    assert demands(book, sheets=["OC-3 circuits"], **OC48)[0][3] == "OC-3"
    assert "no workbook has a sheet 'DS1'" in refusal(book, sheets=["DS3s", "DS1"])


def test_a_sheet_that_may_be_named_for_its_ring():
    book = xlsx(**{"OC-48": ONE})
    assert demands(book, **OC48)[0][3] == ""
    assert "--default-rate OC-48" in refusal(book)
    assert "name each to read" in refusal(xlsx(**{"OC-48": ONE, "OC-192": ONE}))


def test_a_sheet_that_looks_like_traffic_is_not_passed_over():
    book = xlsx(Ring=ROWS, More=ROWS[1:])
    assert "'More' looks like traffic" in refusal(book)
    assert ids(book, sheets=["Ring"]) == "abc"
    spans = [["Here", "There", "km"], ["Avon", "Cole", 40], ["Cole", "Dale", 12]]
    assert ids(xlsx(Ring=ROWS, Spans=spans, Figures=[[1, 2], [3, 4]])) == "abc"


def test_a_hidden_sheet_of_traffic_is_asked_about():
    def add_hidden(book, _):
        sheet = book.add_worksheet("Old")
        for number, row in enumerate([["ID", "From", "To", "Rate"], ["d", "Avon", "Cole", "E1"]]):
            sheet.write_row(number, 0, row)
        sheet.hide()

    book = formatted_xlsx(ROWS, add_hidden)
    assert "hidden sheet 'Old'" in refusal(book)
    assert ids(book, skip_hidden=True) == "abc"
    assert ids(book, sheets=["Ring", "Old"]) == "abcd"
