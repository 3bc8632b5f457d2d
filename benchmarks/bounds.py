"""Each family of bounds on groomed rings beside the default method's plan, and time to proof.

Run as `python -m benchmarks.bounds [--quick]`.
"""

import argparse
import itertools
import math
import time
from statistics import median

from benchmarks.grooming.traffic import ARCHITECTURES, MIXED, SHAPES, groomed_ring
from ringgroom_solver import Architecture, Options, Status, search, solve, warm_up
from ringgroom_solver.bounds import PatternTree, pattern_bound, quick_bounds
from ringgroom_solver.bounds.hops import adms_for_hops
from ringgroom_solver.bounds.quick import QuickBounds
from ringgroom_solver.engine import Incumbent, Run
from ringgroom_solver.exact import fill_wavelengths

LARGE_SHAPES = {
    f"{nodes} nodes, {circuits:,} circuits, OC-192": {
        "nodes": nodes,
        "circuits": circuits,
        "slots": 192,
        "sizes": MIXED,
    }
    for nodes, circuits in [(24, 1_500), (32, 2_000), (32, 20_000), (64, 20_000), (64, 200_000)]
}
METRO_RINGS = (Architecture.UPSR, 48), (Architecture.BLSR2, 24), (Architecture.BLSR4, 48)


class TimedIncumbent(Incumbent):
    """Notes the CPU time at which the bound last rose."""

    risen = 0.0

    def offer_bound(self, bound, method):
        if bound > self.bound:
            self.risen = time.process_time()
        super().offer_bound(bound, method)


def bound_alone(method, problem, seconds):
    """The method's bound, and the CPU seconds that it took to reach it."""
    best, started = TimedIncumbent(problem, None, None), time.process_time()
    method(Run(best, Options(time_limit=seconds), lambda: False))
    return best.bound, best.risen - started


def tree_bound(run):
    def fill(run, sites, slots):
        return fill_wavelengths(run, sites, slots, search.complete)

    PatternTree(run, fill).work(run)


def row(name, problem, seconds):
    plan = solve(problem, Options(time_limit=seconds, cores=1)).summary.adms
    tree, _ = bound_alone(tree_bound, problem, seconds)
    quick, quick_seconds = bound_alone(quick_bounds, problem, seconds)
    hops = adms_for_hops(QuickBounds(problem))
    lp, lp_seconds = bound_alone(pattern_bound, problem, seconds)
    ring = problem.ring.architecture.value + ", splitting" * problem.allow_splitting
    return (
        f"| {name} | {ring} | {quick} | {1000 * quick_seconds:.1f} | {hops} | {lp} "
        f"| {lp_seconds:.2f} | {tree or ''} | {plan} | {1 - max(quick, lp, tree) / plan:.0%} |"
    )


def proof_row(nodes, seconds):
    """Rings with one or two hubs and SONET sizes, of each architecture that carriers run."""
    times, gaps = [], []
    for (architecture, slots), hubs in itertools.product(METRO_RINGS, (1, 2)):
        shape = {"nodes": nodes, "circuits": 20 * nodes, "slots": slots, "sizes": MIXED}
        problem = groomed_ring(architecture, seed=nodes, hubs=hubs, **shape)
        summary = solve(problem, Options(time_limit=seconds, cores=2)).summary
        times.append(summary.solve_time if summary.status is Status.OPTIMAL else math.inf)
        gaps.append(summary.adms - summary.lower_bound)
    proved, quick = (sum(taken < limit for taken in times) for limit in (math.inf, 1))
    middle = f"{median(times):.2f}" if median(times) < math.inf else f"over {seconds:g}"
    return f"| {nodes} | {proved} of {len(times)} | {quick} | {middle} | {max(gaps)} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="only small rings, for half a second")
    quick = parser.parse_args().quick
    warm_up()
    print("| Traffic | Ring | Quick | ms | Hop | LP | Reached in (s) | Tree | Plan | Gap |")
    print("|---|---|--:|--:|--:|--:|--:|--:|--:|--:|")
    for name, shape in (SHAPES if quick else SHAPES | LARGE_SHAPES).items():
        for splitting, architecture in itertools.product((False, True), ARCHITECTURES):
            if splitting and (name in LARGE_SHAPES or architecture is Architecture.UPSR):
                continue
            problem = groomed_ring(architecture, seed=1, allow_splitting=splitting, **shape)
            print(row(name, problem, 0.5 if quick else 5.0), flush=True)
    print("\n| Nodes | Proved | Within 1 s | Median s | Worst gap in ADMs |\n|--:|--:|--:|--:|--:|")
    for nodes in (6,) if quick else (6, 8, 10, 12):
        print(proof_row(nodes, 0.5 if quick else 10.0), flush=True)


if __name__ == "__main__":
    main()
