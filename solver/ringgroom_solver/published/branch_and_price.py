"""Branch and price (Lee and Chung, section 3).

Cover the lightpaths with the fewest independent sets. The LP starts from first fit's sets, and
pricing adds those that its duals value above 1. Where the LP is fractional, take two lightpaths
that are nearest neighbours, and either collapse them into one or add an edge between them.

The paper adds only the heaviest set of each pricing round; here each round adds every improving
candidate, and each LP is rounded for a plan.
"""

import heapq
from itertools import count
from typing import NamedTuple

import numpy as np

from ringgroom_solver.core import Flags, Floats, Ints
from ringgroom_solver.engine import Run
from ringgroom_solver.model import Problem
from ringgroom_solver.programs import highs
from ringgroom_solver.published.arc_graph import ArcGraph
from ringgroom_solver.published.arcs import lightpath_masks
from ringgroom_solver.published.colouring import longest_first
from ringgroom_solver.published.programs import TOLERANCE, solution
from ringgroom_solver.published.reporting import (
    may_spend,
    offer_colouring,
    report_least_wavelengths,
)

_WORK_PER_VERTEX = 1e-5
_NUDGE = 1e-11  # makes the priced sets maximal
_LEAST_GAIN = 1e-8  # times the most wavelengths, this is within what `round_up` allows for


class Branch(NamedTuple):
    """A node of the search tree."""

    graph: ArcGraph
    bound: int = 0
    apart: tuple[tuple[int, int], ...] = ()  # the pairs of lightpaths that were given an edge

    @classmethod
    def root(cls, problem: Problem) -> "Branch":
        start, nodes = problem.circuits.start, len(problem.ring.nodes)
        index = np.arange(len(start))
        return cls(ArcGraph(start, (problem.circuits.end - start) % nodes, index, index, nodes))


class Master:
    """The covering LP. It keeps every set, and turns off those that a branch forbids."""

    def __init__(self, problem: Problem) -> None:
        self.masks = lightpath_masks(problem)
        size, none = len(self.masks), np.zeros(0, np.int64)
        self.sets: Flags = np.zeros((0, size), np.bool_)
        limits = np.ones(size), np.full(size, highs.INFINITY)
        self.program = highs.new_program(none, 0, (none, none, none), *limits)
        self.program.setOptionValue("presolve", "off")
        self.program.setOptionValue("dual_feasibility_tolerance", _LEAST_GAIN / 10)
        self.first_fit = longest_first(self.masks)
        self._add(self.first_fit == np.arange(self.first_fit.max() + 1)[:, None])

    def _add(self, sets: Flags) -> None:
        self.sets = np.concatenate([self.sets, sets])
        column, row = np.nonzero(sets)
        ones, starts = np.ones(len(sets)), np.searchsorted(column, np.arange(len(sets)))
        matrix = len(row), starts.astype(np.int32), row.astype(np.int32), np.ones(len(row))
        self.program.addCols(len(sets), ones, 0 * ones, highs.INFINITY * ones, *matrix)

    def _restrict(self, branch: Branch) -> None:
        graph = branch.graph
        one, other = np.array(branch.apart, np.int64).reshape(-1, 2).T
        forbidden = (self.sets != self.sets[:, graph.lightpath[graph.vertex_of]]).any(axis=1)
        forbidden |= (self.sets[:, one] & self.sets[:, other]).any(axis=1)
        columns = np.arange(len(forbidden), dtype=np.int32)
        upper = np.where(forbidden, 0, highs.INFINITY)
        self.program.changeColsBounds(len(columns), columns, np.zeros(len(columns)), upper)
        uncovered = np.flatnonzero(~self.sets[~forbidden].any(axis=0)[graph.lightpath])
        self._add(graph.vertex_of == uncovered[:, None])

    def solve(self, run: Run, branch: Branch) -> Floats | None:
        """How much of each set the LP takes, once no new set could lower the branch's bound."""
        graph = branch.graph
        self._restrict(branch)
        while may_spend(run, len(graph.start) * _WORK_PER_VERTEX):
            if highs.optimize(self.program, run) != highs.Outcome.kOptimal:
                break
            if highs.round_up(self.program.getObjectiveValue()) <= branch.bound:
                return solution(self.program)
            duals = np.maximum(self.program.getSolution().row_dual, 0)
            better = set()
            weight = np.bincount(graph.vertex_of, duals).astype(float) + _NUDGE
            for value, members in graph.heaviest_sets(weight):
                if value < 1 + _LEAST_GAIN:
                    break
                better.add(tuple(sorted(members)))
            if not better:
                return solution(self.program)
            sets = np.zeros((len(better), len(graph.start)), np.bool_)
            for row, vertices in zip(sets, sorted(better), strict=True):
                row[list(vertices)] = True
            self._add(sets[:, graph.vertex_of])
        return None

    def rounded(self, taken: Floats) -> Ints:
        """Keep together the sets that are more than half taken, and finish by first fit."""
        size, chosen = len(self.masks), self.sets[taken > 0.5]
        group = np.concatenate([chosen, np.eye(size, dtype=np.bool_)]).argmax(axis=0)
        group = np.unique(group, return_inverse=True)[1]
        masks = np.zeros(group.max() + 1, np.uint64)
        np.bitwise_or.at(masks, group, self.masks)
        return longest_first(masks)[group]


def branch_and_price(run: Run) -> None:
    if len(run.problem.circuits.size):
        search_tree(run, Master(run.problem))
    else:
        offer_colouring(run, np.zeros(0, np.int64))


def search_tree(run: Run, master: Master) -> None:
    """Take the branch of the lowest bound, and among those the newest."""
    offer_colouring(run, master.first_fit)
    best = int(master.first_fit.max()) + 1
    age = count()
    waiting = [(0, 0, Branch.root(run.problem))]
    while waiting and waiting[0][0] < best:
        bound, _, branch = heapq.heappop(waiting)
        report_least_wavelengths(run, bound)
        taken = master.solve(run, branch)
        if taken is None:
            return
        colouring = master.rounded(taken)
        offer_colouring(run, colouring)
        best = min(best, int(colouring.max()) + 1)
        bound = max(bound, highs.round_up(taken.sum()))
        if bound < best:
            for child in _children(branch._replace(bound=bound), master.sets, taken):
                heapq.heappush(waiting, (bound, -next(age), child))
    report_least_wavelengths(run, best)


def _children(branch: Branch, sets: Flags, taken: Floats) -> list[Branch]:
    """Branch on the nearest neighbours that the fractional sets most hold together.

    The more promising child comes last.
    """
    graph = branch.graph
    before, after = graph.nearest_followers()
    is_partial = (taken > TOLERANCE) & (taken < 1 - TOLERANCE)
    holds = sets[is_partial][:, graph.lightpath]
    together = taken[is_partial] @ (holds[:, before] & holds[:, after])
    # A pair that is wholly together or apart changes nothing now, but it brings others nearer.
    is_fractional = (together > TOLERANCE) & (together < 1 - TOLERANCE)
    pair = np.lexsort((holds[:, before].any(axis=0), together, is_fractional))[-1]
    one, other = int(before[pair]), int(after[pair])
    edge = int(graph.lightpath[one]), int(graph.lightpath[other])
    apart = branch._replace(graph=graph.with_edge(one, other), apart=(*branch.apart, edge))
    collapsed = branch._replace(graph=graph.collapsed(one, other))
    return [apart, collapsed] if together[pair] > TOLERANCE else [collapsed, apart]
