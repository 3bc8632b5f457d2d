"""Kernels, each time in a new process, since the cache is what carries over."""

import os
import re
import subprocess
import sys

import numpy as np
import pytest

from ringgroom_solver.core.compiled.arguments import lay_out
from tests.support.tools import ROOT

SCRIPT = """
import sys, time
from typing import NamedTuple
import numpy as np
from ringgroom_solver.core.compiled import *

FACTOR = {factor}

@holds_tables
class Table(NamedTuple):
    cells: np.ndarray
    offset: float

@inlined
def scaled(value):
    return FACTOR * value

@kernel
def work(table, bits, plain) -> tuple[bool, float, int]:
    table.cells[1, 2] = scaled(table.cells[0, 1]) + plain[-1]
    return bits > 0, table.offset + trailing_zeros(bits), count_bits(bits)

table = Table(np.arange(6, dtype=np.int32).reshape(2, 3), 0.5)
started, compiles = (clock(), time.monotonic()), []
with before_compiling(lambda: compiles.append(1)):
    result = work(table, np.uint64(2**63 + 8), np.array([0, 10]))
assert result == (True, 3.5, 2), result
assert not compiles or clock() - started[0] < (time.monotonic() - started[1]) / 2
print(table.cells[1, 2], len(compiles), "numba" in sys.modules)
"""

EVERY_KERNEL = """
import ringgroom_solver
from ringgroom_solver.core.compiled import kernels
from tests.support.equipped import random_case
from tests.support.problems import random_problem
loaded, load = [], kernels._load
kernels._load = lambda function, *rest: loaded.append(function.__name__) or load(function, *rest)
ringgroom_solver.warm_up()
kernels._load = None
for seed in range(12):
    ring = random_problem(seed, nodes=(7, 15)[seed % 2], circuits=60, sizes=(1, 3), slots=12)
    ringgroom_solver.solve(ring, ringgroom_solver.Options(work_limit=0.1))
    case = random_case(seed)
    ringgroom_solver.solve(case.problem, baseline=case.baseline())
print(*loaded)
"""


def output(script, **environment):
    command = [sys.executable, "-c", script]
    return subprocess.check_output(
        command, env=os.environ | environment, cwd=ROOT, text=True
    ).split()


def test_a_kernel_is_compiled_only_if_what_it_calls_changed_or_its_file_is_damaged(tmp_path):
    def run(factor):
        return output(SCRIPT.format(factor=factor), NUMBA_CACHE_DIR=str(tmp_path))

    assert run(3) == ["13", "1", "True"]
    assert run(3) == ["13", "0", "False"]
    (file,) = tmp_path.iterdir()
    assert run(4) == ["14", "1", "True"]
    file.write_bytes(file.read_bytes()[:-1])
    assert run(3) == ["13", "1", "True"]


def test_warming_up_loads_every_kernel_for_the_arguments_that_solves_give_it():
    sources = (ROOT / "solver").rglob("*.py")
    kernels = {
        name
        for one in sources
        for name in re.findall(r"@kernel\n(?:@\w+\n)?def (\w+)", one.read_text())
    }
    assert set(output(EVERY_KERNEL)) == kernels


@pytest.mark.parametrize("argument", [np.arange(4)[::2], "text", None])
def test_what_a_kernel_would_misread_is_refused(argument):
    with pytest.raises(TypeError):
        lay_out((argument,), [])
