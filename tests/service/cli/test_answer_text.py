"""Answers as the terminal shows them."""

import sys

import click
import pytest

from ringgroom_service.cli.answer_text import print_answer, print_warnings
from tests.support.answers import migrated_blsr, priced_otn, programme


@pytest.fixture
def shown(capsys, monkeypatch):
    """The lines of a report on a terminal of 80 columns."""

    def show(report):
        monkeypatch.setenv("COLUMNS", "80")
        monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
        print_answer(report)
        lines = click.unstyle(capsys.readouterr().out).splitlines()
        assert max(map(len, lines)) <= 80
        return [line.rstrip() for line in lines]

    return show


def test_steps_that_are_too_wide_have_their_places_beneath(shown):
    assert shown(migrated_blsr())[-8:] == [
        "Step  Action     Circuit    Ends    Note",
        "   1  Tear down  retired#1  A to B",
        "        From  wavelength 2 slot 2 clockwise (STS-2)",
        "   2  Roll       voice#2    A to B  changes ADMs",
        "        From  wavelength 2 slot 1 clockwise (STS-1)",
        "        To    wavelength 1 slot 2 clockwise (STS-2)",
        "   3  Turn up    000123#1   B to D",
        "        To    wavelength 1 slots 4-6 counterclockwise (STS 4-6)",
    ]


def test_a_programme_has_a_row_for_each_window_and_the_carriers_names(shown):
    lines = shown(programme())
    assert "Windows    2, with 3 moves in all" in lines
    assert "     2      2      2      2    0     2            1      1  50.0%" in lines
    assert "A           CH 35, Ring 7 (C40)" in lines
    assert lines[-3] == "     2     2  Roll    c#1      A to B  changes ADMs"


def test_a_long_name_is_wrapped_and_stays_text(shown):
    text = "\n".join(shown(programme(["[b]\x1b[2J" + "x" * 90, "two", "three"])))
    assert text.count(r"[b]\x1b[2J") == 4


def test_lines_reservations_and_the_bill_are_printed(shown):
    lines = shown(priced_otn())
    assert "         1     2         2           4/8  A, B     10G   7-8" in lines
    assert lines[-1].split() == ["Total", "93"]


def test_each_windows_warning_is_said_once(capsys):
    print_warnings(programme(summary={"warnings": ("Mind\nthis.",)}))
    assert capsys.readouterr() == ("", "Warning: Mind\\nthis.\n")
