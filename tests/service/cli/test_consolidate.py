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
    plan = json.loads(output)["plan"]
    names = {label["number"]: label["name"] for label in plan["wavelengths"]}
    [used] = {names[one["legs"][0]["wavelength"]] for one in plan["assignments"]}
    assert used in ("RING-02", "RING-03", "RING-04")


@pytest.mark.parametrize("has_prices", [False, True])
def test_an_emptied_wavelength_keeps_its_name_in_a_saved_programme(tmp_path, has_prices):
    export, saved, prices = (tmp_path / name for name in ("built.csv", "saved.json", "prices.csv"))
    rows = (f"{name},A,B,DS3,RING-0{number},STS-1,OC-3" for number, name in enumerate("ab", 1))
    export.write_text("\n".join(["id,source,target,rate,ring,timeslot,line rate", *rows]))
    prices.write_text("Line,Line rate,ADM price\nsmall,OC-3,1\nlarge,OC-12,9")
    line = ["--price-list", prices] if has_prices else ["--line-rate", "OC-3"]
    terms = ["--retire", "RING-01", "--moves-per-window", 1, "--work-limit", 0.1]
    run("consolidate", export, "--architecture", "upsr", *line, *terms, "--out", saved)
    run("check", export, saved)

    later = ["solve", export, "--from", saved, "--window", 1, "--work-limit", 0.1]
    assert "0 moved" in run(*later, "--reserve", "RING-01").stdout
    assert "RING-01 slot" in run(*later, "--retire", "RING-02", "--max-moves", 2).stdout


def test_the_text_of_a_long_programme_lists_one_window_and_counts_the_rest(tmp_path):
    rows = (f"c{number},A,B,DS3,{number},STS-1" for number in range(1, 23))
    export = tmp_path / "built.csv"
    export.write_text("\n".join(["id,source,target,rate,ring,timeslot", *rows]))
    flags = ["--architecture", "upsr", "--line-rate", "OC-48", "--work-limit", 0.5]
    text = run("consolidate", export, *flags, "--moves-per-window", 11).stdout
    assert text.count(" Roll ") == 11
    assert text.endswith("... and 10 more steps. --out FILE.xlsx has them all.\n")


def test_too_few_windows_to_retire_are_blamed_on_the_flags_that_were_given(spread):
    flags = [*spread, "--moves-per-window", 1, "--retire", 1, "--retire", 2]
    said = run("consolidate", *flags, "--max-windows", 1, code=1).stdout
    assert "at least 2 windows of 1 move. Raise --max-windows or --moves-per-window" in said
    assert "--max-moves" not in said
    said = run("consolidate", *flags, "--max-moves", 1, code=1).stdout
    assert "end 2 circuits, which must move; --max-moves is 1. It fits with 2 moves" in said


def test_a_new_circuit_that_one_window_cannot_make_room_for_names_the_window(spread, export):
    spread[0] = export(*(f"{name},A,B,1,1" for name in IDS), "big,A,B,3,4")
    flags = [*spread, "--max-wavelengths", 4, "--moves-per-window", 1]
    assert "first window, which allows 1 move;" in run("consolidate", *flags, code=1).stdout


@pytest.mark.parametrize("flag", ["--reserve", "--max-wavelengths", "--max-adms-per-wavelength"])
def test_a_limit_that_the_ring_in_service_breaks_is_named_and_the_ring_is_not_blamed(spread, flag):
    said = run("consolidate", *spread, "--moves-per-window", 1, flag, 1, code=2).stderr
    assert flag in said
    assert "does not fit this ring" not in said
