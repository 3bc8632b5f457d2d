"""Each contender in a process of its own, so that its peak memory is its own."""

import json
import multiprocessing
import subprocess
import time
import venv
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.peak import peak_mib
from ringgroom_solver import Architecture, Options, solve, warm_up
from ringgroom_solver.search import first_fit

CORES = 2
PEER = "ortools==9.15.6755"
PEER_ENVIRONMENT = Path("build/peer-env")  # OR-Tools holds protobuf back, so it lives apart


class Outcome(NamedTuple):
    history: list  # of (seconds, ADMs, bound)
    peak_mib: float

    @property
    def adms(self):
        return self.history[-1][1]

    @property
    def bound(self):
        return self.history[-1][2]

    def seconds_to(self, adms):
        return next((at for at, found, _ in self.history if found <= adms), float("inf"))


def ringgroom(problem, seconds):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_solve, problem, seconds).result()


def _solve(problem, seconds):
    warm_up()
    began, history = time.monotonic(), []

    def note(result):
        history.append((time.monotonic() - began, result.summary.adms, result.summary.lower_bound))

    note(solve(problem, Options(time_limit=seconds, seed=1, cores=CORES), on_progress=note))
    return Outcome(history, peak_mib())


def cp_sat(problem, seconds):
    types, hint = problem.types, first_fit(problem)
    case = {
        "nodes": len(problem.ring.nodes),
        "slots": problem.slots_per_wavelength,
        "is_upsr": problem.ring.architecture is Architecture.UPSR,
        # The best plans use a few more wavelengths than first fit.
        "wavelengths": hint.count_wavelengths() * 9 // 8 + 1,
        "types": np.column_stack(types[:5]).tolist(),
        "hint": np.column_stack([types.of_circuit[hint.circuit], *hint[1:4]]).tolist(),
        "seconds": seconds,
        "cores": CORES,
    }
    command = [_peer_python(), "-m", "benchmarks.grooming.cp_sat"]
    return Outcome(
        **json.loads(subprocess.check_output(command, input=json.dumps(case), text=True))
    )


def _peer_python():
    python, installed = PEER_ENVIRONMENT / "bin/python", PEER_ENVIRONMENT / PEER
    if not installed.exists():
        venv.create(PEER_ENVIRONMENT, with_pip=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", PEER], check=True)
        installed.touch()
    return python
