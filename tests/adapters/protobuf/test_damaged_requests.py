"""Whatever one or two fields of a request hold, it is read or refused, and nothing crashes."""

import copy
import random
from contextlib import suppress

import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import check_plan, read_request
from ringgroom_adapters.protobuf.answers import add_assignment
from ringgroom_solver import InvalidInputError
from tests.support.answering import answer
from tests.support.messages import demand, problem

ROUNDS = 120
TEXTS = [
    "",
    "A",
    "Z",
    "a",
    "small",
    "cwdm",
    "{x}<y>",
    "column",
    "VT1.5",
    "VT2",
    "VC-4",
    "ODU0",
    "ODU2e",
]
TEXTS += [
    "DS1",
    "E1",
    "OC-24",
    "GbE-VCAT",
    "5M",
    "100GbE",
    "OC-3",
    "OC-768",
    "STM-0",
    "OTU2e",
    "OTU4",
]
VALUES = {
    str: TEXTS,
    bool: [False, True],
    int: [0, 1, 2, 3, 4, 49, 2**31 - 1],
    float: [-1.0, 20.0, float("nan"), float("inf")],
}


def valid_request(line_rate, rates):
    demands = [demand(rate, rate=rate, count=2, scatter=rate == "GbE-VCAT") for rate in rates]
    message = problem(
        *demands, line_rate=line_rate, reservations=[{"wavelength": 3}], grid={"name": "50"}
    )
    if not line_rate:
        lines = [
            {"name": "small", "line_rate": "OC-12"},
            {"name": "large", "slots_per_wavelength": 48},
        ]
        message.granularity.CopyFrom(pb.Granularity(lines=lines))
    adms = [{"node": "B", "wavelength": 1}]
    baseline = pb.Baseline(plan=answer(message).plan, idle_adms=adms, retire=adms)
    return pb.SolveRequest(problem=message, baseline=baseline)


def damage(rng, message):
    field = rng.choice([one for one in message.DESCRIPTOR.fields if one.name != "options"])
    value = getattr(message, field.name)
    if rng.random() < 0.1:
        message.ClearField(field.name)
    elif field.message_type and hasattr(value, "add"):
        damage(rng, rng.choice(value) if value and rng.random() < 0.8 else value.add())
    elif field.message_type:
        damage(rng, value)
    elif hasattr(value, "append"):
        value.append(rng.choice(VALUES[str if field.name == "nodes" else int]))
    else:
        setattr(message, field.name, rng.choice(VALUES[type(value)]))


@pytest.mark.parametrize(
    ("line_rate", "rates"),
    [
        ("OC-48", ["DS1", "E1"]),
        ("STM-16", ["VC-4", "GbE-VCAT"]),
        ("OTU2", ["OC-24"]),
        ("", ["DS3"]),
    ],
)
def test_a_damaged_request_is_read_or_refused(line_rate, rates):
    rng, valid, read = random.Random(1), valid_request(line_rate, rates), 0
    for _ in range(ROUNDS):
        request = copy.deepcopy(valid)
        for _ in range(rng.choice([1, 2, 4])):
            damage(rng, request)
        with suppress(InvalidInputError):
            check_plan(pb.CheckPlanRequest(problem=request.problem, plan=request.baseline.plan))
        with suppress(InvalidInputError):
            baseline = read_request(request).baseline
            read += 1
            for teardown in baseline.teardowns if baseline else ():
                add_assignment(pb.Migration().teardowns, teardown)
    assert 0 < read < ROUNDS
