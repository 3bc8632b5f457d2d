"""What --from supplies, and the flags of a ring in service."""

import json

import pytest

from tests.support.command import run

ROWS = ["id,source,target,rate,count", "a,Avon,Cole,DS3,2", "b,Brook,Cole,OC-3,1"]
RING = ["--nodes", "Avon,Brook,Cole,Dale", "--architecture", "blsr2", "--line-rate", "OC-48"]


@pytest.fixture
def solve(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def solve(*flags, more=(), code=0):
        (tmp_path / "export.csv").write_text("\n".join([*ROWS, *more]))
        result = run("solve", "export.csv", *flags, "--work-limit", 0.01, "--json", code=code)
        return json.loads(result.stdout or "{}"), result.stderr

    return solve


@pytest.fixture
def saved(solve, tmp_path):
    """The flags for a plan whose only wavelength, 1, the inventory calls CH 21."""
    answer, _ = solve(*RING)
    answer["plan"]["wavelengths"] = [{"number": 1, "name": "CH 21"}]
    (tmp_path / "plan.json").write_text(json.dumps(answer))
    return ["--from", "plan.json"]


def lit(answer):
    return {leg["wavelength"] for one in answer["plan"]["assignments"] for leg in one["legs"]}


def test_the_saved_answer_supplies_the_ring_the_line_and_the_grid(solve, tmp_path):
    rest = ["--max-wavelengths", 9, "--reserve", "2:1-3", "--grid", 50, "--first-channel", 30]
    before, _ = solve(*RING, *rest, "--out", "plan.json", "--out", "before.csv")
    after, errors = solve("--from", "plan.json", "--out", "after.csv")
    assert after["plan"] == before["plan"]
    assert "Warning" not in errors
    assert ",30,193," in (tmp_path / "after.csv").read_text()
    assert run("check", "export.csv", "plan.json").stdout.startswith("Valid: 3 circuits")


@pytest.mark.parametrize(
    ("flags", "code", "words"),
    [
        (["--architecture", "blsr4"], 0, "--architecture blsr2, and this problem has blsr4"),
        (
            ["--line-rate", "OC-192"],
            0,
            "OC-48 with 24 working STS-1 slots, and this problem has OC-192",
        ),
        (["--grid", "cwdm"], 0, "--grid 100 from channel 17, and this problem has cwdm"),
        (["--architecture", "upsr"], 2, "plan.json: was planned with --architecture blsr2, and"),
        (["--nodes", "Brook,Avon,Cole,Dale"], 2, "would put circuits on other spans"),
        (["--line-rate", "OTU2"], 2, "give the --line-rate, --slots and --slot-rate"),
    ],
)
def test_a_flag_that_contradicts_it_is_warned_of_or_refused(solve, saved, flags, code, words):
    assert words in solve(*saved, *flags, code=code)[1]


def test_a_named_grid_keeps_its_lit_channels(solve):
    solve(*RING, "--first-channel", 30, "--out", "plan.json")
    assert "rename channels" in solve("--from", "plan.json", "--first-channel", 31, code=2)[1]
    answer, _ = solve("--from", "plan.json", "--grid", 50)
    assert answer["plan"]["ring"]["grid"] == {"name": "50", "first_channel": 30}


def test_a_new_site_needs_its_place_in_the_ring_unless_that_is_a_named_upsr(solve):
    upsr, more = ["--architecture", "upsr"], ["c,Avon,Elm,DS3,1"]
    solve(*upsr, "--line-rate", "OC-48", "--out", "plan.json")
    assert "'Elm' is not a node" in solve("--from", "plan.json", more=more, code=2)[1]
    answer, _ = solve("--from", "plan.json", *upsr, more=more)
    assert [step["demand_id"] for step in answer["migration"]["steps"]] == ["c"]


def test_saved_reservations_follow_a_finer_slot_and_can_be_lifted(solve):
    solve(*RING, "--reserve", "2:2", "--out", "plan.json")
    answer, errors = solve("--from", "plan.json", "--slot-rate", "VT1.5")
    assert answer["plan"]["ring"]["reservations"][0]["slots"] == list(range(29, 57))
    assert "reserved" not in errors
    answer, errors = solve("--from", "plan.json", "--reserve", "none")
    assert "reservations" not in answer["plan"]["ring"]
    assert "that --reserve now leaves free" in errors


@pytest.mark.parametrize("name", ["1", "ch 21", "C21", "192.1 THz", "CH 21@cole"])
def test_a_wavelength_is_retired_by_its_number_or_name(solve, saved, name):
    answer, errors = solve(*saved, "--retire", name, "--max-moves", "any")
    assert 1 not in lit(answer)
    assert "no installed ADM" not in errors


def test_idle_adms_serve_where_none_may_be_installed(solve, saved):
    flags, more = [*saved, "--max-new-adms", 0], ["c,Avon,Dale,DS3,1"]
    solve(*flags, more=more, code=1)
    answer, _ = solve(*flags, "--idle-adm", "CH 21@Dale", more=more)
    assert (lit(answer), answer["summary"]["baseline_adms"]) == ({1}, 4)


@pytest.mark.parametrize(
    ("flags", "code", "words"),
    [
        (["--retire", "21"], 0, "--retire 21 names no installed ADM"),
        (
            ["--retire", "CH 12"],
            2,
            "--retire: 'CH 12' is not a wavelength; use a number from 1; the",
        ),
        (["--retire", "1@"], 2, "--retire: '1@' has no node"),
        (["--retire", "1@Col"], 2, "--retire: 'Col' is not a node of the ring; the nearest"),
        (["--idle-adm", "2"], 2, "--idle-adm: write WAVELENGTH@NODE"),
        (["--idle-adm", "0@Avon"], 2, "--idle-adm: '0' is not a wavelength"),
        (["--max-new-adms", "-1"], 2, "--max-new-adms: use a whole number"),
        (["--reserve", "2:9-1"], 2, "--reserve: '9-1' is not a list of slots"),
        (["--reserve", "2:25"], 2, "Error: --reserve: "),
        (["--reserve", "CH 21"], 2, "reserv"),
        (["--window", "1"], 2, "--window: plan.json has no window 1"),
    ],
)
def test_a_doubtful_flag_is_named(solve, saved, flags, code, words):
    assert words in solve(*saved, *flags, code=code)[1]
