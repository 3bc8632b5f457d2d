import pytest

from ringgroom_adapters.channels import Grid
from ringgroom_solver import InvalidInputError


@pytest.mark.parametrize(
    ("grid", "wavelength", "channel"),
    [
        (Grid(), 1, (17, 191.7, 1563.86)),
        (Grid(), 15, (31, 193.1, 1552.52)),  # the ITU's anchor
        (Grid(), 45, (61, 196.1, 1528.77)),
        (Grid("50"), 2, (17.5, 191.75, 1563.45)),
        (Grid("12.5", 31), 2, (31.125, 193.1125, 1552.42)),
        (Grid("cwdm"), 8, (1611, 186.0909, 1611)),
    ],
)
def test_channels_are_the_itus(grid, wavelength, channel):
    assert grid.channel(wavelength) == channel


@pytest.mark.parametrize(
    ("grid", "capacity"),
    [(Grid(), 45), (Grid("50"), 89), (Grid("50", 13.5), 96), (Grid("cwdm", 1271), 18)],
)
def test_no_channel_is_made_up_past_the_band(grid, capacity):
    assert grid.channel(capacity) is not None
    assert grid.channel(capacity + 1) is None


@pytest.mark.parametrize(
    ("name", "first"), [("100", 17.5), ("100", 0), ("50", 62), ("cwdm", 1470), ("25", float("nan"))]
)
def test_a_first_channel_off_the_grid_is_refused(name, first):
    with pytest.raises(InvalidInputError, match=r"^first_channel: .* is not a channel"):
        Grid(name, first)
