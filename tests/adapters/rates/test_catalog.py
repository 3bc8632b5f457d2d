"""Each rate, against the figures in vendors' SONET and SDH manuals, and RFC 7062 for OTN."""

import pytest

from ringgroom_adapters.rates import Granularity, Sizer
from ringgroom_solver import Architecture, InvalidInputError


def sized(line_rate, *rates, slot_rate=""):
    given = Granularity(line_rate=line_rate, slot_rate=slot_rate)
    return Sizer(given, Architecture.UPSR, rates, rates).resolve()


@pytest.mark.parametrize("sts1s", [1, 3, 12, 48, 192, 768])
def test_a_line_has_its_sts1s_and_its_bit_rate_is_no_larger(sts1s):
    for line in (f"OC-{sts1s}", f"STM-{sts1s // 3}"):
        sizing = sized(line, f"{51_840 * sts1s} kbit/s", slot_rate="STS-1")
        assert sizing.demand_slots == [sizing.slots_per_wavelength] == [sts1s]


@pytest.mark.parametrize(
    ("names", "in_an_oc768"),
    [
        ("VT1.5 VC-11 DS1 1600k", 768 * 28),
        ("VT2 VC-12 E1 2176k", 768 * 21),
        ("VT6 VC-2 DS2", 768 * 7),
        ("STS-1 VC-3 DS3 E3 EC-1 10ME 48384k", 768),
        ("STS-3c VC-4 E4 FE 149760k", 256),
        ("STS-12c VC-4-4c 599040k", 64),
        ("STS-3c-7v VC-4-7v STS-1-21v GbE-VCAT", 36),
        ("STS-24c VC-4-8c GbE OC-24 1198080k", 32),
        ("STS-48c VC-4-16c 2396160k", 16),
        ("STS-192c VC-4-64c 10GbE 9584640k", 4),
        ("STS-768c VC-4-256c 38338560k", 1),
    ],
)
def test_how_many_fit_a_sonet_line(names, in_an_oc768):
    for name in names.split():
        sizing = sized("OC-768", name)
        assert sizing.slots_per_wavelength // sizing.demand_slots[0] == in_an_oc768, name


@pytest.mark.parametrize(
    ("names", "slots"),  # on an OTU1, OTU2, OTU3 and OTU4; 0 where it does not fit
    [
        ("ODU0 GbE OC-3 OC-12 STM-4", (1, 1, 1, 1)),
        ("ODU1 OC-24 OC-48 STM-16", (2, 2, 2, 2)),
        ("ODU2 OC-192 STM-64", (0, 8, 8, 8)),
        ("ODU2e", (0, 0, 9, 8)),
        ("10GbE", (0, 8, 9, 8)),
        ("ODU3 OC-768 40GbE", (0, 0, 32, 31)),
        ("ODU4 100GbE", (0, 0, 0, 80)),
    ],
)
def test_the_tributary_slots_that_a_client_takes(names, slots):
    for order, offered, taken in zip((1, 2, 3, 4), (2, 8, 32, 80), slots, strict=True):
        for name in names.split():
            if taken:
                assert sized(f"OTU{order}", name)[:2] == (offered, [taken]), name
            else:
                with pytest.raises(InvalidInputError, match="larger than the line"):
                    sized(f"OTU{order}", name)


def test_lines_of_2_5g_slots():
    offered = [sized(f"OTU{order}", slot_rate="ODU1").slots_per_wavelength for order in (1, 2, 3)]
    assert offered == [1, 4, 16]
