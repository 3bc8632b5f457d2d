import os
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

from tests.support.command import FIXTURES, RINGGROOM, run

CHECK = [*RINGGROOM, "check", FIXTURES / "blsr-problem.json", FIXTURES / "blsr-answer.json"]


def test_version():
    assert run("--version").stdout == f"ringgroom, version {version('ringgroom')}\n"


@pytest.mark.parametrize(
    "name", ["solve", "consolidate", "check", "import", "compare", "algorithms", "serve"]
)
def test_every_command_is_listed_and_has_help(name):
    assert f"\n  {name} " in run("--help").stdout
    text = run(name, "--help").stdout
    assert f" {name} [OPTIONS]" in text
    assert "<=" not in text


def test_an_unknown_command_is_bad_input():
    assert "No such command 'slove'. Did you mean 'solve'?" in run("slove", code=2).stderr
    assert "Did you mean" not in run("frobnicate", code=2).stderr


def test_a_mistyped_choice_gets_the_nearest_one_if_any_is_near():
    assert "Did you mean 'upsr'?" in run("solve", "--architecture", "USPR", code=2).stderr
    assert "Did you mean" not in run("solve", "--architecture", "mesh", code=2).stderr


def test_no_choice_is_suggested_where_two_are_as_near():
    assert "Did you mean" not in run("solve", "--architecture", "blsr", code=2).stderr


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"numpy", "google.protobuf", "rich"}),
        (["solve", "consolidate", "--help"], {"numba", "highspy", "grpc"}),
    ],
)
def test_help_loads_no_heavy_library(arguments, unwanted):
    script = (
        "import sys; from ringgroom_service.cli import main;"
        f"main({arguments}, standalone_mode=False); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "click" in loaded
    assert not unwanted.intersection(loaded)


def test_a_closed_pipe_ends_the_command_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    result = subprocess.run(CHECK, stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert result.returncode == 141
    assert "Error" not in result.stderr


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_gets_a_message():
    with Path("/dev/full").open("w") as full:
        result = subprocess.run(CHECK, stdout=full, stderr=subprocess.PIPE, text=True)
    assert result.returncode == 2
    assert result.stderr.endswith("No space left on device\n")
    assert "Traceback" not in result.stderr
