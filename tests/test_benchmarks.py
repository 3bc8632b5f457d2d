"""The benchmarks are too slow for CI, but a rename must not break them unseen."""

import importlib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MODULES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts)
    for path in sorted(ROOT.glob("benchmarks/**/*.py"))
    if path.name != "cp_sat.py"  # the peer has an environment of its own
]


@pytest.mark.parametrize("name", MODULES)
def test_it_imports(name):
    assert importlib.import_module(name).__doc__
