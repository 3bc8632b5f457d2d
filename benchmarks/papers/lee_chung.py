"""Lee and Chung's Tables 2 and 3: the fewest wavelengths for G(nodes, density)."""

import functools
from statistics import fmean
from typing import NamedTuple

import numpy as np

from benchmarks.papers.measure import Outcome, alone, at_least, mean, optimum, published
from ringgroom_solver.published.arcs import lightpath_masks, span_loads, whole_legs
from ringgroom_solver.published.branch_and_price import Master, search_tree
from ringgroom_solver.published.colouring import first_fit
from tests.support.lightpaths import dense_problem

DSATUR_WORK = 1

# Columns, branches, load, LP, optimum, longest first; then the seconds of branch and price and of
# DSATUR, and DSATUR's wavelengths.
PAPER = {
    (5, 0.3): (0.8, 0.0, 4.0, 4.2, 4.2, 4.2, 0.01, 0.00, 4.2),
    (5, 0.5): (1.4, 0.0, 6.2, 6.2, 6.2, 6.2, 0.01, 0.00, 6.2),
    (5, 0.7): (5.6, 0.0, 8.2, 8.2, 8.2, 8.2, 0.03, 0.00, 8.2),
    (5, 0.9): (10.8, 0.0, 9.6, 9.6, 9.6, 9.6, 0.05, 0.00, 9.6),
    (10, 0.3): (8.8, 0.6, 17.2, 17.6, 17.6, 18.2, 0.06, 0.00, 17.6),
    (10, 0.5): (34.2, 0.4, 25.4, 26.2, 26.2, 27.8, 0.35, 0.04, 26.2),
    (10, 0.7): (77.6, 0.4, 33.2, 33.6, 33.6, 37.2, 1.02, 0.16, 33.6),
    (10, 0.9): (127.6, 0.0, 41.8, 41.8, 41.8, 47.2, 2.33, 0.66, 41.8),
    (15, 0.3): (57.6, 3.6, 36.2, 36.8, 36.8, 39.4, 0.72, 0.14, 36.8),
    (15, 0.5): (145.8, 1.8, 56.6, 58.2, 58.2, 63.2, 3.54, 1.60, 58.2),
    (15, 0.7): (269.4, 4.8, 77.6, 78.4, 78.4, 86.4, 10.95, 14.60, 78.4),
    (15, 0.9): (418.2, 3.4, 96.6, 96.6, 97.0, 100.2, 28.87, 77.02, 97.0),
    (20, 0.3): (166.4, 8.0, 60.8, 61.6, 61.8, 67.4, 4.59, 19.16, 61.8),
    (20, 0.5): (324.0, 4.8, 102.0, 103.2, 103.4, 111.2, 18.81, 44.44, 103.4),
    (20, 0.7): (593.8, 4.6, 139.0, 140.8, 141.2, 155.0, 75.84, 1560.00, 141.2),
    (20, 0.9): (962.8, 12.0, 175.0, 176.2, 176.2, 197.8, 226.59, 1358.50, 176.6),
    (25, 0.3): (293.2, 1.8, 97.0, 99.5, 100.0, 108.4, 16.03, 74.26, 100.0),
    (25, 0.5): (613.6, 16.6, 160.0, 160.7, 161.0, 174.6, 86.70, 3600.00, 161.4),
    (25, 0.7): (993.4, 19.2, 218.8, 220.8, 220.8, 243.4, 336.94, 3600.00, 221.0),
    (25, 0.9): (1798.0, 15.4, 274.0, 276.6, 276.6, 310.0, 1382.18, 3600.00, 277.2),
}


class CountingMaster(Master):
    """Notes the LP's value on each branch."""

    def __init__(self, problem):
        super().__init__(problem)
        self.values = []

    def solve(self, run, branch):
        taken = super().solve(run, branch)
        self.values.append(self.program.getObjectiveValue())
        return taken


class Class(NamedTuple):
    """Five problems of one size and density."""

    problems: list
    masters: list[CountingMaster]
    priced: Outcome
    default: Outcome


@functools.cache
def _solved(nodes, density):
    problems, masters = [dense_problem(seed, nodes, density) for seed in range(5)], []

    def branch_and_price(run):
        masters.append(CountingMaster(run.problem))
        search_tree(run, masters[-1])

    priced = mean(alone(branch_and_price, problem) for problem in problems)
    if priced.is_proved < 1:
        raise RuntimeError("branch and price did not prove its plan")
    return Class(problems, masters, priced, mean(map(optimum, problems)))


def _classes(quick):
    for (nodes, density), paper in PAPER.items():
        if nodes <= 10 or not quick:
            yield {"Class": f"G({nodes}, {density})"}, paper, _solved(nodes, density)


def _first_fit(order, problems):
    return mean(published(f"first-fit-{order}", problem) for problem in problems).wavelengths


def _first_fit_unsorted(problem):
    """The demands of a G(n, d) come in random order."""
    masks = lightpath_masks(problem)
    return first_fit(masks, np.arange(len(masks))).max() + 1


def table_2(quick):
    rows = []
    for row, paper, (problems, masters, priced, default) in _classes(quick):
        ours = {
            "Columns": fmean(len(master.sets) - master.first_fit.max() - 1 for master in masters),
            "Branches": fmean(len(master.values) - 1 for master in masters),
            "Load": fmean(span_loads(whole_legs(p), len(p.ring.nodes)).max() for p in problems),
            "LP": fmean(master.values[0] for master in masters),
            "Optimum": priced.wavelengths,
            "Longest first": _first_fit("longest", problems),
        }
        for (title, value), theirs in zip(ours.items(), paper, strict=False):
            row[title] = f"{theirs:.1f} / {value:.1f}"
        row["Any order"] = f"{fmean(map(_first_fit_unsorted, problems)):.1f}"
        row["Shortest first"] = f"{_first_fit('shortest', problems):.1f}"
        row["By degree"] = f"{_first_fit('degree', problems):.1f}"
        rows.append({**row, "Default": f"{default.wavelengths:.1f}"})
    return rows


def table_3(quick):
    rows = []
    for row, paper, (problems, _, priced, default) in _classes(quick):
        dsatur = mean(published("dsatur", problem, DSATUR_WORK) for problem in problems)
        excess = paper[8] - paper[4], dsatur.wavelengths - priced.wavelengths
        row |= {
            "branch-and-price, s": f"{paper[6]:.2f} / {priced.seconds:.3f}",
            "dsatur, s": f"{paper[7]:.2f} / {at_least(dsatur)}{dsatur.seconds:.3f}",
            "dsatur proves": round(dsatur.is_proved * len(problems)),
            "dsatur over the optimum": "{:.1f} / {:.1f}".format(*excess),
            "Default, s": f"{default.seconds:.3f}",
            "branch-and-price ÷ default": f"{priced.seconds / default.seconds:.1f}",
            "dsatur ÷ default": f"{at_least(dsatur)}{dsatur.seconds / default.seconds:.1f}",
        }
        rows.append(row)
    return rows
