"""Which wavelength a circuit is on, which line that has, and which way round it goes."""

import pytest

from tests.support.as_built import CCW, CW, NODES, doubts, places, surveyed, table
from tests.support.inventories import xlsx


def wavelengths(text, **settings):
    plan = surveyed(text, **settings).baseline.plan
    return {one.number: one.name for one in plan.wavelengths}


@pytest.mark.parametrize(
    ("heading", "names", "numbers"),
    [
        ("Wavelength", ["2", "7"], [2, 7]),
        ("Ring name", ["RING-03", "RING-10"], [3, 10]),
        ("System", ["East loop", "West loop"], [1, 2]),
        ("Ring ID", ["4711", "4712"], [1, 2]),
        # On the usual grid these numbers are those channels, so no new wavelength can take one.
        ("Channel", ["21", "23"], [5, 7]),
        ("Lambda", ["CH 21", "CH 23"], [5, 7]),
        ("Frequency (THz)", ["192.1", "192.3"], [5, 7]),
        ("Wavelength (nm)", ["1560.61", "1558.98"], [5, 7]),
    ],
)
def test_a_wavelength_keeps_its_name(heading, names, numbers):
    text = table(f"{heading}|STS", *(f"DS3|{name}|1" for name in names))
    assert wavelengths(text) == dict(zip(numbers, names, strict=True))


@pytest.mark.parametrize("written", ["1,550.12", "1.550,12", "1.55012E+03", "\uff11550.12"])
def test_a_length_that_a_spreadsheet_formatted_is_still_its_channel(written):
    assert wavelengths(table("Lambda|STS", f"DS3|{written}|1")) == {18: "1550.12"}


@pytest.mark.parametrize("written", ["NaN", "#REF!", "tbd", "was 1550.12"])
def test_what_is_no_name_is_not_taken_for_a_new_wavelength(written):
    assert "'K2'" in doubts(table("Lambda|STS", "DS3|1550.12|1", f"DS3|{written}|2"))


@pytest.mark.parametrize("written", ["Ring 21", "CH 21", "021"])
def test_a_number_with_and_without_a_word_may_be_one_wavelength(written):
    assert "'K2' spells" in doubts(table("Lambda|STS", "DS3|21|1", f"DS3|{written}|2"))


def test_numbers_stay_within_the_limit_on_wavelengths():
    text = table("Channel|STS", "DS3|C40|1", "DS3|C21|1")
    problem = '{"ring": {"maxWavelengths": 2}}'
    assert [one.name for one in surveyed(problem, text).baseline.plan.wavelengths] == ["C21", "C40"]
    assert [one.number for one in surveyed(problem, text).baseline.plan.wavelengths] == [1, 2]


def test_a_name_and_a_channel_are_both_kept():
    text = table("Ring|ITU channel|STS", "DS3|North|21|1", "DS3|South|23|1")
    assert wavelengths(text) == {5: "North (CH 21)", 7: "South (CH 23)"}
    text = table("Ring|Channel|STS", "DS3|Metro|C21|1", "DS3|Metro|C23|1")
    assert wavelengths(text) == {5: "C21", 7: "C23"}


def test_two_rings_cannot_have_one_channel():
    text = table("Ring|Channel|STS", "DS3|N|C21|1", "DS3|S|C21|2", "DS3|W|C23|1")
    assert "'K2' spells its wavelength 'S (C21)'" in doubts(text)


def test_spellings_that_are_surely_one_wavelength_are_only_remarked_on():
    text = table("Lambda|STS", "DS3|C21|1", "DS3|C21|2", "DS3|192.1|3", "DS3|c21|4")
    assert {name for name, _, _ in places(text).values()} == {"C21"}
    assert [one.line for one in surveyed(text).report.findings] == [4, 5]


def test_one_wavelength_for_a_file_or_a_sheet_must_be_said():
    text = table("Timeslot", "DS3|4")
    assert "--column wavelength=" in doubts(text)
    assert places(text, columns={"wavelength": ""}) == {"K1": ("1", 0, 4)}
    rows = [line.split("|") for line in text.splitlines()]
    book = xlsx(R1=rows, R2=[rows[0], ["K2", *rows[1][1:]]])
    found = places(book, sheets=["R1", "R2"], columns={"wavelength": ""})
    assert found == {"K1": ("R1", 0, 4), "K2": ("R2", 0, 4)}


def test_a_circuit_that_fills_its_wavelength_needs_no_slot():
    assert places(table("Lambda", "OC-48|3")) == {"K1": ("3", 0, 1)}


def route(headings, cells, **settings):
    text = table(f"Ring|STS|{headings}", f"DS3|1|1|{cells}")
    return places(text, architecture="BLSR2", **settings)["K1"][1]


@pytest.mark.parametrize(
    ("headings", "cells", "way"),
    [
        ("Direction", "cw", CW),
        ("Dir.", "Counter-Clockwise", CCW),
        ("Route", "anticlockwise", CCW),
        ("Direction|Via", "Bidirectional|Bray", CW),
        ("Via", "EDEN", CCW),
        ("Via", "Eden, Dale", CCW),
        ("Path", "Avon > Bray > Cole", CW),
        ("Route", "Avon-Eden-Dale-Cole", CCW),
    ],
)
def test_directions(headings, cells, way):
    assert route(headings, cells) == way


@pytest.mark.parametrize(
    ("headings", "cells", "finding"),
    [
        ("Direction", "East", "--clockwise east or --clockwise west"),
        ("Direction", "2-way", "has no direction"),
        ("Via", "Dale", "does not tell its way"),
        ("Via", "Cole", "does not tell its way"),
        ("Via", "Zeal", "not a node of the ring"),
        ("Direction|Via", "CW|Eden", "disagree"),
    ],
)
def test_a_direction_is_never_guessed(headings, cells, finding):
    text = table(f"Ring|STS|{headings}", f"DS3|1|1|{cells}")
    assert finding in doubts(text, architecture="BLSR2")


def test_east_and_west_once_the_user_says_which_is_clockwise():
    assert route("Direction", "East", clockwise="east") == CW
    assert route("Direction", "E", clockwise="west") == CCW


def test_an_empty_via_joins_neighbours_only_where_that_is_the_file_s_habit():
    text = table("Ring|STS|Via", "DS3|1|1|Bray") + "K2|Avon|Eden|DS3|1|1|\n"
    assert places(text, architecture="BLSR2")["K2"][1] == CCW
    text += "K3|Cole|Dale|DS3|1|1|Dale\n"
    assert "'K2' has no direction" in doubts(text, architecture="BLSR2")


def test_links_do_not_say_which_way_is_clockwise():
    links = "\n".join(f"{a},{b}" for a, b in zip(NODES, NODES[1:] + NODES[:1], strict=True))
    ring = {"architecture": "BLSR2", "nodes": [], "topology": f"source,target\n{links}"}
    assert "--nodes" in doubts(table("Ring|STS|Direction", "DS3|1|1|CW"), **ring)
    assert places(table("Ring|STS|Via", "DS3|1|1|Bray"), **ring)


def test_a_wavelength_of_another_line_rate_is_in_doubt():
    text = table("Ring|STS|Line rate", "DS3|1|1|STM-16", "DS3|2|1|OC-12")
    assert doubts(text).startswith("3: 'K2' is on an OC-12 line, and not OC-48")


LINES = {"lines": [{"name": "small", "line_rate": "OC-12"}, {"name": "big", "line_rate": "OC-48"}]}


def test_a_column_gives_each_wavelength_its_line():
    rows = ("DS3|1|1|OC12", "DS3|1|2|", "DS3|2|40|Big")
    plan = surveyed(table("Ring|STS|Line rate", *rows), granularity=LINES).baseline.plan
    assert [(one.number, one.line) for one in plan.wavelengths] == [(1, "small"), (2, "big")]


@pytest.mark.parametrize(
    ("headings", "rows", "finding"),
    [
        ("Ring|STS", ["DS3|1|1"], "--column line=NAME"),
        ("Ring|STS|Line", ["DS3|1|1|OC-192"], "write one of 'small', 'big'"),
        ("Ring|STS|Line", ["DS3|1|1|OC-12", "DS3|2|1|"], "'K2' has no line rate"),
        ("Ring|STS|Line", ["DS3|1|1|OC-12", "DS3|1|2|OC-48"], "other rows give its wavelength"),
        ("Ring|STS|Line", ["DS3|1|13|OC-12"], "the line ends at STS-12"),
    ],
)
def test_a_line_is_never_guessed(headings, rows, finding):
    assert finding in doubts(table(headings, *rows), granularity=LINES)
