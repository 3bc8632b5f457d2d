"""One circuit a wavelength: the time to the proof, beside the same model as a plain HiGHS MIP.

python -m benchmarks.lightpaths [--quick]
"""

import argparse
import math
import time
from functools import partial
from statistics import median

import numpy as np

from ringgroom_solver import Architecture, Objective, Options, Status, solve, warm_up
from ringgroom_solver.exact.lap_model import LapModel
from ringgroom_solver.programs import Outcome
from tests.support.lightpaths import dense_problem
from tests.support.problems import random_problem

SECONDS = 20


def uniform(nodes, circuits, architecture=Architecture.CLOCKWISE, **fields):
    return partial(
        random_problem, nodes=nodes, circuits=circuits, architecture=architecture, slots=1, **fields
    )


def dense(nodes, density):
    return lambda seed: dense_problem(seed, nodes, density)


QUICK_CLASSES = {
    "16 nodes, 40 lightpaths": uniform(16, 40),
    "16 nodes, 256 lightpaths": uniform(16, 256),
    "fewest wavelengths, G(25, 0.5)": dense(25, 0.5),
    "fewest wavelengths, G(25, 0.9)": dense(25, 0.9),
    "splitting, 16 nodes, 150 lightpaths": uniform(16, 150, allow_splitting=True),
    "free routing, 16 nodes, 40 lightpaths": uniform(16, 40, Architecture.BLSR4),
}
CLASSES = QUICK_CLASSES | {
    "free routing, 16 nodes, 150 lightpaths": uniform(16, 150, Architecture.BLSR4),
    "16 nodes, 100,000 lightpaths": uniform(16, 100_000),
    "32 nodes, 1,000 lightpaths": uniform(32, 1000),
    "64 nodes, 4,000 lightpaths": uniform(64, 4000),
}


def ours(problem):
    """The seconds from the call to the proof, and the optimum."""
    proved_at = [math.inf]

    def note(result):
        if result.summary.status is Status.OPTIMAL:
            proved_at.append(time.perf_counter())

    started = time.perf_counter()
    summary = solve(problem, Options(time_limit=SECONDS), on_progress=note).summary
    measure = summary.adms if problem.objective is Objective.ADMS else summary.wavelengths
    return min(proved_at) - started, measure


def plain_mip(problem):
    """The same for HiGHS with its own settings, which does not have to make or check a plan."""
    started = time.perf_counter()
    everything = np.arange(len(problem.circuits.size))
    program = LapModel(problem, everything, splits=problem.allow_splitting).program
    mip = program.load(program.costs[problem.objective], {})
    columns = np.arange(len(program.upper), dtype=np.int32)
    mip.changeColsIntegrality(len(columns), columns, np.ones(len(columns), np.uint8))
    mip.setOptionValue("time_limit", SECONDS)
    mip.run()
    if mip.getModelStatus() != Outcome.kOptimal:
        return math.inf, None
    return time.perf_counter() - started, round(mip.getObjectiveValue())


def compare(problem):
    (seconds, optimum), (peer_seconds, peer_optimum) = ours(problem), plain_mip(problem)
    if max(seconds, peer_seconds) < math.inf and optimum != peer_optimum:
        raise AssertionError(f"two proofs disagree: {optimum} and {peer_optimum}")
    return seconds, peer_seconds


def cells(seconds):
    figures = median(seconds), max(seconds)
    return [f"{1000 * one:,.0f}" if one < math.inf else f"over {SECONDS} s" for one in figures]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    classes, seeds = (QUICK_CLASSES, 1) if parser.parse_args().quick else (CLASSES, 5)
    warm_up()
    print("| Class | Median ms | Worst ms | Plain MIP, median ms | Plain MIP, worst ms |")
    print("|---|--:|--:|--:|--:|")
    for name, generate in classes.items():
        own, peer = zip(*(compare(generate(seed)) for seed in range(seeds)), strict=True)
        print("|", " | ".join([name, *cells(own), *cells(peer)]), "|", flush=True)
