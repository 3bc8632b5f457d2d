"""A wavelength in service is already lit, so its channel is the inventory's and not the grid's."""

import pytest

from ringgroom_adapters.channels import Grid, channel_named, channel_of


@pytest.mark.parametrize(
    "name",
    ["C21", "CH 21", "ch.21", "ITU-21", "192.1", "192,10 THz", "192100", "1560.61", "Ring 7 (C21)"],
)
def test_names_of_channel_21(name):
    assert channel_named(name) == (21, 192.1, 1560.61)


@pytest.mark.parametrize("name", ["RING-21", "21", "CH 2", "1542", "", "0"])
def test_names_of_no_channel(name):
    assert channel_named(name) is None


def test_half_channels_and_cwdm():
    assert channel_named("H21").terahertz == 192.15
    assert channel_named("1550 nm").number == channel_named("1551").number == 1551


def test_a_bare_number_is_a_channel_unless_it_is_the_wavelength_number():
    assert channel_of(5, "21").terahertz == 192.1
    assert channel_of(21, "21") is None


def numbers(grid, wavelengths, names):
    return [one and one.number for one in grid.channels(wavelengths, names).values()]


def test_new_wavelengths_keep_clear_of_the_inventory():
    # Wavelength 2 is no longer in use, but is lit until the work is done.
    assert numbers(Grid(), [1, 3, 4], {1: "C19", 2: "C17"}) == [19, 18, 20]
    assert numbers(Grid(), [1, 2], {1: "H18"}) == [18.5, 17]


def test_no_channel_is_made_up_beside_names_that_hide_theirs():
    assert numbers(Grid(), [1, 2], {1: "RING-01"}) == [None, None]
    assert numbers(Grid(first_channel=30), [1, 2], {1: "RING-01"}) == [30, 31]
