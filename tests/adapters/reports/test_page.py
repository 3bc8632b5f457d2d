"""The page as a planner meets it: in a real browser."""

from dataclasses import replace

import pytest
from selenium.webdriver.common.by import By

from ringgroom_adapters.reports import FORMATS
from ringgroom_solver import Result, Status, Wavelength
from tests.support.answers import (
    filled_upsr,
    migrated_blsr,
    placed,
    priced_otn,
    programme,
    small_blsr,
    summary_of,
)
from tests.support.browser import headless_chromium


class Page:
    def __init__(self, browser, path):
        self.browser, self._path = browser, path

    def open(self, report):
        self._path.write_bytes(FORMATS[".html"](report))
        self.browser.get(self._path.as_uri())

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        """Of the elements that are on show."""
        script = """return [...document.querySelectorAll(arguments[0])]
            .filter((element) => element.checkVisibility())
            .map((element) => element.textContent.trim())"""
        return self.browser.execute_script(script, selector)

    def circuits(self):
        return self.texts("#circuits td:first-child")

    def search(self, section, words):
        self.find(f"{section} input[type=search]").clear()
        self.find(f"{section} input[type=search]").send_keys(words)


@pytest.fixture(scope="module")
def browser():
    with headless_chromium() as browser:
        yield browser


@pytest.fixture
def page(browser, tmp_path):
    yield Page(browser, tmp_path / "plan.html")
    # A script's error would be here, and so would any fetch, since the page's policy bars them all.
    assert browser.get_log("browser") == []


def numbered(count, **extras):
    return filled_upsr([f"c{number:05}" for number in range(count)], **extras)


def test_the_page_shows_the_plan(page):
    page.open(small_blsr())
    assert [text.split()[0] for text in page.texts(".figure")] == ["5", "60.0%", "5", "2"]
    assert len(page.texts("#ring .track")) == 2
    assert len(page.texts("#ring svg .adm")) == 5
    assert page.texts("#nodes b") == ["1", "2", "1", "1"]
    assert page.texts("#wavelengths .fill") == ["6", "3", "1"]
    assert page.texts("#history text[class$=end]") == ["Plan 5", "Bound 2"]
    assert page.circuits() == [
        "voice#1",
        "voice#2",
        "000123",
        "video leg 1 of 2",
        "video leg 2 of 2",
    ]


def test_a_leg_is_drawn_between_its_adms(page):
    page.open(small_blsr())
    bar = page.find(".slot-map b[title^=voice]").rect
    ends = [page.find(f"summary .adm[title={node}]").rect for node in "AB"]
    centres = [end["x"] + end["width"] / 2 for end in ends]
    assert [bar["x"], bar["x"] + bar["width"]] == pytest.approx(centres, abs=2)


def test_slots_open_on_request(page):
    page.open(small_blsr())
    assert page.texts(".bands span") == ["slot 1", "2", "3", "4-6"]
    page.find("#open-all").click()
    assert page.texts(".bands span")[4:] == ["slot 1", "2-6"]


def test_search_finds_circuits_by_any_cell(page):
    page.open(small_blsr())
    page.search("#circuits", "VOICE ds3")
    assert page.circuits() == ["voice#1", "voice#2"]
    page.search("#circuits", "w3")
    assert page.circuits() == ["video leg 2 of 2"]
    page.search("#circuits", "nothing")
    assert page.texts("#circuits output") == ["0 matching “nothing” in 5 legs"]


def test_every_one_of_20000_circuits_can_be_reached(page):
    page.open(numbered(20_000, slots=192))
    assert page.texts("#circuits output") == ["1 to 100 of 20,000 circuits"]
    assert "first 96 of 105 wavelengths" in page.find("#ring .note").text
    page.find("#circuits .next").click()
    assert page.circuits()[0] == "c00100"
    page.search("#circuits", "c19999")
    assert page.circuits() == ["c19999"]
    page.search("#wavelengths", "c19999")
    assert page.texts("summary > :first-child") == ["λ105 off band"]
    page.search("#wavelengths", "w10")
    assert page.texts("summary > :first-child") == ["λ10 ch 26"]


def test_every_row_shows_where_scripts_are_off(page):
    page.browser.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": True})
    try:
        page.open(numbered(250, slots=48))
    finally:
        page.browser.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": False})
    assert len(page.circuits()) == 250


def test_every_row_is_printed(page):
    page.open(numbered(250, slots=48))
    page.browser.execute_script(
        """addEventListener("beforeprint", () => {
            window.printed = document.querySelectorAll("#circuits tbody tr").length;
        })"""
    )
    page.browser.print_page()
    assert page.browser.execute_script("return window.printed") == 250
    assert len(page.circuits()) == 100


@pytest.mark.parametrize("padding", [0, 150])
def test_names_stay_text(page, padding):
    names = [
        "<b>bold</b>",
        "</noscript></script><img src=x>",
        "<!--row-->",
        "AT&T \"x\" 'y' {{ 1 }}",
    ]
    nodes = ['"><img src=x>', "</title></svg><i>"]
    page.open(filled_upsr(names + [f"c{n}" for n in range(padding)], slots=4, nodes=nodes))
    page.search("#circuits", "<")  # draws the rows again, from the page's own copy
    assert page.circuits()[:4] == names
    assert page.texts("#nodes li > :first-child") == nodes
    assert page.browser.find_elements(By.TAG_NAME, "img") == []
    page.search("#circuits", 'at&t "x"')
    assert page.circuits() == names[3:]


def test_a_migration_has_its_steps_and_new_adms(page):
    page.open(migrated_blsr())
    assert page.texts("#migration td:nth-child(2)") == ["Tear down", "Rollchanges ADMs", "Turn up"]
    assert page.texts("#migration dt") == ["ADMs to install: 1", "ADMs freed: 2"]
    assert page.find("summary .adm.new").get_attribute("title") == "D"


def test_no_plan_gives_the_reason(page):
    summary = summary_of(0, 0, status=Status.INFEASIBLE, no_plan_reason="span <A-B> is too full")
    page.open(replace(small_blsr(), result=Result(summary, None)))
    assert page.find("#no-plan").text == "No plan exists\nspan <A-B> is too full"


def test_an_empty_plan_has_a_page(page):
    page.open(filled_upsr([]))
    assert page.texts(".lead .figure") == ["0"]


def test_the_ring_is_shown_before_and_after(page):
    page.open(programme())
    assert page.texts(".lead .figure") == ["7 → 2"]
    assert [len(page.texts(f"#before svg {kind}")) for kind in (".adm", ".freed")] == [7, 5]
    assert [len(page.texts(f"#ring svg {kind}")) for kind in (".adm", ".dark")] == [2, 2]
    assert (
        page.texts("#before .number")
        == page.texts("#ring .number")
        == ["CH 21", "CH 35", "Ring 7 (C40)"]
    )
    assert page.texts("#nodes b") == ["3 → 1", "3 → 1", "1 → 0"]


def test_adms_are_charted_against_moves_with_the_bound_beneath(page):
    page.open(programme())
    assert page.texts("#moves circle.plan-end") == [
        "Window 1: 4 ADMs after 1 move; bound 2",
        "Window 2: 2 ADMs after 3 moves; bound 1",
    ]
    plan, bound = (page.find(f"#moves path.{line}").rect for line in ("plan", "bound"))
    assert bound["y"] + bound["height"] > plan["y"] + plan["height"]


def test_steps_are_found_by_window_address_and_customer(page):
    page.open(programme(carried={"c": {"Customer": "<Acme>"}}))
    page.search("#migration", "<acme>")
    assert page.texts("#migration .paged td:first-child") == ["Window\xa01", "Window\xa02"]
    assert page.texts("#migration code") == ["VC-4 1", "VC-4 2", "VC-4 2", "VC-4 3"]
    assert page.texts("#circuits td:last-child") == ["", "", "<Acme>"]


def test_lines_prices_and_reservations_are_shown(page):
    page.open(priced_otn())
    assert page.texts("summary em") == ["10G", "40G"]
    assert page.texts("#bill tr:last-child td:last-child") == ["93"]
    assert len(page.texts("#ring .reserved")) == 2
    assert page.texts(".slot-map .held") == page.texts("summary .held") == ["Reserved"]
    assert page.texts(".slot-map b") == ["x", "x", "y"]
    assert page.texts("#circuits code") == ["TS 1-2,5", "TS 3", "TS 9-16"]


def test_wavelength_names_headings_and_warnings_stay_text(page):
    markup = '"></title></svg><img src=x>'
    extras = {"carried": {"c": {markup: markup}}, "summary": {"warnings": (markup,)}}
    page.open(programme([f"{markup}{number}" for number in range(3)], **extras))
    assert page.browser.find_elements(By.TAG_NAME, "img") == []
    assert page.texts(".warning") == [f"Warning. {markup}"]
    assert page.texts("#circuits th")[-1] == markup


def test_a_ring_that_loses_every_circuit_has_a_page(page):
    before = [placed("gone", ("A", "B", None, 1, 1))]
    page.open(filled_upsr([], before=before, labels=[Wavelength(1, name="R1")]))
    assert page.texts(".lead .figure") == ["2 → 0"]
    assert page.texts("#migration td:nth-child(2)") == ["Tear down"]


@pytest.mark.parametrize("report", [programme, priced_otn])
def test_a_phone_needs_no_scrolling_sideways(page, report):
    screen = {"width": 390, "height": 800, "deviceScaleFactor": 1, "mobile": False}
    page.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    try:
        page.open(report())
        assert page.browser.execute_script("return document.documentElement.scrollWidth") <= 390
    finally:
        page.browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
