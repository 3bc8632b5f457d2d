import json

import pytest

from tests.support.command import FIXTURES, run


@pytest.fixture
def answer():
    return json.loads((FIXTURES / "blsr-answer.json").read_text())


@pytest.fixture
def check(tmp_path):
    def check(answer, code):
        path = tmp_path / "answer.json"
        path.write_text(answer if isinstance(answer, str) else json.dumps(answer))
        return run("check", FIXTURES / "blsr-problem.json", path, code=code)

    return check


def test_a_plan_needs_no_summary(check, answer):
    assert (
        check({"plan": answer["plan"]}, 0).stdout == "Valid: 4 circuits, 5 ADMs on 2 wavelengths\n"
    )


def test_a_clash_names_its_circuits(check, answer):
    answer["plan"]["assignments"][1]["legs"][0]["slot"] = 1
    output = check(answer, 1).stdout
    assert output.startswith("Invalid:\n")
    assert "voice#1" in output
    assert "voice#2" in output


@pytest.mark.parametrize(
    ("field", "value", "message"),
    [
        ("adms", 4, "summary.adms is 4, but the plan has 5"),
        ("wavelengths", 3, "summary.wavelengths is 3, but the plan has 2"),
        ("lower_bound", 6, "summary.lower_bound is 6, but the plan has 5 ADMs"),
        ("gap", 0.01, "summary.gap is 0.01, but the bound is 4"),
        ("status", "STATUS_OPTIMAL", "says optimal, but the bound is 4 and the plan has 5 ADMs"),
        ("status", "STATUS_INFEASIBLE", "says that there is no plan, but there is one"),
    ],
)
def test_a_summary_must_agree_with_its_plan(check, answer, field, value, message):
    answer["summary"][field] = value
    assert message in check(answer, 1).stdout


def test_an_answer_with_no_plan_does_not_pass(check):
    assert "holds no plan" in check((FIXTURES / "no-plan-answer.json").read_text(), 1).stdout


@pytest.mark.parametrize(
    "content", ["", "[]", '{"plan": ', '{"plans": {}}', '{"plan":' * 10_000], ids=len
)
def test_a_damaged_answer_is_bad_input(check, content):
    assert "answer.json: is not a SolveResponse" in check(content, 2).stderr
