"""A plan in service outlives a change in the size of a slot."""

import json

import pytest

from tests.support.command import run

LARGE = ["ds3,A,B,DS3,2", "oc3,B,C,OC-3,1"]
MIXED = [*LARGE, "ds1,A,B,DS1,3"]
RING = ["--nodes", "A,B,C", "--architecture", "upsr"]
OC12 = ["--line-rate", "OC-12"]


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(name, rows, *flags, code=0):
        (tmp_path / "export.csv").write_text("\n".join(["id,source,target,rate,count", *rows]))
        return run(name, "export.csv", *RING, *flags, code=code)

    return command


@pytest.fixture
def solve(command):
    def solve(rows, *flags):
        """The slot rate, and the first slot and size of each circuit, and the new circuits."""
        result = command("solve", rows, *OC12, *flags, "--json", "--out", "plan.json")
        answer = json.loads(result.stdout)
        places = {
            (one["demand_id"], one["circuit"]): (one["legs"][0]["slot"], one["slots"])
            for one in answer["plan"]["assignments"]
        }
        steps = [step["demand_id"] for step in answer.get("migration", {}).get("steps", [])]
        return answer["summary"]["slot_rate"], places, steps

    return solve


def test_a_smaller_circuit_leaves_the_slots_as_they_are(command, solve):
    _, before, _ = solve(LARGE)
    assert "--slot-rate VT1.5" in command("solve", MIXED, *OC12, "--from", "plan.json").stderr
    slot_rate, after, steps = solve(MIXED, "--from", "plan.json")
    assert (slot_rate, steps) == ("STS-1", ["ds1"] * 3)
    assert before.items() < after.items()
    assert command("check", MIXED, *OC12, "plan.json").stdout.startswith("Valid: 6 circuits")


def test_the_last_small_circuit_leaves_the_slots_as_they_are(solve):
    _, before, _ = solve(MIXED)
    slot_rate, after, steps = solve(LARGE, "--from", "plan.json")
    assert (slot_rate, steps) == ("VT1.5", [])
    assert after.items() < before.items()


def test_a_finer_slot_rate_renumbers_the_plan(solve):
    _, before, _ = solve(MIXED, "--slot-rate", "STS-1")
    slot_rate, after, steps = solve(MIXED, "--from", "plan.json", "--slot-rate", "VT1.5")
    assert (slot_rate, steps) == ("VT1.5", [])
    sizes = {"ds1": 1, "ds3": 28, "oc3": 84}
    assert after == {key: (28 * slot - 27, sizes[key[0]]) for key, (slot, _) in before.items()}


def test_a_circuit_that_grew_is_still_new_after_renumbering(solve):
    solve(LARGE)
    grown = [LARGE[0].replace("DS3", "OC-3"), LARGE[1]]
    assert solve(grown, "--from", "plan.json", "--slot-rate", "VT1.5")[2] == ["ds3", "ds3"]


@pytest.mark.parametrize(
    "flags",
    [[*OC12, "--slot-rate", "STS-1"], [*OC12, "--slot-rate", "VT2"], ["--line-rate", "OTU2"]],
)
def test_slots_that_the_plan_cannot_be_counted_in_are_refused(command, solve, flags):
    solve(MIXED)
    for name, plan in (("solve", ["--from", "plan.json"]), ("check", ["plan.json"])):
        errors = command(name, MIXED, *flags, *plan, code=2).stderr
        assert "plan.json: was planned with 336 working VT1.5 slots a wavelength" in errors
