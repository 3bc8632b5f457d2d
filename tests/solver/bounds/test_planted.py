"""Problems too large for exhaustive search, each made from a plan of full wavelengths."""

import random
from collections import Counter

import pytest

from ringgroom_solver import Architecture, Demand, Objective, Plan, Problem, Ring, Route, Status
from ringgroom_solver.bounds import pattern_bound, quick_bounds
from ringgroom_solver.core import Legs
from tests.support.problems import run_alone


def full_wavelengths(rng, nodes, slots, is_upsr):
    """Legs, as (start, end, wavelength, slot, size), that fill wavelengths with few ADMs."""
    sizes = rng.choice([[1], [1, 1, 2], [1, 3], [2, 3]])
    for wavelength in range(rng.randint(2, 6)):
        sites, slot = rng.sample(range(nodes), rng.randint(2, 5)), 0
        while fitting := [size for size in sizes if -(-slot // size) * size + size <= slots]:
            size = rng.choice(fitting)
            slot = -(-slot // size) * size
            stops = sorted(rng.sample(sites, 2 if is_upsr else rng.randint(2, len(sites))))
            arcs = list(zip(stops, [*stops[1:], stops[0]], strict=True))
            for start, end in arcs[:1] if is_upsr else arcs:
                yield start, end, wavelength, slot, size
            slot += size


def chained(legs, nodes):
    """Join legs end to end, on any wavelengths, while they go less than once round."""
    circuits = []
    for leg in legs:
        start, end, *_, size = leg
        for circuit in circuits:
            origin, last = circuit[0][0], circuit[-1]
            goes_further = (start - origin) % nodes < (end - origin) % nodes
            if (last[1], last[4]) == (start, size) and goes_further:
                circuit.append(leg)
                break
        else:
            circuits.append([leg])
    return circuits


def planted_plan(seed, splitting):
    """A checked plan, of a problem whose limits, if it has any, leave that plan no slack."""
    rng = random.Random(seed)
    architecture = rng.choice(["clockwise", "blsr4", *["upsr"] * (not splitting)])
    nodes, slots = rng.randint(5, 9), rng.choice([3, 4, 7, 12])
    legs = list(full_wavelengths(rng, nodes, slots, architecture == "upsr"))
    rng.shuffle(legs)
    circuits = chained(legs, nodes) if splitting else [[leg] for leg in legs]
    routes = rng.choice([[None], [None, Route.CLOCKWISE]]) if architecture == "blsr4" else [None]
    demands = [
        Demand(f"d{n}", str(one[0][0]), str(one[-1][1]), 1, one[0][4], rng.choice(routes))
        for n, one in enumerate(circuits)
    ]
    rows = Legs.from_rows((n, *leg[:4]) for n, one in enumerate(circuits) for leg in one)
    adms = Counter(rows.adms()[0].tolist())
    limits = rng.choice([None, len(adms)]), rng.choice([None, max(adms.values())])
    ring = Ring([str(node) for node in range(nodes)], Architecture(architecture), *limits)
    objective = Objective.WAVELENGTHS if seed % 4 == 0 else Objective.ADMS
    return Plan(Problem(ring, demands, slots, objective, splitting), rows)


def both_bounds(run):
    quick_bounds(run)
    pattern_bound(run)


@pytest.mark.parametrize("splitting", [False, True])
def test_no_bound_passes_a_planted_plan_and_many_meet_it(splitting):
    met = 0
    for seed in range(60):
        plan = planted_plan(seed, splitting)
        summary = run_alone(both_bounds, plan.problem, work_limit=0.1).summary
        known = plan.adms if plan.problem.objective is Objective.ADMS else plan.wavelengths
        assert summary.status is not Status.INFEASIBLE, seed
        assert summary.lower_bound <= known, seed
        met += summary.lower_bound == known
    assert met >= 20
