"""Each contender in a process of its own, so that its peak memory is its own."""

import json
import math
import multiprocessing
import subprocess
import time
import venv
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.peak import peak_mib
from ringgroom_solver import Architecture, Line, Objective, Options, solve, warm_up
from ringgroom_solver.search import first_fit

CORES = 2
PEER = "ortools==9.15.6755"
PEER_ENVIRONMENT = Path("build/peer-env")  # OR-Tools holds protobuf back, so it lives apart
VARIANTS = {
    "textbook": [],
    "node bounds": ["add_node_bounds"],
    "and symmetry breaking": ["add_node_bounds", "break_symmetry"],
}
_MOST_MULTIPLE = 4


class Outcome(NamedTuple):
    history: list  # of (seconds, ADMs or cost, bound)
    peak_mib: float

    @property
    def found(self):
        return self.history[-1][1]

    @property
    def bound(self):
        return self.history[-1][2]

    @property
    def seconds_to_proof(self):
        return next((at for at, found, bound in self.history if found == bound), math.inf)

    def seconds_to(self, value):
        return next((at for at, found, _ in self.history if found <= value), math.inf)


def ringgroom(problem, seconds):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_solve, problem, seconds).result()


def _solve(problem, seconds):
    warm_up()
    began, history = time.monotonic(), []

    def note(result):
        summary = result.summary
        found = summary.cost if problem.objective is Objective.COST else summary.adms
        history.append((time.monotonic() - began, found, summary.lower_bound))

    note(solve(problem, Options(time_limit=seconds, seed=1, cores=CORES), on_progress=note))
    return Outcome(history, peak_mib())


def cp_sat(problem, seconds):
    """Each variant gets the whole time. Returns their outcomes, by name."""
    case = _describe(problem) | {"seconds": seconds, "cores": CORES}
    command, outcomes = [peer_python(), "-m", "benchmarks.grooming.cp_sat"], {}
    for name, additions in VARIANTS.items():
        text = json.dumps(case | {"additions": additions})
        outcome = Outcome(**json.loads(subprocess.check_output(command, input=text, text=True)))
        if outcome.history:
            outcomes[name] = outcome
    return outcomes


def best_of(outcomes):
    """The variant with the best plan, credited with the best bound of any."""
    best = min(outcomes.values(), key=lambda one: (one.found, one.seconds_to_proof))
    last = best.history[-1][0], best.found, max(one.bound for one in outcomes.values())
    return best._replace(history=[*best.history, last])


def _describe(problem):
    types, hint = problem.types, first_fit(problem)
    lines = problem.lines or [Line("", problem.slots_per_wavelength, adm_price=1)]
    by_adms = np.argsort(-np.bitwise_count(hint.node_sets()[1]).astype(int), kind="stable")
    hint = hint._replace(wavelength=np.argsort(by_adms)[hint.wavelength])
    wavelengths = []
    for line in sorted(lines, key=lambda one: -one.slots_per_wavelength):
        # The best plans use a few more wavelengths than first fit, and few of the smallest lines.
        share = min(problem.slots_per_wavelength // line.slots_per_wavelength, _MOST_MULTIPLE)
        described = {
            "slots": line.slots_per_wavelength,
            "adm_price": line.adm_price,
            "wavelength_price": line.wavelength_price,
        }
        wavelengths += [described] * (hint.count_wavelengths() * share * 9 // 8 + 1)
    return {
        "nodes": len(problem.ring.nodes),
        "is_upsr": problem.ring.architecture is Architecture.UPSR,
        "wavelengths": wavelengths,
        "node_peaks": _node_peaks(problem).tolist(),
        "types": np.column_stack([*types[:4], types.number]).tolist(),
        "hint": np.column_stack([types.of_circuit[hint.circuit], *hint[1:4]]).tolist(),
    }


def _node_peaks(problem):
    """The slots that each node must end on its busier side."""
    types, nodes = problem.types, len(problem.ring.nodes)
    leaving, arriving = (
        np.bincount(ends, types.size * types.number, nodes).astype(int)
        for ends in (types.start, types.end)
    )
    if problem.ring.architecture is Architecture.CLOCKWISE:
        return np.maximum(leaving, arriving)
    sides = 1 if problem.ring.architecture is Architecture.UPSR else 2
    return -(-(leaving + arriving) // sides)


def peer_python():
    python, installed = PEER_ENVIRONMENT / "bin/python", PEER_ENVIRONMENT / PEER
    if not installed.exists():
        venv.create(PEER_ENVIRONMENT, with_pip=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", PEER], check=True)
        installed.touch()
    return python
