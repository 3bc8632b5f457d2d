"""Liu, Li, Wan and Frieder's Table I: ADMs saved on 16 nodes."""

import random

from benchmarks.papers.measure import mean, optimum, published, uniform_problem

PAPER_TOTALS = {"assign-first": 4950, "iterative-matching": 6184, "iterative-merging": 6922}
PAPER_PROBLEMS = 200
OTHERS = [
    "weighted-iterative-matching",
    "euler-decomposition",
    "randomized-rounding",
    "closed-segment-first",
    "least-interference",
]


def table_1(quick):
    """The paper states 16 to 256 lightpaths, but its savings are those of about 16 to 128."""
    columns = {"Paper": {name: total / PAPER_PROBLEMS for name, total in PAPER_TOTALS.items()}}
    for most in (256, 128):
        columns[f"Ours, 16 to {most} lightpaths"] = _savings(most, 3 if quick else 60)
    return [
        {"Method": name, **{title: _cell(column, name) for title, column in columns.items()}}
        for name in [*PAPER_TOTALS, *OTHERS, "default"]
    ]


def _savings(most, number):
    rng = random.Random(most)
    problems = [uniform_problem(seed, rng.randint(16, most)) for seed in range(number)]
    savings = {
        name: mean(published(name, problem) for problem in problems).shared
        for name in [*PAPER_TOTALS, *OTHERS]
    }
    return {**savings, "default": mean(map(optimum, problems)).shared}


def _cell(savings, name):
    if name not in savings:
        return ""
    return f"{savings[name]:.1f} ({savings[name] / savings['iterative-merging']:.2f})"
