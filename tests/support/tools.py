"""The outside programs that tests run."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def missing(reason):
    """Skips the test. But CI must have everything, or a check would lapse unseen."""
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


def tool(name):
    """Its path."""
    return shutil.which(name) or missing(f"{name} is not on PATH")


def run(name, *arguments, stdin=None, **options):
    """The output of a tool, which must succeed."""
    command = [tool(name), *arguments]
    done = subprocess.run(command, input=stdin, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
