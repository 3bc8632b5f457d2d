"""The time to order a migration, and its outages beside the fewest possible.

python -m benchmarks.migration [--quick]
"""

import argparse
import itertools
import random
import time
from collections import Counter

import networkx as nx
import numpy as np

from ringgroom_solver import Architecture, Baseline, Demand, Plan, Problem, Ring, StepKind
from ringgroom_solver.core import Legs
from ringgroom_solver.migration import plan_migration
from ringgroom_solver.migration.blocking import blocking_pairs
from tests.support.problems import random_problem


def pack(problem, order):
    """First fit in the given order."""
    circuits, slots = problem.circuits, problem.slots_per_wavelength
    spans = problem.ring.held_masks(circuits.start, circuits.end)
    busy, rows = np.zeros(slots, np.uint64), []
    for circuit in order:
        size = circuits.size[circuit]
        if busy[-slots:].any():
            busy = np.append(busy, np.zeros(slots, np.uint64))
        cell = (busy & spans[circuit]).reshape(-1, size).any(axis=1).argmin() * size
        busy[cell : cell + size] |= spans[circuit]
        rows.append((circuit, circuits.start[circuit], circuits.end[circuit], *divmod(cell, slots)))
    return Plan(problem, Legs.from_rows(rows))


def timings(sizes):
    print("| Ring | Circuits | Moves | Through spares | Temporary ADMs | CPU ms |")
    print("|---|--:|--:|--:|--:|--:|")
    for circuits, architecture in itertools.product(sizes, (Architecture.BLSR4, Architecture.UPSR)):
        problem = random_problem(
            1,
            nodes=32,
            circuits=circuits,
            architecture=architecture,
            slots=192,
            sizes=(1, 1, 3, 12),
        )
        order = list(range(circuits))
        baseline = Baseline.from_plan(problem, pack(problem, order))
        for shuffled in (20, circuits):
            tail = random.Random(1).sample(order[-shuffled:], shuffled)
            plan = pack(problem, order[:-shuffled] + tail)
            started = time.process_time()
            migration = plan_migration(baseline, plan)
            elapsed = time.process_time() - started
            kinds = Counter(step.kind for step in migration.steps)
            print(
                f"| {architecture.name} | {circuits:,} | {kinds[StepKind.ROLL]:,} "
                f"| {kinds[StepKind.ROLL_TO_SPARE]:,} | {len(migration.temporary_adms):,} "
                f"| {elapsed * 1000:.1f} |"
            )


def full_ring(rng, wavelengths=6):
    """Two plans of a UPSR that has no spare slot."""
    fills = [rng.choice([[4], [2, 2], [2, 1, 1], [1, 1, 1, 1]]) for _ in range(wavelengths)]
    sizes = list(itertools.chain(*fills))
    demands = [Demand(f"d{index}", "A", "B", slots=size) for index, size in enumerate(sizes)]
    problem = Problem(Ring("AB", Architecture.UPSR, max_wavelengths=wavelengths), demands, 4)

    def plan():
        left = rng.sample(range(len(sizes)), len(sizes))
        order = []
        for size in itertools.chain(*rng.sample(fills, wavelengths)):
            order.append(next(circuit for circuit in left if sizes[circuit] == size))
            left.remove(order[-1])
        return pack(problem, order)

    return Baseline.from_plan(problem, plan()), plan()


def fewest_outages(baseline, plan):
    """By trying every set of circuits, smallest first."""
    moved = baseline.moved(plan.legs)
    old, new = (side.select(moved[side.circuit]) for side in (baseline.legs, plan.legs))
    waits = nx.DiGraph(zip(*blocking_pairs(plan.problem, old, new), strict=True))
    return next(
        count
        for count in itertools.count()
        for down in itertools.combinations(waits, count)
        if nx.is_directed_acyclic_graph(nx.restricted_view(waits, down, ()))
    )


def outages(rings):
    ours, fewest = [], []
    for seed in range(rings):
        baseline, plan = full_ring(random.Random(seed))
        steps = plan_migration(baseline, plan).steps
        ours.append(sum(step.kind is StepKind.OUTAGE for step in steps))
        fewest.append(fewest_outages(baseline, plan))
    matched = sum(np.equal(ours, fewest))
    print("| Full rings | Outages | Fewest possible | Rings with the fewest |\n|--:|--:|--:|--:|")
    print(f"| {rings} | {sum(ours)} | {sum(fewest)} | {matched} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    quick = parser.parse_args().quick
    timings([300, 2000 if quick else 20_000])
    print()
    outages(20 if quick else 200)


if __name__ == "__main__":
    main()
