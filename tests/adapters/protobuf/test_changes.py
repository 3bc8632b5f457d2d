import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import apply_change
from ringgroom_solver import InvalidInputError
from tests.support.messages import demand, problem


def test_a_change_replaces_in_place_appends_and_removes_without_touching_its_input():
    before = problem(demand("a"), demand("b"), demand("c"))
    change = pb.Change(upserted=[demand("d"), demand("a", "BD", count=2)], removed_ids=["b"])
    assert apply_change(before, change)[0] == problem(
        demand("a", "BD", count=2), demand("c"), demand("d")
    )
    assert before == problem(demand("a"), demand("b"), demand("c"))


def test_every_fault_of_a_change_names_its_field_and_its_demand():
    change = pb.Change(
        upserted=[demand("x"), demand("y", "AZ"), demand("x"), demand("z", rate="OC-192")],
        removed_ids=["a", "nobody", "a", "y"],
        time_limit={"seconds": -1},
    )
    with pytest.raises(InvalidInputError) as caught:
        apply_change(problem(demand("a"), demand("y"), line_rate="OC-48"), change)
    expected = {
        "change.time_limit": "no time limit",
        "change.upserted[1].target": "demand 'y': 'Z' is not a node",
        "change.upserted[2].id": "'x' is also the id of upserted[0]",
        "change.upserted[3].rate": "demand 'z': ",
        "change.removed_ids[1]": "'nobody' is not a demand",
        "change.removed_ids[2]": "'a' is named twice",
        "change.removed_ids[3]": "'y' is named twice",
    }
    faults = dict(caught.value.faults)
    assert faults.keys() == expected.keys()
    assert all(words in faults[field] for field, words in expected.items()), faults


def test_the_circuit_limit_counts_the_whole_changed_problem():
    before, more = problem(demand("a", count=150_000)), [demand("b", count=50_001)]
    assert len(apply_change(before, pb.Change(upserted=more, removed_ids=["a"]))[0].demands) == 1
    with pytest.raises(InvalidInputError, match="200,001 circuits; the limit is 200,000"):
        apply_change(before, pb.Change(upserted=more))
