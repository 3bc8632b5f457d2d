import json
import shlex

import pytest
from click.testing import CliRunner

from ringgroom_service.cli import main
from tests.support.inventories import GML, PROBLEM, TABLE

RING = "--nodes Avon,Brück,Cole,Dale"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"t.csv": TABLE, "p.json": PROBLEM, "net.gml": GML}.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    return lambda line: CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)


def test_every_setting_has_a_flag_and_only_json_goes_to_standard_output(run):
    result = run(
        f"import t.csv {RING} --architecture BLSR2 --line-rate OC-48 --slot-rate STS-1 "
        "--max-wavelengths 8 --max-adms-per-wavelength 16 --objective wavelengths --allow-splitting"
    )
    problem = json.loads(result.stdout)
    assert len(problem.pop("demands")) == 3
    assert problem == {
        "ring": {
            "nodes": ["Avon", "Brück", "Cole", "Dale"],
            "architecture": "ARCHITECTURE_BLSR2",
            "max_wavelengths": 8,
            "max_adms_per_wavelength": 16,
        },
        "granularity": {"line_rate": "OC-48", "slot_rate": "STS-1"},
        "objective": "OBJECTIVE_WAVELENGTHS",
        "allow_splitting": True,
    }
    assert "3 imported, 0 filtered, 0 unusable" in result.stderr


def test_what_import_prints_it_reads_back_unchanged(run, tmp_path):
    printed = run(f"import t.csv {RING} --slots 12").stdout
    (tmp_path / "again.json").write_text(printed)
    assert run("import again.json").stdout == printed


def test_a_suggested_ring_can_be_pasted(run, tmp_path):
    (tmp_path / "links.csv").write_text('"A, East",B\'s\nB\'s,C D\nC D,"A, East"\n')
    found = run("import --topology links.csv")
    flag = next(line for line in found.stderr.splitlines() if "--nodes" in line).split("it is ")[1]
    assert json.loads(found.stdout)["ring"]["nodes"] == ["A, East", "B's", "C D"]
    assert run(f"import net.gml {flag}").stdout == found.stdout


def test_only_import_does_without_an_architecture(run):
    assert run(f"import t.csv {RING}").exit_code == 0
    assert "Error: --architecture: is required" in run(f"solve t.csv {RING}").stderr


def test_skipped_rows_are_told(run):
    result = run("import t.csv --topology net.gml --skip-unusable")
    assert [demand["id"] for demand in json.loads(result.stdout)["demands"]] == ["x9"]
    assert "Skipped t.csv:3: 'Brück' is not a node" in result.stderr


@pytest.mark.parametrize(
    ("line", "start"),
    [
        ("t.csv", "--nodes: the files do not give the ring"),
        ("t.csv --nodes Avon,Cole,Dale", "t.csv, line 2: 'Brück'"),
        ("t.csv --nodes 'Avon;Cole;Dale'", "--nodes: give two or more names, with one comma"),
        ("t.csv --nodes Avon,,Dale", "--nodes: give two or more names, with one comma"),
        ("t.csv --nodes A,B,A", "--nodes: 'A' is repeated"),
        (f"t.csv {RING} --line-rate OC-5", "--line-rate: 'OC-5'"),
        (f"t.csv {RING} --line-rate OC-48 --slots 3", "--slots: give"),
        (f"t.csv {RING} --line-rate OC-1", "t.csv, line 3: OC-3 takes 3"),
        (f"t.csv {RING} --column source", "--column: write ROLE=NAME"),
        (f"t.csv {RING} --column size=x", "--column: 'size'"),
        (f"t.csv {RING} --status live", "--status: no row"),
        (f"t.csv {RING} --unit furlongs", "--unit: 'furlongs'"),
        ("p.json --allow-splitting", "--allow-splitting: a UPSR"),
        ("p.json --nodes Avon,Dale", "p.json: demands[0].target"),
    ],
)
def test_a_fault_names_the_flag_or_the_line(run, line, start):
    result = run(f"import {line}")
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.startswith(f"Error: {start}")


def test_a_value_with_spaces_and_no_quotes_is_explained(run):
    assert "no file 'Mill'. Put quotes" in run("import t.csv --nodes Avon,Old Mill").stderr
    assert "'absent.csv' does not exist" in run("import absent.csv").stderr


@pytest.mark.parametrize("line", ["", "absent.csv", "t.csv --slots 0", "t.csv --nodes A,\udcff"])
def test_misuse(run, line):
    assert run(f"import {line}").exit_code == 2
