"""A planner's first day: an export of a ring in service, as the problem and as the plan."""

import csv
import json

import pytest

from tests.support.command import ROOT, run
from tests.support.inventories import xlsx

RING = ["--nodes", "Avon,Bray,Cole,Dale", "--architecture", "blsr2", "--line-rate", "OC-12"]
BRIEF = ["--work-limit", "0.05"]
BUILT = """\
Circuit,Customer,From,To,Rate,Channel,Direction,STS
a,Acme,Avon,Cole,OC-3,C21,CW,4
b,Byre,Cole,Avon,DS3,C23,CW,2
c,Crux,Bray,Avon,DS3,C23,CCW,6
"""
PLACES = {"a": ("C21", 4), "b": ("C23", 2), "c": ("C23", 6)}
UNTIDY = BUILT + "d,Dock,Avon,Bray,DS3,C21,CW,5\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "built.csv").write_text(BUILT)
    (tmp_path / "untidy.csv").write_text(UNTIDY)
    return tmp_path


def solved(*arguments, ring=RING):
    return json.loads(run("solve", *arguments, *ring, *BRIEF, "--json").stdout)


def places(answer):
    names = {one["number"]: one["name"] for one in answer["plan"].get("wavelengths", [])}
    return {
        one["demand_id"]: (names.get(leg["wavelength"]), leg["slot"])
        for one in answer["plan"]["assignments"]
        for leg in one["legs"]
    }


def steps(answer):
    migration = answer["migration"]
    return [one["demand_id"] for one in migration.get("teardowns", []) + migration.get("steps", [])]


def warnings(answer):
    return "\n".join(answer["summary"].get("warnings", []))


def test_one_export_is_the_problem_and_the_plan_in_service():
    answer = solved("built.csv", "--from", "built.csv")
    assert places(answer) == PLACES
    assert (steps(answer), warnings(answer), answer["summary"]["baseline_adms"]) == ([], "", 5)
    assert solved("built.csv", "--from", "built.csv", "--max-moves", 1)["summary"]["adms"] == 3


def test_places_and_pins_without_from_get_a_warning(folder):
    assert "Give the same file with --from" in warnings(solved("built.csv"))
    (folder / "pins.csv").write_text("id,from,to,pinned\nk,Avon,Bray,yes\n")
    assert "Warning: Pins hold nothing" in run("solve", "pins.csv", *RING, *BRIEF).stderr


def test_a_later_list_in_another_layout_adds_and_drops_circuits(folder):
    later = "Ref,X,Y,Rate,Status\na,Avon,Cole,OC-3,Up\nb,Cole,Avon,DS3,Up\nn,Avon,Cole,DS1,Up\n"
    (folder / "later.csv").write_text(later)
    layout = ["--column", "id=Ref", "--column", "source=X", "--column", "target=Y"]
    answer = solved("later.csv", *layout, "--status", "Up", "--from", "built.csv")
    assert steps(answer) == ["c", "n"]
    assert answer["summary"]["slot_rate"] == "VT1.5"
    assert places(answer)["a"] == ("C21", 3 * 28 + 1)


def test_a_workbook_is_read_like_text(folder):
    (folder / "built.xlsx").write_bytes(xlsx(Ring=[one.split(",") for one in BUILT.splitlines()]))
    assert places(solved("built.csv", "--from", "built.xlsx")) == PLACES


def test_doubtful_circuits_stop_a_solve_until_the_user_accepts_them():
    refusal = run("solve", "untidy.csv", "--from", "untidy.csv", *RING, code=2).stderr
    assert "untidy.csv:2: 'a' clashes with 'd' (line 5)" in refusal
    assert "--replan-doubtful" in refusal
    answer = solved("untidy.csv", "--from", "untidy.csv", "--replan-doubtful")
    assert sorted(steps(answer)) == ["a", "d"]
    assert [line.split()[1] for line in warnings(answer).splitlines()] == ["'a'", "'d'"]


def test_a_skipped_row_is_named_in_the_answer(folder):
    (folder / "odd.csv").write_text(BUILT + "d,Dock,Avon,Zeal,DS3,C21,CW,1\n")
    answer = solved("odd.csv", "--from", "odd.csv", "--skip-unusable")
    assert "odd.csv:5: 'd' is left out" in warnings(answer)


def test_advice_about_columns_and_sides_works_when_followed(folder):
    odd = BUILT.replace("Channel", "Net").replace("STS", "Pos")
    (folder / "odd.csv").write_text(odd.replace("CCW", "East").replace("CW", "West"))
    given = ["odd.csv", "--from", "odd.csv"]
    assert "--column timeslot=NAME" in run("solve", *given, *RING, code=2).stderr
    given += ["--column", "wavelength=Net", "--column", "timeslot=Pos"]
    assert "--clockwise west" in run("solve", *given, *RING, code=2).stderr
    assert places(solved(*given, "--clockwise", "West")) == PLACES


def test_the_export_is_never_overwritten(folder):
    (folder / "copy.csv").write_text(BUILT + "\n")
    result = run("solve", "copy.csv", "--from", "built.csv", *RING, "--out", "built.csv", code=2)
    assert "is an input" in result.stderr


def test_a_misspelt_column_to_carry_is_refused():
    assert "'Client'" in run("solve", "built.csv", *RING, "--carry", "Client", code=2).stderr


@pytest.mark.parametrize(
    ("earlier", "rename"),
    [("old.csv", "Cole=Kirk"), ("plan.json", "sites.csv"), ("order.csv", "Cole=Kirk")],
)
def test_a_renamed_site_keeps_its_circuits(folder, earlier, rename):
    # With no column of ids, they are made up from the names of the ends.
    old = "\n".join(line.split(",", 2)[2] for line in BUILT.splitlines())
    (folder / "old.csv").write_text(old)
    (folder / "new.csv").write_text(old.replace("Cole", "Kirk"))
    (folder / "sites.csv").write_text("New name;Old name\nKirk;COLE\n")
    if earlier != "old.csv":
        run("solve", "old.csv", "--from", "old.csv", *RING, *BRIEF, "--out", earlier)
    ring = [] if earlier == "plan.json" else [one.replace("Cole", "Kirk") for one in RING]
    answer = solved("new.csv", "--from", earlier, "--rename", rename, ring=ring)
    assert steps(answer) == []
    assert places(answer)["Avon-Kirk OC-3"][1] == 4


def test_two_sites_may_swap_names(folder):
    run("solve", "built.csv", "--from", "built.csv", *RING, *BRIEF, "--out", "plan.json")
    swapped = BUILT.replace("Avon", "_").replace("Bray", "Avon").replace("_", "Bray")
    (folder / "new.csv").write_text(swapped)
    swap = ["--rename", "Avon=Bray", "--rename", "Bray=Avon"]
    assert steps(solved("new.csv", "--from", "plan.json", *swap, ring=[])) == []


@pytest.mark.parametrize(
    ("rename", "error"), [("Cole=Zeal", "which is none of"), ("Cole", "neither OLD=NEW nor a file")]
)
def test_a_bad_rename_is_refused(rename, error):
    assert error in run("solve", "built.csv", *RING, "--rename", rename, code=2).stderr


def test_audit_lists_findings_by_row_and_then_the_fill(folder):
    (folder / "odd.csv").write_text(UNTIDY + "e,Echo,Avon,Zeal,DS3,C21,CW,1\n")
    lines = run("audit", "odd.csv", *RING, *BRIEF, code=1).stdout.splitlines()
    assert lines[0] == "3 findings"
    assert [line.split()[0] for line in lines[1:4]] == ["odd.csv:2:", "odd.csv:5:", "odd.csv:6:"]
    assert lines[5].startswith("6 ADMs on 2 wavelengths")


def test_audit_says_what_could_be_freed():
    shown = run("audit", "built.csv", *RING, *BRIEF).stdout
    assert shown.startswith("No findings")
    # Circuit a holds 3 of 6 slots on 2 of 4 spans.
    assert ["C21", "2", "1", "25%", "Avon,", "Cole"] in map(str.split, shown.splitlines())
    assert "2 of the 5 ADMs could be freed: 1 move would leave 3 ADMs" in shown


def test_the_aged_example_is_tidy_and_has_much_to_free():
    nodes = "Central,Harbour,Airport,Eastfield,University,Riverside,Westgate,Old Mill"
    ring = ["--nodes", nodes, "--architecture", "blsr2", "--line-rate", "OC-48"]
    example = ROOT / "examples/aged-ring.csv"
    summary = solved(example, "--from", example, "--max-moves", 10, ring=ring)["summary"]
    assert summary["baseline_adms"] == 54
    assert summary["adms"] <= 47


def test_work_orders_have_the_inventory_s_channels_and_the_carried_column(folder):
    (folder / "later.csv").write_text("id,from,to,rate\na,Avon,Cole,OC-3\nn,Bray,Dale,OC-3\n")
    flags = ["--from", "built.csv", "--retire", "C23", "--carry", "customer", "--out", "order.csv"]
    result = run("solve", "later.csv", *RING, *BRIEF, *flags, "--max-adms-per-wavelength", 2)
    assert "did not read" not in result.stderr
    rows = csv.DictReader((folder / "order.csv").read_text().splitlines())
    shown = {row["Circuit ID"]: (row["ITU channel"], row["Customer"]) for row in rows}
    assert shown.pop("n")[0] not in ("", "21", "23")
    assert shown == {"a": ("21", "Acme"), "b": ("", "Byre"), "c": ("", "Crux")}
