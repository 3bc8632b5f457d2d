"""Seeded traffic for groomed rings."""

import random
from collections import Counter

from ringgroom_solver import Architecture, Demand, Problem, Ring

MIXED = {1: 60, 3: 30, 12: 10}  # STS-1, STS-3c and STS-12c, by share of circuits
SINGLE = {1: 1}
HUB_SHARE = 0.7

SHAPES = {
    "uniform, 4 slots": {"nodes": 16, "circuits": 120, "slots": 4},
    "uniform, 16 slots": {"nodes": 16, "circuits": 600, "slots": 16},
    "mixed, OC-48": {"nodes": 12, "circuits": 250, "slots": 48, "sizes": MIXED},
    "two hubs, OC-192": {"nodes": 16, "circuits": 900, "slots": 192, "sizes": MIXED, "hubs": 2},
}
ARCHITECTURES = (Architecture.CLOCKWISE, Architecture.UPSR, Architecture.BLSR4)


def groomed_ring(architecture, seed, *, nodes, circuits, slots, sizes=SINGLE, hubs=0, **fields):
    """Random circuits. With hubs, spaced evenly, most circuits run from one to another node."""
    rng = random.Random(seed)
    names = [f"N{number}" for number in range(nodes)]
    hub_names = [names[number * nodes // hubs] for number in range(hubs)]
    others = [name for name in names if name not in hub_names]
    counts = Counter()
    for size in rng.choices(list(sizes), list(sizes.values()), k=circuits):
        if hubs and rng.random() < HUB_SHARE:
            counts[rng.choice(hub_names), rng.choice(others), size] += 1
        else:
            counts[*rng.sample(names, 2), size] += 1
    demands = [
        Demand(f"d{number}", source, target, count, size)
        for number, ((source, target, size), count) in enumerate(counts.items())
    ]
    return Problem(Ring(names, architecture), demands, slots, **fields)
