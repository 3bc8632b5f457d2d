"""Seeded traffic for groomed rings."""

import random
from collections import Counter
from dataclasses import replace

from ringgroom_solver import Architecture, Demand, Line, Problem, Ring

MIXED = {1: 60, 3: 30, 12: 10}  # STS-1, STS-3c and STS-12c, by share of circuits
SINGLE = {1: 1}
HUB_SHARE = 0.7
LINES = [  # invented prices: four times the rate for two and a half times the price
    Line(name, slots, adm_price=price, wavelength_price=5)
    for name, slots, price in [("OC-12", 12, 10), ("OC-48", 48, 25), ("OC-192", 192, 63)]
]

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


def metro_ring(architecture, seed, nodes):
    """An OC-48 ring with one hub. A BLSR's wavelength carries more, so it gets more traffic."""
    circuits = nodes * (15 if architecture is Architecture.UPSR else 30)
    shape = {"nodes": nodes, "circuits": circuits, "slots": 48, "sizes": MIXED, "hubs": 1}
    return groomed_ring(architecture, seed, **shape)


def priced_ring(architecture, seed, nodes):
    """The same, with a choice of three lines."""
    problem = metro_ring(architecture, seed, nodes)
    return replace(problem, lines=LINES, slots_per_wavelength=192, objective="cost")
