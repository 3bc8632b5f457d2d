import io

import openpyxl
import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory.price_list import read_price_list
from ringgroom_solver import InvalidInputError

ROWS = [
    ["Line", "Line rate", "ADM price ($)", "New ADM price", "Wavelength price"],
    ["Günstig", "OC-12", 1000, "", 3],
    ["large", "oc48", 2500, 15, 0],
]
LINES = [
    pb.Line(name="Günstig", line_rate="OC-12", adm_price=1000, wavelength_price=3),
    pb.Line(name="large", line_rate="OC-48", adm_price=2500, new_adm_price=15),
]


def as_text(separator=",", end="\n"):
    return "".join(separator.join(map(str, row)) + end for row in ROWS)


def as_workbook():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Cards")
    for row in (["Prices for 2026"], [], *ROWS):
        sheet.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        as_text().encode(),
        as_text(";", "\r\n").encode("utf-8-sig"),
        as_text("\t").encode("utf-16"),
        as_text(";").encode("cp1252"),
        as_text("|").upper().replace("GÜNSTIG", "Günstig").replace("LARGE", "large").encode(),
        f"sep=;\nCard prices\n\n{as_text(' ; ')};;;;\n".encode(),
        as_text().replace("1000", '"$1,000"').replace("2500", "2500.00").encode(),
        as_workbook(),
    ],
    ids=range(8),
)
def test_a_price_list_is_read_however_it_was_saved(content):
    assert read_price_list("prices", content)[0] == LINES


def test_a_rate_can_name_its_line_and_an_unknown_column_is_noted():
    lines, notes = read_price_list("prices", b"Rate,Watts,Vendor\nSTM-4,40,Acme\n")
    assert lines == [pb.Line(name="STM-4", line_rate="STM-4", adm_price=40)]
    assert notes == ["prices: did not read the columns 'Vendor'"]
    assert read_price_list("prices", b"Slots,Price\n12,7\n")[0][0].slots_per_wavelength == 12


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "has no header of a price list"),
        ("Line,Price\n", "has 0 lines; list 1 to 8"),
        ("Line,Price\n" + "OC-3,1\n" * 9, "has 9 lines"),
        ("Line,Price,Cost\nOC-3,1,2", "'Price', 'Cost' for one thing"),
        ("Line,Price\nOC-3,1\nOC-3,2", "line 3: 'OC-3' is repeated"),
        ("Line,Price\ngold,1", "line 2: 'gold' is not a line rate"),
        ("Line,Price\nOC-3,", "line 2: has no price"),
        ("Line,Price\nOC-3,9.99", "'9.99' is not a whole number"),
        ("Line,Price\nOC-3,-1", "'-1' is not a whole number"),
        ("Line,Price\nOC-3,1.200", "may mean 1.2 or 1200"),
        ("Line,Price\nOC-3,1,200", "has more cells than"),
        ("Line,Price\nOC-3,4294967296", "from 0 to 4,294,967,295"),
        ("Rate,Slots,Price\nOC-3,3,1", "give only one"),
    ],
)
def test_a_faulty_price_list_is_refused_with_its_line(text, words):
    with pytest.raises(InvalidInputError, match="prices") as caught:
        read_price_list("prices", text.encode())
    assert words in str(caught.value)
