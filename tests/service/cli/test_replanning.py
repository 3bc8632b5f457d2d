import json

import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import to_json, write_plan, write_summary
from tests.support.answers import filled_upsr
from tests.support.command import FIXTURES, run

RING = ["--nodes", "A,B,C", "--architecture", "upsr", "--slots", "2"]


@pytest.fixture
def in_service(tmp_path):
    """Circuits a and b on one wavelength, and c on another, all from A to B."""
    path = tmp_path / "in-service.json"
    report = filled_upsr("abc", slots=2)
    summary = write_summary(report.summary, report.sizing)
    path.write_text(to_json(pb.SolveResponse(summary=summary, plan=write_plan(report.result.plan))))
    return path


def test_nothing_moves_by_default(export, in_service):
    output = run("solve", export("a,A,B,1,1", "c,A,B,1,1"), *RING, "--from", in_service).stdout
    assert "4 ADMs on 2 wavelengths" in output
    assert "2 kept in place, 0 moved, 0 new, 1 torn down" in output


@pytest.mark.parametrize("max_moves", ["1", "any"])
def test_a_move_is_spent_where_it_saves_adms(export, in_service, max_moves):
    later = export("a,A,B,1,1", "c,A,B,1,1")
    output = run("solve", later, *RING, "--from", in_service, "--max-moves", max_moves).stdout
    assert "2 ADMs on 1 wavelength" in output
    assert "1 kept in place, 1 moved, 0 new, 1 torn down" in output
    assert [line.split()[1] for line in output.splitlines()[-2:]] == ["Tear", "Roll"]


def test_a_circuit_with_a_new_end_is_dropped_and_new(export, in_service):
    later = export("a,A,B,1,1", "b,A,B,1,1", "c,A,C,1,1")
    result = run("solve", later, *RING, "--from", in_service)
    assert "2 kept in place, 0 moved, 1 new, 1 torn down" in result.stdout
    assert "tear down and turn up again: c." in result.stderr


def test_a_step_names_every_slot_of_its_circuit(export, in_service):
    later = export("a,A,B,1,1", "b,A,B,1,1", "d,A,B,2,1")
    *_, down, up = run("solve", later, *RING, "--from", in_service).stdout.splitlines()
    assert down.endswith("wavelength 2 slot 1")
    assert up.endswith(" slots 1-2")


def test_an_export_with_none_of_the_ids_is_warned_of(export, in_service):
    flags = [*RING, "--from", in_service]
    assert "tear down all" in run("solve", export("x,A,B,1,1"), *flags).stderr
    assert "Warning" not in run("solve", export("x,A,B,1,1", "a,A,B,1,1"), *flags).stderr


def test_the_plan_in_service_is_replaced_only_by_a_plan(export, in_service):
    flags = [*RING, "--max-wavelengths", 2, "--from", in_service, "--out", in_service]
    rows, before = ["a,A,B,1,1", "b,A,B,1,1", "c,A,B,1,1"], in_service.read_bytes()
    assert "left as it was" in run("solve", export(*rows, "d,A,B,1,2"), *flags, code=1).stderr
    assert in_service.read_bytes() == before
    run("solve", export(*rows, "d,A,B,1,1"), *flags)
    assert len(json.loads(in_service.read_text())["plan"]["assignments"]) == 4


def test_a_plan_that_no_longer_fits_the_ring_names_its_file(export, in_service):
    later = export("a,A,B,1,1", "b,A,B,1,1")
    errors = run("solve", later, *RING, "--slots", 1, "--from", in_service, code=2).stderr
    assert "in-service.json: plan" in errors
    assert "b#1" in errors
    assert errors.endswith("that it was planned with\n")


def test_an_answer_in_place_of_the_problem_is_told_where_to_go(small, in_service):
    assert "give it with --from" in run("solve", in_service, *small, code=2).stderr


@pytest.mark.parametrize(
    ("name", "message"),
    [("no-plan-answer.json", "holds no plan"), ("blsr-problem.json", "is not a SolveResponse")],
)
def test_a_file_with_no_plan_is_refused(small, name, message):
    assert f"{name}: {message}" in run("solve", *small, "--from", FIXTURES / name, code=2).stderr


@pytest.mark.parametrize("max_moves", ["-1", "1.5", "", str(2**32)])
def test_a_bad_move_limit_is_refused(small, in_service, max_moves):
    errors = run("solve", *small, "--from", in_service, "--max-moves", max_moves, code=2).stderr
    assert "--max-moves: use a whole number" in errors
