"""Rings that grew order by order and then lost half their circuits."""

import random
from dataclasses import replace

from ringgroom_solver import Baseline, Demand, Plan, Problem, Ring
from ringgroom_solver.search import first_fit


def aged_ring(seed, *, nodes=6, circuits=60, architecture="blsr4", slots=24, **limits):
    """A baseline with so many live circuits, to two hubs for the most part."""
    rng = random.Random(seed)
    names = [f"N{number}" for number in range(nodes)]
    orders = []
    for number in range(2 * circuits):
        source = rng.choice(names[:: nodes // 2] if rng.random() < 0.6 else names)
        target = rng.choice([name for name in names if name != source])
        size = rng.choices([1, 3, 12], [14, 5, 1])[0]
        orders.append(Demand(f"c{number}", source, target, slots=size))
    grown = Problem(Ring(names, architecture), orders, slots)
    live = rng.sample(list(Plan(grown, first_fit(grown)).assignments()), circuits)
    ids = {one.demand_id for one in live}
    problem = replace(grown, demands=[one for one in orders if one.id in ids])
    return Baseline.from_assignments(problem, live, **limits)
