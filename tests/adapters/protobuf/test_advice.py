"""Slips in a request are pointed out, and the advice given can be followed."""

import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import read_request
from ringgroom_solver import InvalidInputError, solve


def in_service(nodes="ABC", rate="DS3"):
    """A circuit from each node to the next, on wavelength 1 of a BLSR."""
    request = pb.SolveRequest(options={"work_limit": 0.05}, baseline={"max_moves": 0})
    request.problem.ring.CopyFrom(pb.Ring(nodes=nodes, architecture=pb.ARCHITECTURE_BLSR4))
    request.problem.granularity.line_rate = "OC-12"
    for source, target in zip(nodes[::2], nodes[1::2], strict=False):
        request.problem.demands.add(id=source, source=source, target=target, rate=rate)
        leg = pb.Leg(source=source, target=target, route=pb.ROUTE_CLOCKWISE, wavelength=1, slot=1)
        request.baseline.plan.assignments.add(demand_id=source, circuit=1, legs=[leg])
    return request


def summary(message):
    request = read_request(message)
    return request.warned(
        solve(request.problem, request.options, baseline=request.baseline)
    ).summary


@pytest.mark.parametrize(
    ("node", "wavelength", "place"),
    [
        ("C", 1, "'C' on wavelength 1"),
        ("", 2, "any node on wavelength 2"),
        ("A", 1, ""),
        ("", 1, ""),
    ],
)
def test_retiring_what_is_not_installed_is_warned_of(node, wavelength, place):
    request = in_service()
    request.baseline.retire.add(node=node, wavelength=wavelength)
    said = [one.partition(", so")[0] for one in read_request(request).warnings]
    assert said == [f"No ADM is installed at {place}"] * bool(place)


def test_a_retirement_over_the_budget_is_the_whole_reason():
    request = in_service()
    request.baseline.retire.add(wavelength=1)
    request.baseline.max_new_adms = 0
    reason = "the ADMs to retire end 1 circuit, which must move; max_moves is 0"
    assert summary(request).no_plan_reason == reason


def test_a_ring_above_16_adms_is_not_told_to_set_a_limit_that_would_be_refused():
    (warning,) = summary(in_service("ABCDEFGHIJKLMNOPQR")).warnings
    assert "retire" in warning
    assert "max_adms_per_wavelength" not in warning


@pytest.mark.parametrize(
    ("rate", "slot_rate", "warnings"), [("DS1", "", 1), ("DS1", "VT1.5", 0), ("DS3", "", 0)]
)
def test_reserved_slots_whose_size_a_small_circuit_decided_are_warned_of(rate, slot_rate, warnings):
    problem = in_service(rate=rate).problem
    problem.granularity.slot_rate = slot_rate
    problem.ring.reservations.add(wavelength=1, slots=[1, 2, 3])
    said = read_request(pb.SolveRequest(problem=problem)).warnings
    assert sum("counted as VT1.5 slots" in one for one in said) == warnings


@pytest.mark.parametrize(
    ("number", "fault"),
    [(0, r"\[1\].number: is 0"), (2, r"\[1\].name: 'East' is also the name of wavelength 1")],
)
def test_a_wavelength_needs_a_number_and_a_name_of_its_own(number, fault):
    request = in_service()
    request.baseline.plan.wavelengths.add(number=1, name="East")
    request.baseline.plan.wavelengths.add(number=number, name="East")
    with pytest.raises(InvalidInputError, match=fault):
        read_request(request)
