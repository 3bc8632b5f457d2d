"""The facts about rates: what each is called, and what carries it on SONET/SDH and on OTN."""

from decimal import Decimal
from enum import Enum
from typing import NamedTuple

# Widths on a SONET/SDH line, in columns of the STS-1 payload that tributaries can use.
VT15, VT2, VT_GROUP, STS1, VC4 = 3, 4, 12, 84, 252

PAYLOAD_KBPS = {VT15: 1_600, VT2: 2_176, VT_GROUP: 6_784, STS1: 48_384, VC4: 149_760}
ODU0_KBPS = 1_244_160
ODU0_PAYLOAD_KBPS = 1_238_954  # 238 of its 239 parts

# The 1.25G tributary slots that an ODU offers, and, but for the exceptions, takes. An ODU0 or an
# ODU2e holds one client, and offers none.
TRIBUTARY_SLOTS = {"ODU0": 1, "ODU1": 2, "ODU2": 8, "ODU2e": 8, "ODU3": 32, "ODU4": 80}
# An ODU2e is a little faster than an ODU2, so it does not fit one.
TRIBUTARY_SLOTS_WITHIN = {("ODU2e", "ODU2"): 9, ("ODU2e", "ODU3"): 9, ("ODU3", "ODU4"): 31}

# The widest SONET/SDH container, in STS-1s, that each ODU carries as a client. An STS-24c fits an
# ODU0, but with the overhead of an OC-24 it does not.
_CLIENT_ODUS = ((24, "ODU0"), (48, "ODU1"), (192, "ODU2"), (768, "ODU3"))


class RateError(ValueError):
    """A rate cannot be read or used. The message says why, and what to write instead."""


class Family(Enum):
    SONET = "SONET"
    SDH = "SDH"
    OTN = "OTN"


class Rate(NamedTuple):
    """A signal or container. A plain bit rate has only a name and `kbps`."""

    name: str
    family: Family | None = None
    width: int = 0  # of one member; 0 if SONET/SDH cannot carry it
    members: int = 1  # more than one in a virtually concatenated group
    odu: str = ""  # what carries it on OTN
    kbps: Decimal = Decimal(0)


# DS1s and E1s on one SONET ring are counted in the largest unit that divides a VT1.5 and a VT2.
COLUMN = Rate("column", Family.SONET, 1)


def container(name: str, family: Family | None, width: int, members: int = 1) -> Rate:
    """A rate that SONET/SDH carries, with the smallest ODU that holds it."""
    odu = next((odu for most, odu in _CLIENT_ODUS if width * members <= most * STS1), "ODU4")
    return Rate(name, family, width, members, "ODU1" if name == "OC-24" else odu)


def _spelled(rate: Rate, *spellings: str) -> dict[str, Rate]:
    return dict.fromkeys(spellings, rate)


# By spelling, in lower case and with no separators. Numbered series are parsed in names.py.
NAMED: dict[str, Rate] = {
    **_spelled(container("VT1.5", Family.SONET, VT15), "vt1.5", "vt15", "vt1,5", "vt1"),
    **_spelled(container("VT2", Family.SONET, VT2), "vt2"),
    **_spelled(container("VT6", Family.SONET, VT_GROUP), "vt6"),
    **_spelled(container("VC-11", Family.SDH, VT15), "vc11", "tu11"),
    **_spelled(container("VC-12", Family.SDH, VT2), "vc12", "tu12"),
    **_spelled(container("VC-2", Family.SDH, VT_GROUP), "vc2", "tu2"),
    **_spelled(container("VC-3", Family.SDH, STS1), "vc3", "tu3", "au3"),
    **_spelled(container("VC-4", Family.SDH, VC4), "vc4", "au4"),
    **_spelled(container("DS1", Family.SONET, VT15), "ds1", "t1"),
    **_spelled(container("DS2", Family.SONET, VT_GROUP), "ds2", "t2"),
    **_spelled(container("DS3", Family.SONET, STS1), "ds3", "t3"),
    **_spelled(container("EC-1", Family.SONET, STS1), "ec1"),
    **_spelled(container("E1", Family.SDH, VT2), "e1"),
    **_spelled(container("E3", Family.SDH, STS1), "e3"),
    **_spelled(container("E4", Family.SDH, VC4), "e4"),
    **_spelled(container("10ME", None, STS1), "10me", "10mbe", "10baset"),
    **_spelled(container("FE", None, VC4), "fe", "faste", "100me", "100mbe", "100baset"),
    **_spelled(container("GbE", None, 24 * STS1), "gbe", "ge", "gige", "1gbe", "1ge", "1gige"),
    **_spelled(Rate("10GbE", None, 192 * STS1, odu="ODU2e"), "10gbe", "10ge", "10gige"),
    **_spelled(container("40GbE", None, 768 * STS1), "40gbe", "40ge", "40gige"),
    **_spelled(Rate("100GbE", odu="ODU4"), "100gbe", "100ge", "100gige"),
    **{odu.lower(): Rate(odu, Family.OTN, odu=odu) for odu in TRIBUTARY_SLOTS},
    **{
        f"otu{odu[3:]}": Rate(f"OTU{odu[3:]}", Family.OTN, odu=odu)
        for odu in TRIBUTARY_SLOTS
        if odu != "ODU0"
    },
}

# The width and number of the members when Ethernet is virtually concatenated.
ETHERNET_GROUPS = {"FE": (STS1, 2), "GbE": (VC4, 7), "10GbE": (VC4, 64)}

# In kbit/s: the signal's rate, then its payload and the roundings that the trade uses.
_BIT_RATES = {
    "DS1": (1_544, 1_536, 1_540, 1_500),
    "E1": (2_048, 2_000),
    "VT1.5": (1_600, 1_728),
    "VC-12": (2_176, 2_240, 2_304),
    "DS2": (6_312,),
    "10ME": (10_000,),
    "E3": (34_368, 34_000),
    "DS3": (44_736, 44_700, 45_000),
    "STS-1": (48_384, 50_112),
    "OC-1": (51_840, 52_000),
    "FE": (100_000,),
    "E4": (139_264, 140_000),
    "STS-3c": (149_760, 150_336),
    "OC-3": (155_520, 155_500, 155_000),
    "STS-12c": (599_040, 601_344),
    "OC-12": (622_080, 622_000),
    "GbE": (1_000_000,),
    "STS-24c": (1_198_080,),
    "ODU0": (1_244_160, 1_250_000),
    "STS-48c": (2_396_160, 2_405_376),
    "OC-48": (2_488_320, 2_488_000, 2_490_000, 2_500_000),
    "ODU1": (2_498_775,),
    "STS-192c": (9_584_640, 9_621_504),
    "OC-192": (9_953_280, 9_953_000, 9_950_000),
    "10GbE": (10_000_000, 10_312_500),
    "ODU2": (10_037_274,),
    "ODU2e": (10_399_525,),
    "STS-768c": (38_338_560,),
    "OC-768": (39_813_120, 39_813_000, 39_800_000),
    "40GbE": (40_000_000,),
    "ODU3": (40_319_219,),
    "100GbE": (100_000_000,),
    "ODU4": (104_794_446,),
}
NAME_OF_KBPS = {Decimal(kbps): name for name, rates in _BIT_RATES.items() for kbps in rates}
