"""Files that an earlier release saved must open whole in this one."""

import json

import pytest

from ringgroom_adapters.protobuf import to_json
from ringgroom_service.cli.answer_file import parse_answer
from tests.support.command import FIXTURES, UNDERSIZED, run

FORMAT_2 = FIXTURES.with_name("format-2")


def saved(name):
    return json.loads((FIXTURES / name).read_bytes())


@pytest.mark.parametrize("name", ["blsr-problem.json", "upsr-problem.json"])
def test_a_problem_loses_no_field(name):
    assert json.loads(run("import", FIXTURES / name).stdout) == saved(name)


@pytest.mark.parametrize("name", ["blsr-answer.json", "upsr-answer.json", "no-plan-answer.json"])
def test_an_answer_loses_no_field(name):
    answer = parse_answer(FIXTURES / name, (FIXTURES / name).read_bytes())
    assert json.loads(to_json(answer)) == saved(name)


@pytest.mark.parametrize("ring", ["blsr", "upsr"])
def test_a_plan_still_passes_and_is_taken_over_as_it_is(ring):
    problem, answer = FIXTURES / f"{ring}-problem.json", FIXTURES / f"{ring}-answer.json"
    run("check", problem, answer)
    heir = json.loads(run("solve", problem, "--from", answer, "--json").stdout)
    before, after = saved(answer.name)["plan"]["assignments"], heir["plan"]["assignments"]
    assert [one["legs"] for one in after] == [one["legs"] for one in before]
    assert heir["migration"] == {}


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("ds1-in-vt2", "1 VT2 slot cannot carry DS1"),
        ("otu2e", "an OTU2e has no tributary slots"),
        ("oc24-in-odu0", "1 ODU0 slot cannot carry OC-24"),
    ],
)
def test_a_plan_with_circuits_in_too_few_slots_opens_whole_with_a_warning(name, reason, tmp_path):
    problem, answer = UNDERSIZED / f"{name}-problem.json", UNDERSIZED / f"{name}-answer.json"
    before = json.loads(answer.read_bytes())["plan"]["assignments"]
    assert json.loads(run("import", problem).stdout) == json.loads(problem.read_bytes())
    for heir in (tmp_path / "first.json", tmp_path / "second.json"):
        assert reason in run("check", problem, answer).stderr
        assert reason in run("solve", problem, "--from", answer, "--out", heir).stderr
        assert json.loads(heir.read_bytes())["plan"]["assignments"] == before
        answer = heir
    assert json.loads(run("solve", problem, "--json").stdout)["plan"]["assignments"] != before


@pytest.mark.parametrize("name", ["priced", "scattered", "columns", "programme"])
def test_files_of_format_2_open_whole_and_are_taken_over_as_they_are(name):
    problem, answer = FORMAT_2 / f"{name}-problem.json", FORMAT_2 / f"{name}-answer.json"
    before = json.loads(answer.read_bytes())
    assert json.loads(run("import", problem).stdout) == json.loads(problem.read_bytes())
    assert json.loads(to_json(parse_answer(answer, answer.read_bytes()))) == before
    assert "Warning" not in run("check", problem, answer).stderr
    heir = json.loads(run("solve", problem, "--from", answer, "--json").stdout)
    assert (heir["plan"], heir["migration"]) == (before["plan"], {})


def test_a_price_list_of_format_2_gives_the_same_lines():
    problem = FORMAT_2 / "priced-problem.json"
    output = run("import", problem, "--price-list", FORMAT_2 / "prices.csv").stdout
    assert json.loads(output) == json.loads(problem.read_bytes())
