"""Each contender on an aged ring, in a process of its own."""

import json
import multiprocessing
import subprocess
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from benchmarks.grooming.contenders import CORES, Outcome, peer_python
from benchmarks.peak import peak_mib
from ringgroom_solver import Architecture, Options, consolidate, solve, warm_up
from tests.support.aged import aged_ring


def alone(function, *arguments):
    """In a process of its own, so that its peak memory is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(function, *arguments).result()


def budgeted(ring, moves, seconds):
    baseline, history = aged_ring(1, **ring, max_moves=moves), []
    warm_up()
    began = time.monotonic()

    def note(result):
        history.append((time.monotonic() - began, result.summary.adms, result.summary.lower_bound))

    options = Options(time_limit=seconds, seed=1, cores=CORES)
    note(solve(baseline.problem, options, baseline=baseline, on_progress=note))
    return Outcome(history, peak_mib())


def programme(ring, seconds):
    baseline = aged_ring(1, **ring)
    warm_up()
    began, options = time.monotonic(), Options(time_limit=seconds, seed=1, cores=CORES)
    windows = consolidate(baseline.problem, baseline, ring["circuits"] // 10, options)
    return time.monotonic() - began, [one.summary.adms for one in windows], peak_mib()


def cp_sat(ring, moves, seconds):
    baseline = aged_ring(1, **ring)
    problem, legs, types = baseline.problem, baseline.legs, baseline.problem.types
    places = np.column_stack([types.of_circuit[legs.circuit], *legs[1:4]])
    case = {
        "nodes": ring["nodes"],
        "slots": ring["slots"],
        "is_upsr": problem.ring.architecture is Architecture.UPSR,
        "wavelengths": int(legs.wavelength.max()) + 2,
        "types": np.column_stack([*types[:4], types.number]).tolist(),
        "in_service": np.column_stack(np.unique(places, axis=0, return_counts=True)).tolist(),
        "moves": moves,
        "seconds": seconds,
        "cores": CORES,
    }
    command = [peer_python(), "-m", "benchmarks.in_service.cp_sat"]
    peer = Outcome(
        **json.loads(subprocess.check_output(command, input=json.dumps(case), text=True))
    )
    # With no answer in time, the ring stays as it is.
    return peer._replace(history=peer.history or [(seconds, len(baseline.installed_adms), 0)])
