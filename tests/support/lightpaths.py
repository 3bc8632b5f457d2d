"""Problems of the kind that the papers study, and a way to run one paper's method alone."""

import itertools
import random

from ringgroom_solver import Architecture, Demand, Objective, Problem, Ring
from ringgroom_solver.planning.algorithms import find_algorithm, load
from tests.support.problems import run_alone


def from_arcs(nodes, arcs, *, max_wavelengths=None, **fields):
    """A circuit clockwise along each arc, on a ring of nodes numbered from 0."""
    ring = Ring([str(node) for node in range(nodes)], Architecture.CLOCKWISE, max_wavelengths)
    demands = [Demand(f"d{n}", str(start), str(end)) for n, (start, end) in enumerate(arcs)]
    return Problem(ring, demands, **fields)


def random_arcs(rng, nodes, number):
    return [rng.sample(range(nodes), 2) for _ in range(number)]


def circle_arcs(rng, nodes, circles, most_arcs=5):
    """The arcs of random circles, shuffled. They need one ADM each, and a wavelength a circle."""
    arcs = []
    for _ in range(circles):
        stops = sorted(rng.sample(range(nodes), rng.randint(3, min(nodes, most_arcs))))
        arcs += itertools.pairwise([*stops, stops[0]])
    return rng.sample(arcs, len(arcs))


def dense_problem(seed, nodes, density):
    """Lee and Chung's G(n, d): that share of the ordered pairs, for the fewest wavelengths."""
    pairs = list(itertools.permutations(range(nodes), 2))
    arcs = random.Random(seed).sample(pairs, round(density * len(pairs)))
    return from_arcs(nodes, arcs, objective=Objective.WAVELENGTHS)


def run_named(name, problem, **options):
    """The summary of one published method, with no bound but its own."""
    method = load(find_algorithm(name, problem, None))
    return run_alone(method, problem, algorithm=name, **options).summary
