import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.reports import FORMATS
from ringgroom_adapters.reports import workbook as workbook_module
from ringgroom_solver import Wavelength
from tests.support.answers import (
    filled_upsr,
    migrated_blsr,
    placed,
    priced_otn,
    programme,
    report_of,
    small_blsr,
)
from tests.support.written import columns, csv_rows, workbook

FORMULAS = ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t=1"]


def cells(report, *headings):
    return [tuple(row[heading] for heading in headings) for row in csv_rows(report)]


def test_the_csv_has_a_row_for_each_leg():
    assert FORMATS[".csv"](small_blsr()).decode("ascii").splitlines() == [
        "Circuit ID,Circuit,Leg,Source,Target,Direction,Rate,Wavelength,"
        "ITU channel,Frequency (THz),Wavelength (nm),First slot,Last slot,"
        "Slot list,Address,Wavelength name,Line,Slot rate",
        "voice,1,1,A,B,clockwise,DS3,1,17,191.7,1563.86,1,1,,STS-1,,,STS-1",
        "voice,2,1,A,B,clockwise,DS3,1,17,191.7,1563.86,2,2,,STS-2,,,STS-1",
        "000123,1,1,B,D,counterclockwise,OC-3c,1,17,191.7,1563.86,4,6,,STS 4-6,,,STS-1",
        "video,1,1,A,B,clockwise,DS3,1,17,191.7,1563.86,3,3,,STS-3,,,STS-1",
        "video,1,2,B,C,clockwise,DS3,3,19,191.9,1562.23,1,1,,STS-1,,,STS-1",
    ]


def test_the_workbook_has_the_rows_of_the_csv():
    book = workbook(small_blsr())
    header, *rows = book["Work order"].values
    assert book.sheetnames == [
        "Work order",
        "ADMs by node",
        "Summary",
        "Wavelengths",
        "Bill of materials",
    ]
    texts = (("" if cell is None else str(cell) for cell in row) for row in rows)
    assert [dict(zip(header, row, strict=True)) for row in texts] == csv_rows(small_blsr())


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
    written = workbook(filled_upsr(ids))["Work order"]["A"][1:]
    assert [cell.value for cell in written] == ids
    assert {(cell.data_type, cell.hyperlink) for cell in written} == {("s", None)}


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
    monkeypatch.setattr(workbook_module, "_ROWS_PER_SHEET", 5)
    ids = [f"c{number}" for number in range(circuits)]
    sheets = [sheet for sheet in workbook(filled_upsr(ids)) if sheet.title.startswith("Work order")]
    assert [cell.value for sheet in sheets for cell in sheet["A"][1:]] == ids
    assert len(sheets) == -(-circuits // 5)


def test_text_past_a_cells_limit_goes_on_in_the_next_row(monkeypatch):
    monkeypatch.setattr(workbook_module, "_CELL_LENGTH", 3)
    rows = list(workbook(small_blsr())["ADMs by node"].values)
    assert rows[2:4] == [("B", 2, "1,"), (None, None, "3")]


def test_each_circuit_has_its_fate_and_a_tear_down_has_no_place():
    report = migrated_blsr()
    assert cells(report, "Circuit ID", "Wavelength", "Change", "Changes ADMs") == [
        ("voice", "1", "kept", ""),
        ("voice", "1", "moved", "yes"),
        ("000123", "1", "new", ""),
        ("video", "1", "kept", ""),
        ("video", "3", "kept", ""),
        ("retired", "", "torn down", ""),
    ]
    places = cells(report, "From", "To")
    assert places[1] == (
        "wavelength 2 slot 1 clockwise (STS-1)",
        "wavelength 1 slot 2 clockwise (STS-2)",
    )
    assert places[-1] == ("wavelength 2 slot 2 clockwise (STS-2)", "")


def test_a_roll_within_a_wavelength_changes_no_adm():
    report = filled_upsr("a", slots=2, before=[placed("a", ("A", "B", None, 1, 2))])
    assert cells(report, "Change", "Changes ADMs") == [("moved", "no")]
    assert columns(workbook(report)["Migration"], "Changes ADMs") == [("no",)]


def test_a_programme_is_in_the_carriers_names_and_channels():
    headings = "Wavelength name", "ITU channel", "Window", "From", "To"
    assert cells(programme(), *headings) == [
        ("CH 21", "21", "", "", ""),
        ("CH 21", "21", "2", "CH 35 slot 1 (VC-4 1)", "CH 21 slot 2 (VC-4 2)"),
        ("CH 21", "21", "1, 2", "Ring 7 (C40) slot 1 (VC-4 1)", "CH 21 slot 3 (VC-4 3)"),
    ]


def test_no_channel_is_made_up_beside_names_that_hide_theirs():
    before, labels = [placed("a", ("A", "B", None, 1, 1))], [Wavelength(1, name="RING-01")]
    report = filled_upsr("ab", before=before, labels=labels)
    assert cells(report, "Wavelength name", "ITU channel", "To") == [
        ("RING-01", "", ""),
        ("", "", "wavelength #2 slot 1"),
    ]
    assert "no name or channel in the inventory: #2." in report.channel_warning


def test_each_window_has_a_sheet_with_its_steps_and_cards():
    book = workbook(programme())
    assert book.sheetnames[-4:] == ["Cards recovered", "Windows", "Window 1", "Window 2"]
    assert columns(
        book["Window 1"], "Step", "Action", "Ends", "From", "From channel", "To channel"
    ) == [
        (1, "Roll", "A to B", "Ring 7 (C40) slot 1", "40", "35"),
        (None, "Recover ADM", "C", "CH 21", "21", None),
        (None, "Recover ADM", "A", "Ring 7 (C40)", "40", None),
        (None, "Recover ADM", "B", "Ring 7 (C40)", "40", None),
    ]
    assert columns(book["Window 2"], "Circuit ID", "To address")[:2] == [
        ("b", "VC-4 2"),
        ("c", "VC-4 3"),
    ]
    assert columns(book["Windows"], "Moves", "Port moves", "Freed", "ADMs") == [
        (1, 1, 3, 4),
        (2, 2, 2, 2),
    ]


def test_the_cards_that_come_back_are_listed_by_site():
    sheet = workbook(programme())["Cards recovered"]
    assert columns(sheet, "Node", "ITU channel", "Line rate", "Window") == [
        ("A", 35, "STM-4", 2),
        ("A", 40, "STM-4", 1),
        ("B", 35, "STM-4", 2),
        ("B", 40, "STM-4", 1),
        ("C", 21, "STM-4", 1),
    ]


def test_wavelength_names_stay_text_in_the_workbook():
    sheet = workbook(programme(["000123", "=1", "<r>&</r>"]))["Cards recovered"]
    assert [cell.value for cell in sheet["C"][1:]] == [*["=1", "<r>&</r>"] * 2, "000123"]
    assert {cell.data_type for cell in sheet["C"]} == {"s"}


def test_carried_columns_come_last_and_stay_text():
    carried = {"voice": {"Customer": "=Acme", "rate": "gold"}, "retired": {"=Ticket": "007"}}
    report = migrated_blsr(carried=carried)
    rows = csv_rows(report)
    assert list(rows[0])[-3:] == ["Customer", "rate (export)", "'=Ticket"]
    assert [row["Customer"] for row in rows] == ["'=Acme", "'=Acme", "", "", "", ""]
    steps = workbook(report)["Migration"]
    assert columns(steps, "Customer", "=Ticket") == [(None, "007"), ("=Acme", None), (None, None)]
    assert {cell.data_type for cell in steps[1]} == {"s"}


def test_taking_one_apostrophe_off_a_formula_is_always_right():
    ids = ["'=1", "''-1", "'plain"]
    assert cells(filled_upsr(ids), "Circuit ID") == [("''=1",), ("'''-1",), ("'plain",)]


def test_lines_and_scattered_slots_are_in_the_work_order():
    assert cells(priced_otn(), "Line", "First slot", "Last slot", "Slot list", "Address") == [
        ("10G", "1", "5", "1-2,5", "TS 1-2,5"),
        ("10G", "3", "3", "", "TS 3"),
        ("40G", "9", "16", "", "TS 9-16"),
    ]


def test_each_wavelength_has_its_line_and_reservations():
    sheet = workbook(priced_otn())["Wavelengths"]
    assert columns(sheet, "Wavelength", "Line rate", "Busiest span", "Reserved slots") == [
        (1, "OTU2", 4, "7-8"),
        (2, None, 0, "all"),
        (3, "OTU3", 8, None),
    ]


@pytest.mark.parametrize(
    ("line", "rates", "slot", "address"),
    [
        ("OC-3", ["DS1"], 34, "STS-2/VTG-2/VT-2"),
        ("STM-4", ["E1"], 77, "VC-4 2, K-L-M 1-5-2"),
        ("OC-3", ["E1", "DS1"], 17, "STS-1/VTG-2/VT-2"),
    ],
)
def test_a_tributary_has_the_address_that_a_technician_types(line, rates, slot, address):
    problem = pb.Problem(
        ring=pb.Ring(nodes="AB", architecture=pb.ARCHITECTURE_UPSR),
        granularity=pb.Granularity(line_rate=line),
        demands=[pb.Demand(id=rate, source="A", target="B", rate=rate) for rate in rates],
    )
    plan = [
        placed(rate, ("A", "B", None, at, slot if at == 1 else 1))
        for at, rate in enumerate(rates, 1)
    ]
    assert csv_rows(report_of(problem, plan))[0]["Address"] == address


def test_the_summary_has_the_answers_warnings():
    sheet = workbook(programme(summary={"warnings": ("One.", "Two.")}))["Summary"]
    assert list(sheet.values)[-2:] == [("Warning", "One."), ("Warning", "Two.")]


def test_a_circuit_that_waits_on_spare_slots_is_one_move_and_needs_cards_for_a_while():
    swapped = [placed("a", ("A", "B", None, 1, 2)), placed("b", ("A", "B", None, 1, 1))]
    report = filled_upsr("ab", slots=2, before=swapped)
    assert cells(report, "Change", "From", "To") == [
        ("moved", "wavelength 1 slot 2", "wavelength 1 slot 1"),
        ("moved", "wavelength 1 slot 1", "wavelength 1 slot 2"),
    ]
    book = workbook(report)
    assert columns(book["Migration"], "Action", "To channel") == [
        ("Roll to spare", "18"),
        ("Roll", "17"),
        ("Roll", "17"),
    ]
    assert dict(book["Summary"].values)["Installed"].endswith("installs none, with 2 temporary")


def test_a_site_that_has_left_the_ring_gives_its_card_back():
    report = filled_upsr("a", before=[placed("old", ("A", "Closed", None, 2, 1))])
    assert columns(workbook(report)["Cards recovered"], "Node", "Wavelength") == [
        ("A", 2),
        ("Closed", 2),
    ]
    assert b"A to Closed" in FORMATS[".html"](report)


def test_a_name_of_figures_is_called_a_wavelength():
    assert cells(programme(["1550.12", "2", "C40"]), "From", "To")[1] == (
        "wavelength 2 slot 1 (VC-4 1)",
        "wavelength 1550.12 slot 2 (VC-4 2)",
    )


def test_a_card_that_a_later_window_needs_is_left_in_its_shelf():
    problem = pb.Problem(
        ring=pb.Ring(nodes="AB", architecture=pb.ARCHITECTURE_UPSR),
        demands=[pb.Demand(id="a", source="A", target="B")],
    )
    there, back = ([placed("a", ("A", "B", None, number, 1))] for number in (2, 1))
    book = workbook(report_of(problem, there, back, before=back))
    assert [columns(book[f"Window {number}"], "Action")[::2] for number in (1, 2)] == [
        [("Install ADM",), ("Roll",), ("Leave ADM for window 2",)],
        [("Reuse ADM",), ("Roll",), ("Recover ADM",)],
    ]
    assert columns(book["Windows"], "Freed", "Installed", "Reused") == [(2, 2, 0), (2, 0, 2)]
    assert columns(book["Cards recovered"], "Node") == []
