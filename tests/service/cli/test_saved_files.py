"""Files that an earlier release saved must open whole in this one."""

import json

import pytest

from ringgroom_adapters.protobuf import to_json
from ringgroom_service.cli.answer_file import read_answer
from tests.support.command import FIXTURES, run


def saved(name):
    return json.loads((FIXTURES / name).read_bytes())


@pytest.mark.parametrize("name", ["blsr-problem.json", "upsr-problem.json"])
def test_a_problem_loses_no_field(name):
    assert json.loads(run("import", FIXTURES / name).stdout) == saved(name)


@pytest.mark.parametrize("name", ["blsr-answer.json", "upsr-answer.json", "no-plan-answer.json"])
def test_an_answer_loses_no_field(name):
    assert json.loads(to_json(read_answer(FIXTURES / name))) == saved(name)


@pytest.mark.parametrize("ring", ["blsr", "upsr"])
def test_a_plan_still_passes_and_is_taken_over_as_it_is(ring):
    problem, answer = FIXTURES / f"{ring}-problem.json", FIXTURES / f"{ring}-answer.json"
    run("check", problem, answer)
    heir = json.loads(run("solve", problem, "--from", answer, "--json").stdout)
    before, after = saved(answer.name)["plan"]["assignments"], heir["plan"]["assignments"]
    assert [one["legs"] for one in after] == [one["legs"] for one in before]
    assert heir["migration"] == {}
