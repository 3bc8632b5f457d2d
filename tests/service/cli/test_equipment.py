"""Price lists and scattered slots."""

import json

import pytest

from tests.support.command import run

PRICES = "Line,Line rate,ADM price,New ADM price\nsmall,OC-12,10,1\nlarge,OC-48,25,2\n"


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "prices.csv").write_text(PRICES)

    def command(name, rows, *flags, code=0):
        (tmp_path / "export.csv").write_text("\n".join(["id,source,target,rate,count", *rows]))
        limit = ["--work-limit", 0.02] * (name == "solve")
        return run(name, "export.csv", "--architecture", "upsr", *limit, *flags, code=code)

    return command


def test_a_price_list_gives_the_least_cost_and_is_saved_with_the_plan(command, tmp_path):
    rows = ["many,A,B,DS3,48", "one,C,D,OC-3,1"]
    command("solve", rows, "--price-list", "prices.csv", "--out", "plan.json")
    answer = json.loads((tmp_path / "plan.json").read_text())
    assert answer["summary"]["cost"] == 2 * 27 + 2 * 11
    command("check", rows, "plan.json")
    later = json.loads(
        command("solve", rows, "--from", "plan.json", "--json", "--out", "later.json").stdout
    )
    assert later["summary"]["cost"] == later["summary"]["lower_bound"] == 2 * 25 + 2 * 10
    command("check", rows, "later.json")
    answer["summary"]["cost"] -= 1
    (tmp_path / "plan.json").write_text(json.dumps(answer))
    assert (
        "summary.cost is 75, but the plan costs 76"
        in command("check", rows, "plan.json", code=1).stdout
    )


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--objective", "cost"], "--price-list"),
        (["--price-list", "prices.csv", "--slots", 4], "only one of them"),
        (["--price-list", "export.csv"], "export.csv: has no header of a price list"),
        (["--price-list", "prices.csv", "--out", "prices.csv"], "is an input of this run"),
    ],
)
def test_a_missing_or_misplaced_price_list_is_named(command, flags, words):
    assert words in command("solve", ["a,A,B,DS3,1"], *flags, code=2).stderr


def test_scatter_lets_flows_share_a_line_and_is_saved_with_the_plan(command):
    rows, line = ["five,A,B,6G,1", "three,A,B,3G,1"], ["--line-rate", "OTU2"]
    blocks = command("solve", rows, *line)
    assert "4 ADMs on 2 wavelengths" in blocks.stdout
    assert "Lift it with --scatter." in blocks.stderr
    assert (
        "2 ADMs on 1 wavelength"
        in command("solve", rows, *line, "--scatter", "--out", "plan.json").stdout
    )
    assert "Warning" not in command("check", rows, "plan.json").stderr


def test_scatter_leaves_a_contiguous_container_whole(command):
    rows, flags = (
        ["block,A,B,STS-3c,1", "group,A,B,GbE-VCAT,1"],
        ["--line-rate", "OC-48", "--scatter"],
    )
    demands = json.loads(command("import", rows, *flags).stdout)["demands"]
    assert [one.get("scatter") for one in demands] == [None, True]
    assert "--scatter changes nothing" in command("import", rows[:1], *flags).stderr


def test_an_idle_adm_names_its_line(command):
    rows = ["one,A,B,DS3,1", "new,C,D,DS3,1"]
    command(
        "solve", rows[:1], "--nodes", "A,B,C,D", "--price-list", "prices.csv", "--out", "plan.json"
    )
    flags = [
        "--from",
        "plan.json",
        "--max-new-adms",
        0,
        "--json",
        "--idle-adm",
        "7@D",
        "--idle-adm",
    ]
    answer = json.loads(command("solve", rows, *flags, "7@C=large").stdout)
    assert answer["plan"]["wavelengths"][-1] == {"number": 7, "line": "large"}
    assert "wavelength 7" in command("solve", rows, *flags, "7@C", code=2).stderr
    assert "on the line 'small'" in command("solve", rows, *flags, "1@C=large", code=2).stderr
