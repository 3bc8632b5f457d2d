import dataclasses

import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import parse_json, to_json, write_summary
from ringgroom_adapters.rates import Sizing
from ringgroom_solver import InvalidInputError, Status, StopReason, Summary
from tests.support.messages import demand, problem

FIELDS = {
    "adms": 8,
    "wavelengths": 2,
    "lower_bound": 6,
    "gap": 0.25,
    "plan_method": "search",
    "bound_method": "nodes",
    "first_fit_adms": 7,
    "no_plan_reason": "none",
    "moves": 3,
    "warnings": ["mind"],
    "baseline_adms": 0,
    "cost": 9,
}
SUMMARY = Summary(status=Status.FEASIBLE, stop_reason=None, solve_time=1.5, **FIELDS)
SIZING = Sizing(48, [], "STS-1")


def test_every_field_of_a_summary_is_written():
    solve_time = {"seconds": 1, "nanos": 500_000_000}
    expected = pb.Summary(status=pb.STATUS_FEASIBLE, adms_saved=-1, solve_time=solve_time, **FIELDS)
    expected.slots_per_wavelength, expected.slot_rate = 48, "STS-1"
    assert write_summary(SUMMARY, SIZING) == expected


def test_every_status_and_stop_reason_has_a_value_of_its_own():
    def written(**fields):
        return write_summary(dataclasses.replace(SUMMARY, **fields), SIZING)

    assert {written(status=one).status for one in Status} == set(pb.Status.values()[1:])
    assert len({written(stop_reason=one).stop_reason for one in StopReason}) == len(StopReason)
    assert not written(first_fit_adms=None).HasField("first_fit_adms")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_json_is_read_back_in_either_style(encoding):
    message = problem(demand("Łódź", count=0), line_rate="OC-48")
    text = to_json(message)
    assert '"line_rate"' in text
    for variant in (text, text.replace("line_rate", "lineRate")):
        assert parse_json(variant.encode(encoding), pb.Problem) == message


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "one object"),
        (b"[]", "one object"),
        (b'{\n"ring": }', "line 2"),
        (b'{"rings": {}}', '"rings"'),
        (b'{"ring": {}, "ring": {}}', "duplicate"),
        (b'{"ring": {"architecture": "upsr"}}', "architecture"),
        (b'{"ring": {"nodes": ["\xff"]}}', "utf-8"),
        (b'{"demands": [{"count": -1}]}', "count"),
        (b'{"demands": [{"count": 1e999}]}', "count"),
        (b'{"ring": 5}', "ring"),
        (b'{"ring": ' + b"[" * 100_000, "recursion"),
        (rb'{"a\u001b[2J\u202e": 1}', r"a\x1b[2J\u202e"),
        (rb'{"a\ud800": 1}', r"a\ud800 holds half of a surrogate pair"),
        (rb'{"\ud800": 1, "\ud800": 2}', r"duplicate key \ud800"),
    ],
    ids=lambda value: value[:20],
)
def test_faulty_json_says_what_is_wrong(data, words):
    with pytest.raises(InvalidInputError, match="is not a Problem") as caught:
        parse_json(data, pb.Problem)
    assert words in str(caught.value)
    assert str(caught.value).isprintable()
