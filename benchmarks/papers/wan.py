"""The methods for grooming and splitting beside the default. Their papers have no tables."""

import random

from benchmarks.papers.measure import default, optimum, published, uniform_problem
from ringgroom_solver import Architecture
from tests.support.lightpaths import circle_arcs, from_arcs
from tests.support.problems import random_problem

GROOMING_WORK = 1
# The architecture, nodes, circuits and granularity.
GROOMED_RINGS = [
    (Architecture.CLOCKWISE, 16, 200, 2),
    (Architecture.CLOCKWISE, 16, 200, 4),
    (Architecture.CLOCKWISE, 16, 600, 16),
    (Architecture.UPSR, 16, 200, 2),
    (Architecture.UPSR, 16, 300, 12),
    (Architecture.UPSR, 12, 600, 48),
    (Architecture.BLSR4, 16, 300, 12),
    (Architecture.BLSR4, 12, 600, 48),
]


def grooming(quick):
    rows = []
    for architecture, nodes, circuits, slots in GROOMED_RINGS[: 2 if quick else None]:
        problem = random_problem(
            1, nodes=nodes, circuits=circuits, architecture=architecture, slots=slots
        )
        theirs, ours = published("two-phase", problem), default(problem, GROOMING_WORK)
        rows.append(
            {
                "Ring": architecture.value,
                "Nodes": nodes,
                "Circuits": circuits,
                "Granularity": slots,
                "two-phase": theirs.adms,
                "Default": ours.adms,
                "Saved": f"{1 - ours.adms / theirs.adms:.0%}",
            }
        )
    return rows


def splitting(quick):
    families = {
        "8 lightpaths on 6 nodes": (200, lambda seed: _uniform(seed, 8, 6)),
        "40 lightpaths on 16 nodes": (20, lambda seed: _uniform(seed, 40, 16)),
        "3 hidden circles on 8 nodes": (200, _hidden_circles),
    }
    rows = []
    for title, (number, make) in families.items():
        problems = [make(seed) for seed in range(3 if quick else number)]
        best = [optimum(problem).adms for problem in problems]
        row = {"Family": title, "Problems": len(problems)}
        for name in ("cut-first", "split-rounding"):
            adms = [published(name, problem).adms for problem in problems]
            worst = max(found / least for found, least in zip(adms, best, strict=True))
            row |= {f"{name}, in all": f"{sum(adms) / sum(best):.3f}"}
            row |= {f"{name}, worst": f"{worst:.3f}"}
        rows.append(row)
    return rows


def _uniform(seed, lightpaths, nodes):
    return uniform_problem(seed, lightpaths, nodes, allow_splitting=True)


def _hidden_circles(seed):
    return from_arcs(8, circle_arcs(random.Random(seed), 8, 3), allow_splitting=True)
