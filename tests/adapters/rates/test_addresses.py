import pytest

from ringgroom_adapters.rates.addresses import Frame


@pytest.mark.parametrize(
    ("line", "slot_rate", "slots", "rate", "address"),
    [
        ("OC-48", "STS-1", [13], "DS3", "STS-13"),
        ("OC-48", "STS-1", [13, 14, 15], "OC-3", "STS 13-15"),
        ("OC-48", "STS-1", [1, 2, 7], "STS-1-3v", "STS 1-2,7"),
        ("OC-12", "VT1.5", [64], "DS1", "STS-3/VTG-2/VT-4"),
        ("OC-12", "VT1.5", range(29, 57), "DS3", "STS-2"),
        ("OC-12", "VT1.5", range(5, 9), "DS2", "STS-1/VTG-2"),
        ("OC-12", "VT2", [27], "E1", "STS-2/VTG-2/VT-3"),
        ("OC-12", "VT1.5", [1, 30], "VT1.5-2v", "STS-1/VTG-1/VT-1; STS-2/VTG-1/VT-2"),
        ("STM-4", "VC-12", [78], "E1", "VC-4 2, K-L-M 1-5-3"),
        ("STM-4", "VC-12", [78], "DS1", "VC-4 2, K-L-M 1-5-3"),
        ("STM-4", "VC-12", range(43, 64), "VC-3", "VC-4 1, K 3"),
        ("STM-16", "VC-4", range(5, 9), "STM-4", "VC-4 5-8"),
        ("STM-0", "VC-12", [4], "E1", "K-L-M 1-2-1"),
        ("OTU4", "ODU0", [*range(1, 21), 25], "", "TS 1-20,25"),
        ("OTU4", "ODU1", [2], "ODU1", "TS 3-4"),
        ("", "", [3], "", ""),
    ],
)
def test_address(line, slot_rate, slots, rate, address):
    assert Frame.of(line, slot_rate).address(slots, rate) == address
