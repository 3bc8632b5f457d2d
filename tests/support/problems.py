"""Seeded random problems, and a way to run one method alone."""

import random

from ringgroom_solver import Architecture, Demand, Objective, Options, Problem, Ring, Route
from ringgroom_solver.engine import Incumbent, Run

UNPRICED = (Objective.ADMS, Objective.WAVELENGTHS)


def tiny_problem(
    seed, *, architecture=None, slots=None, objective=None, splitting=None, limits=True
):
    """A problem small enough for exhaustive search. Whatever is not given is drawn at random."""
    rng = random.Random(seed)
    architecture = architecture or rng.choice(list(Architecture))
    slots = slots or rng.choice([1, 2, 2, 3, 4])
    if splitting is None:
        splitting = architecture is not Architecture.UPSR and rng.random() < 0.25
    nodes = list("ABCDEF"[: rng.randint(3, 5 if splitting else 6)])
    ring = Ring(
        nodes,
        architecture,
        max_wavelengths=rng.choice([None, None, 1, 2, 3, 4]) if limits else None,
        max_adms_per_wavelength=rng.choice([None, None, 2, 3, 4]) if limits else None,
    )
    demands, circuits_left = [], rng.randint(2, 4 if splitting else 6)
    while circuits_left:
        count = min(circuits_left, rng.choice([1, 1, 1, 2]))
        size = rng.choice([1, rng.randint(1, slots)])
        route = rng.choice([None, None, None, *Route]) if architecture.is_blsr else None
        demands.append(Demand(f"d{len(demands)}", *rng.sample(nodes, 2), count, size, route))
        circuits_left -= count
    return Problem(ring, demands, slots, objective or rng.choice(UNPRICED), splitting)


def random_problem(
    seed, *, nodes=8, circuits=40, architecture=Architecture.BLSR4, slots=12, sizes=(1,), **fields
):
    """Uniform traffic, one circuit a demand. `fields` may hold those of the ring or the problem."""
    rng = random.Random(seed)
    names = [f"N{number}" for number in range(nodes)]
    limits = {name: fields.pop(name) for name in list(fields) if name.startswith("max_")}
    demands = [
        Demand(f"d{number}", *rng.sample(names, 2), slots=rng.choice(sizes))
        for number in range(circuits)
    ]
    return Problem(Ring(names, architecture, **limits), demands, slots, **fields)


def run_alone(method, problem, *, baseline=None, on_progress=None, **options):
    """The result of one method, with no help from any other."""
    best = Incumbent(problem, baseline, on_progress)
    run = Run(best, Options(**options), lambda: False)
    method(run.stage(method.__name__))
    return best.result(run.stop_reason())
