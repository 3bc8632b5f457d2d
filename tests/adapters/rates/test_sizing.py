import random
from decimal import Decimal

import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf.granularity import read_sizing
from ringgroom_adapters.rates.catalog import NAME_OF_KBPS, NAMED, RateError
from ringgroom_adapters.rates.names import parse_rate
from ringgroom_solver import InvalidInputError

BLSR2 = pb.ARCHITECTURE_BLSR2


def sized(*rates, architecture=pb.ARCHITECTURE_UPSR, **granularity):
    return read_sizing(
        pb.Problem(
            ring=pb.Ring(architecture=architecture),
            granularity=granularity,
            demands=[pb.Demand(rate=rate) for rate in rates],
        )
    )[:3]


def faults_of(*rates, **settings):
    with pytest.raises(InvalidInputError) as caught:
        sized(*rates, **settings)
    return dict(caught.value.faults)


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("OC-3", ["oc3", "OC 3c", "OC03", "OC\u20113", "155,520 kbit/s", "155.52 Mbps", "155M"]),
        ("OC-3", ["155,52 Mbit/s", "155.520 kbit/s", "155 520 kb/s", "1.5552e8 bps"]),
        ("STS-12c", ["STS12C", "sts-12", "599040 kbps"]),
        ("VC-4-4c", ["VC4-4c", "vc4_4C", "AU-4-4c"]),
        ("VC-4-7v", ["VC4-7v"]),
        ("STS-1-21v", ["sts1-21V"]),
        ("DS1", ["T1", "ds-1", "1.544 Mbps", "1,544 kbps", "1,544 Mbit/s"]),
        ("E1", ["e-1", "2M", "2.048 Mbit/s"]),
        ("GbE", ["GigE", "1GE", "Gigabit Ethernet", "1000BASE-LX", "1G", "1,000 Mbps", "GbE CCAT"]),
        ("GbE-VCAT", ["GE (VCAT)"]),
        ("10GbE", ["10 Gigabit Ethernet", "10GBASE-LR", "10GE LAN", "10G"]),
        ("FE", ["Fast Ethernet", "100BASE-TX", "100 Mbit/s"]),
        ("ODU2e", ["odu-2E"]),
        ("OC-3", ["OC-3/STM-1", "OC3 (155M)", "155 Meg"]),
        ("GbE", ["1 Gig", "GE / 1G"]),
        ("200 Mbit/s", ["0.2G", "200,000 kbps"]),
    ],
)
def test_spellings(name, spellings):
    assert {parse_rate(spelling).name for spelling in spellings} == {name}


@pytest.mark.parametrize(
    "text", ["OC-5", "STM-2", "155520", "0 Mbps", "-1G", "1,234 Mbps", "1.000 Mbps", "VC-4-0v", "e"]
)
def test_what_is_no_rate_or_may_be_two_is_refused(text):
    with pytest.raises(RateError):
        parse_rate(text)


@pytest.mark.parametrize("text", ["DS3/OC-3", "E1 (STM-1)", "ODU0/ODU2", "DS3/spare"])
def test_two_names_must_be_of_one_size(text):
    with pytest.raises(RateError):
        parse_rate(text)


def test_every_rate_reads_back_from_its_own_name():
    generator = random.Random(1)
    rates = [*NAMED.values(), *map(parse_rate, NAME_OF_KBPS.values())]
    for _ in range(2000):
        bits = Decimal(generator.randrange(1, 10**4)) * 10 ** generator.randrange(9)
        rates.append(parse_rate(f"{bits} bit/s"))
    assert [parse_rate(rate.name) for rate in rates] == rates


@pytest.mark.parametrize(
    ("line", "rates", "expected"),
    [
        ("OC-48", ["DS3", "155520 kbit/s", "STM-4", "2488320k"], (48, [1, 3, 12, 48], "STS-1")),
        ("OC-48", ["GbE", "GbE-VCAT", "STS-3c-7v", "200M"], (48, [24, 21, 21, 5], "STS-1")),
        ("OC-3", ["DS1", "DS3", "VT1.5-7v", "60M", "5M"], (84, [1, 28, 7, 56, 4], "VT1.5")),
        ("OC-3", ["DS1", "E1", "DS3"], (252, [3, 4, 84], "column")),
        ("OC-3", ["DS1", "E1", "VT2-2v", "VT1.5-2v", "5M"], (252, [3, 4, 12, 6, 12], "column")),
        ("OC-768", ["DS1", "E1"], (21_504, [1, 4], "VT1.5")),
        ("STM-1", ["DS1", "E1"], (63, [1, 1], "VC-12")),
        ("STM-16", ["VC-4", "VC-4-4c", "GbE", "VC-4-7v"], (16, [1, 4, 8, 7], "VC-4")),
        ("STM-4", ["E3", "VC-4"], (12, [1, 3], "VC-3")),
        ("STM-1", ["E1", "VC-3", "VC-4"], (63, [1, 21, 63], "VC-12")),
        ("STM-0", [], (1, [], "VC-3")),
        ("OC-768", ["DS1"], (21_504, [1], "VT1.5")),
        ("10G", [], (192, [], "STS-1")),
        ("OTU2", ["GbE", "OC-48", "10GbE", "3G"], (8, [1, 2, 8, 3], "ODU0")),
        ("OTU2", ["OC-12", "OC-24", "STS-24c", "1.238954G", "1.24G"], (8, [1, 2, 1, 1, 2], "ODU0")),
        ("OTU2e", ["10GbE", "ODU2e", "GbE"], (1, [1, 1, 1], "ODU2e")),
        ("OTU3", ["ODU2", "ODU2e", "ODU3"], (32, [8, 9, 32], "ODU0")),
        ("OTU4", ["ODU2e", "ODU3", "100GbE"], (80, [8, 31, 80], "ODU0")),
    ],
)
def test_sizes_on_a_line(line, rates, expected):
    assert sized(*rates, line_rate=line) == expected
    assert sized(*rates, line_rate=line, slot_rate=expected[2]) == expected


def test_a_two_fibre_blsr_works_half_a_line_but_takes_slots_as_given():
    assert sized(line_rate="OC-48", architecture=BLSR2)[0] == 24
    assert sized(line_rate="OC-48", architecture=pb.ARCHITECTURE_BLSR4)[0] == 48
    assert sized(slots_per_wavelength=48, architecture=BLSR2)[0] == 48
    assert "no half" in faults_of(line_rate="OC-3", architecture=BLSR2)["granularity.line_rate"]


def test_a_given_slot_rate_is_used_as_it_is():
    assert sized("DS1", "STS-3c", line_rate="OC-12", slot_rate="STS-1") == (12, [1, 3], "STS-1")
    assert sized("DS1", "E1", line_rate="OC-3", slot_rate="VT1.5") == (84, [1, 4], "VT1.5")
    assert sized("DS1", "E1", line_rate="OC-3", slot_rate="VT2") == (63, [3, 1], "VT2")
    assert sized("GbE", "10GbE", line_rate="OTU2e", slot_rate="ODU0") == (8, [8, 8], "ODU0")
    assert sized("ODU0", "ODU2", line_rate="OTU3", slot_rate="ODU1") == (16, [1, 4], "ODU1")


def test_rates_with_only_a_number_of_slots():
    assert sized("STS-3c", "GbE", slots_per_wavelength=48) == (48, [3, 24], "STS-1")
    assert sized("VC-4", "STM-4", slots_per_wavelength=16) == (16, [1, 4], "VC-4")
    assert sized("DS1", slots_per_wavelength=28) == (28, [1], "VT1.5")
    assert list(faults_of("DS1", "DS3", slots_per_wavelength=48)) == ["granularity.slot_rate"]


def test_with_no_granularity_a_circuit_of_any_rate_fills_a_wavelength():
    assert sized("OC-48", "ODU4") == (1, [1, 1], "")


def test_sizes_in_slots_pass_through():
    demands = [pb.Demand(), pb.Demand(slots=3), pb.Demand(slots=0)]
    problem = pb.Problem(granularity={"slots_per_wavelength": 4}, demands=demands)
    assert read_sizing(problem)[:3] == (4, [1, 3, 0], "")


def test_every_fault_comes_at_once():
    faults = faults_of("OC-192", "DS3", "fast", "ODU0", line_rate="OC-48")
    assert list(faults) == ["demands[0].rate", "demands[2].rate", "demands[3].rate"]
    faults = faults_of("fast", line_rate="GbE", slot_rate="9M", slots_per_wavelength=2)
    assert len(faults) == 4
    assert list(faults_of("ODU2e", line_rate="OTU2")) == ["demands[0].rate"]
    assert list(faults_of(line_rate="OTU2", slot_rate="STS-1")) == ["granularity.slot_rate"]
    assert list(faults_of(line_rate="OC-3", slot_rate="OC-12")) == ["granularity.slot_rate"]
