import json

import pytest

from tests.support.command import run

IDS = "abcd"


@pytest.fixture
def spread(export, tmp_path):
    """The arguments for four circuits in service, each alone on a wavelength that holds four."""
    legs = ({"source": "A", "target": "B", "wavelength": n, "slot": 1} for n in range(1, 5))
    plan = {
        "assignments": [
            {"demand_id": d, "circuit": 1, "legs": [leg]} for d, leg in zip(IDS, legs, strict=True)
        ],
        "ring": {"nodes": ["A", "B"], "architecture": "ARCHITECTURE_UPSR"},
        "granularity": {"slots_per_wavelength": 4},
    }
    (tmp_path / "in-service.json").write_text(json.dumps({"plan": plan}))
    path = export(*(f"{name},A,B,1,1" for name in IDS))
    return [path, "--from", tmp_path / "in-service.json", "--work-limit", 1]


def adms(output):
    return [window["summary"]["adms"] for window in json.loads(output)["windows"]]


def test_a_programme_frees_adms_window_by_window(spread):
    flags = [*spread, "--moves-per-window", 1]
    assert adms(run("consolidate", *flags, "--json").stdout) == [6, 4, 2]
    assert adms(run("consolidate", *flags, "--max-windows", 2, "--json").stdout) == [6, 4]
    assert adms(run("consolidate", *flags, "--max-moves", 1, "--json").stdout) == [6]
    assert "Window" in run("consolidate", *flags).stdout


def test_a_server_gives_the_programme_that_this_process_does(server, spread):
    flags = [*spread, "--moves-per-window", 2, "--json"]
    here, there = (
        json.loads(run("consolidate", *flags, *more).stdout)
        for more in ([], ["--server", server.address])
    )
    for part in ("plan", "migration"):
        assert [one[part] for one in there["windows"]] == [one[part] for one in here["windows"]]


def test_a_saved_programme_is_checked_and_resumed_after_any_window(spread, tmp_path):
    saved, export = tmp_path / "programme.json", spread[0]
    run(
        "consolidate",
        *spread,
        "--moves-per-window",
        1,
        "--out",
        saved,
        "--out",
        tmp_path / "order.xlsx",
    )
    assert run("check", export, saved).stdout.endswith("2 ADMs on 1 wavelength, after 3 windows\n")
    for flags, count in (([], 2), (["--window", 1], 6)):
        answer = json.loads(run("solve", export, "--from", saved, *flags, "--json").stdout)
        assert answer["summary"]["baseline_adms"] == count
    assert "use 1 to 3" in run("solve", export, "--from", saved, "--window", 4, code=2).stderr


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda windows: windows.pop(1), "window 2: summary.moves is 1, but the plan has 2"),
        (lambda windows: windows.pop(), "the plan is not that of the last window"),
        (lambda windows: windows[1]["plan"]["assignments"].pop(), "window 2: d#1 is missing"),
    ],
)
def test_a_damaged_programme_does_not_pass(spread, tmp_path, damage, words):
    programme = json.loads(run("consolidate", *spread, "--moves-per-window", 1, "--json").stdout)
    damage(programme["windows"])
    (tmp_path / "programme.json").write_text(json.dumps(programme))
    assert words in run("check", spread[0], tmp_path / "programme.json", code=1).stdout


def test_no_plan_is_exit_code_1(spread):
    flags = ["--moves-per-window", 1, "--max-moves", 0, "--retire", 1]
    assert "No plan" in run("consolidate", *spread, *flags, code=1).stdout


def test_it_needs_a_plan_in_service_and_a_budget(small, spread):
    assert "--moves-per-window" in run("consolidate", *spread, code=2).stderr
    assert "give --from FILE" in run("consolidate", *small, "--moves-per-window", 1, code=2).stderr


def test_an_export_with_places_is_its_own_plan_in_service(tmp_path):
    rows = (f"{name},A,B,DS3,RING-0{number},STS-1" for number, name in enumerate(IDS, 1))
    export = tmp_path / "built.csv"
    export.write_text("\n".join(["id,source,target,rate,ring,timeslot", *rows]))
    flags = ["--architecture", "upsr", "--line-rate", "OC-12", "--retire", "ring-01", "--json"]
    output = run("consolidate", export, *flags, "--moves-per-window", 3, "--work-limit", 1).stdout
    [label] = json.loads(output)["plan"]["wavelengths"]
    assert label["name"] in ("RING-02", "RING-03", "RING-04")
