"""This checkout beside another, on start-up and on problems that use no newer feature.

git worktree add ../released REVISION
python -m benchmarks.releases ../released [--warm-only]
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.targets import Figure, print_figures

HERE = Path(__file__).parents[1]
NODES = "Central,Harbour,Airport,Eastfield,University,Riverside,Westgate,Old Mill"
EXAMPLE = [
    *("-m", "ringgroom_service", "solve", "examples/metro-ring.csv", "--nodes", NODES),
    *("--architecture", "blsr2", "--line-rate", "OC-48", "--time-limit", "1"),
]
TINY = """
from ringgroom_solver import Demand, Problem, Ring, solve
demands = [Demand(ends, *ends) for ends in ("AB", "AC", "BD", "CD", "AD")]
assert solve(Problem(Ring("ABCD", "upsr"), demands, 2)).summary.gap == 0
"""
STEADY = """
import json, time
from benchmarks.grooming.traffic import ARCHITECTURES, MIXED, SHAPES, groomed_ring
from ringgroom_solver import Options, solve, warm_up

def least_seconds(problem, options):
    def once():
        started = time.process_time()
        solve(problem, options)
        return time.process_time() - started
    return min(once() for _ in range(5))

warm_up()
rings = [groomed_ring(one, 1, **shape) for one in ARCHITECTURES for shape in SHAPES.values()]
small = {"nodes": 4, "circuits": 12, "slots": 12, "sizes": MIXED}
small = [groomed_ring(one, seed, **small) for one in ARCHITECTURES for seed in range(5)]
print(json.dumps({
    "CPU time to a first plan": sum(least_seconds(one, Options(time_limit=0)) for one in rings),
    "CPU time to prove 15 small rings": sum(least_seconds(one, Options()) for one in small),
    "ADMs after 0.5 s": sum(solve(one, Options(time_limit=0.5)).summary.adms for one in rings),
}))
"""


def run(checkout, arguments, cache=None):
    """The seconds that Python takes in a checkout, and what it prints."""
    folders = (checkout / one for one in ("proto", "solver", "adapters", "service", "."))
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, folders))}
    if cache is not None:
        environment["NUMBA_CACHE_DIR"] = cache
    started, command = time.monotonic(), [sys.executable, *arguments]
    done = subprocess.run(command, cwd=checkout, env=environment, capture_output=True, check=True)
    return time.monotonic() - started, done.stdout


def cold(checkout, arguments):
    with tempfile.TemporaryDirectory() as cache:
        return run(checkout, arguments, cache)[0]


def compared(name, ours, theirs, at_most):
    return Figure(f"{name}: {ours:.3g} against {theirs:.3g}", 100 * ours / theirs, "%", at_most)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=lambda text: Path(text).resolve())
    parser.add_argument("--warm-only", action="store_true", help="skip the empty caches")
    arguments = parser.parse_args()
    checkouts = HERE, arguments.other
    ours, theirs = (json.loads(run(one, ["-c", STEADY])[1]) for one in checkouts)
    figures = [compared(name, ours[name], theirs[name], 105) for name in ours]
    times = [[run(one, ["-c", TINY])[0] for one in checkouts] for _ in range(7)]
    medians = map(statistics.median, zip(*times, strict=True))
    figures.append(compared("Seconds for a tiny solve, full cache", *medians, 50))
    if not arguments.warm_only:
        for name, command in ("a tiny solve", ["-c", TINY]), ("the README's example", EXAMPLE):
            seconds = (cold(one, command) for one in checkouts)
            figures.append(compared(f"Seconds for {name}, empty cache", *seconds, 25))
    return print_figures(figures)


if __name__ == "__main__":
    sys.exit(main())
