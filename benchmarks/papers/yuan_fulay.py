"""Yuan and Fulay's Tables II and III: ADMs shared on 16 nodes."""

import functools
from statistics import fmean

from benchmarks.papers.measure import alone, at_least, mean, optimum, published, uniform_problem
from ringgroom_solver.published.pairwise_ilp import PairwiseModel
from ringgroom_solver.published.segments import Segments

HEURISTICS = {"Merging": "iterative-merging", "Least interference": "least-interference"}
# By lightpaths: the optimum (Table II) or the LP's bound (Table III), then the two heuristics.
PAPER_2 = {
    40: (16.96, 16.24, 16.88),
    50: (24.23, 23.14, 24.02),
    60: (31.67, 30.12, 31.46),
    70: (36.62, 34.88, 36.36),
    80: (44.77, 42.18, 44.37),
}
PAPER_3 = {
    50: (24.46, 22.73, 23.64),
    75: (43.26, 39.79, 41.64),
    100: (62.15, 57.16, 59.47),
    125: (82.70, 76.01, 79.04),
    150: (102.9, 95.38, 98.54),
}


def table_2(quick):
    rows = []
    for size, paper in PAPER_2.items():
        number = 2 if quick else 100
        exact = mean(_outcomes("pairwise-ilp", size, number)).shared
        rows.append(
            {
                "Lightpaths": size,
                "Optimum": f"{paper[0]:.2f} / {exact:.2f}",
                "Default": f"{mean(_outcomes('', size, number)).shared:.2f}",
                **_shares(paper, exact, size, number),
            }
        )
    return rows


def table_3(quick):
    rows = []
    for size, paper in PAPER_3.items():
        number = 1 if quick else 30
        bound = fmean(_lp_bound(uniform_problem(seed, size)) for seed in range(number))
        best = mean(_outcomes("", size, number)).shared
        heuristic = mean(_outcomes("least-interference", size, number)).shared
        rows.append(
            {
                "Lightpaths": size,
                "LP bound": f"{paper[0]:.2f} / {bound:.2f}",
                **_shares(paper, bound, size, number),
                "Optimum (default)": f"{best:.2f} ({best / bound:.1%})",
                "Least interference, of the optimum": f"{heuristic / best:.1%}",
            }
        )
    return rows


def speed(quick):
    rows = []
    for size, number in [(80, 2)] if quick else [(40, 100), (80, 100), (150, 10), (256, 2)]:
        ilp, ours = (mean(_outcomes(name, size, number)) for name in ("pairwise-ilp", ""))
        rows.append(
            {
                "Lightpaths": size,
                "Problems": number,
                "pairwise-ilp proves": round(ilp.is_proved * number),
                "pairwise-ilp, s": f"{at_least(ilp)}{ilp.seconds:.3f}",
                "Default, s": f"{ours.seconds:.3f}",
                "Ratio": f"{at_least(ilp)}{ilp.seconds / ours.seconds:.1f}",
            }
        )
    return rows


def _outcomes(name, size, number):
    return [_outcome(name, size, seed) for seed in range(number)]


@functools.cache
def _outcome(name, size, seed):
    problem = uniform_problem(seed, size)
    return published(name, problem, work=10) if name else optimum(problem)


def _shares(paper, whole, size, number):
    return {
        title: f"{theirs / paper[0]:.1%} / {mean(_outcomes(name, size, number)).shared / whole:.1%}"
        for (title, name), theirs in zip(HEURISTICS.items(), paper[1:], strict=True)
    }


def _lp_bound(problem):
    model, values = PairwiseModel(Segments.of_lightpaths(problem)), []
    alone(lambda run: values.append(model.relax(run).getObjectiveValue()), problem)
    return 2 * len(problem.demands) - model.unmerged_adms - values[0]
