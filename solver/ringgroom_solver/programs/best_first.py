"""Branch and bound on one warm LP, for a program whose LP is nearly tight.

HiGHS's own spends a second on cuts and heuristics before it branches. This has none, and it can go
on past a solution that turns out to be no plan.
"""

import heapq
import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringgroom_solver.core import Floats
from ringgroom_solver.engine import Run
from ringgroom_solver.programs.goal import Goal, report_bound
from ringgroom_solver.programs.highs import Outcome, optimize, round_up
from ringgroom_solver.programs.program import Program

_TOLERANCE = 1e-5
_MANY_COLUMNS = 10_000  # from which the barrier method is the quicker at the root
_WORK_PER_NODE_AND_COLUMN = 1e-6
_MOST_CELLS = 2**24  # open nodes × columns, at 8 bytes each


class _Node(NamedTuple):
    """The lowest bound comes first, and then the latest, so that the search dives."""

    bound: int
    age: int
    lower: NDArray[np.float32]  # of the integer columns
    upper: NDArray[np.float32]


def best_first(run: Run, program: Program, goal: Goal, priority: Floats) -> Iterator[Floats]:
    """Yield integer solutions that would beat the run's plan, and report bounds on the way.

    It branches on the column with the highest fraction times `priority`. No bound passes a solution
    that was yielded, whatever came of it.
    """
    lp = program.load(program.costs[goal.measure], goal.limits)
    columns = np.flatnonzero(program.is_integer)
    indexes, priority, ages = columns.astype(np.int32), priority[columns], count(0, -1)
    if len(program.upper) > _MANY_COLUMNS:
        lp.setOptionValue("solver", "ipx")
    upper = program.upper[columns].astype(np.float32)
    nodes, floor = [_Node(0, next(ages), np.zeros_like(upper), upper)], math.inf
    while nodes and nodes[0].bound < goal.best(run):
        report_bound(run, goal, min(nodes[0].bound, floor))
        if run.should_stop() or len(nodes) * len(columns) > _MOST_CELLS:
            return
        bound, _, lower, upper = heapq.heappop(nodes)
        lp.changeColsBounds(len(indexes), indexes, lower.astype(float), upper.astype(float))
        cutoff = goal.best(run) - 1
        lp.setOptionValue("objective_bound", cutoff + 0.01 + _TOLERANCE * cutoff)
        outcome = optimize(lp, run)
        lp.setOptionValue("solver", "simplex")
        run.charge(_WORK_PER_NODE_AND_COLUMN * len(program.upper))
        if outcome in (Outcome.kInfeasible, Outcome.kObjectiveBound):
            continue
        if outcome != Outcome.kOptimal:
            return
        value, solution = lp.getObjectiveValue(), lp.getSolution()
        if (bound := max(bound, round_up(value))) > cutoff:
            continue
        values, reduced = np.array(solution.col_value), np.array(solution.col_dual)[columns]
        fraction = np.abs(values - values.round())[columns]
        if fraction.max() < _TOLERANCE:
            floor = min(floor, bound)
            report_bound(run, goal, min(floor, nodes[0].bound) if nodes else floor)
            yield values
            continue
        # A column that would cost more to shift than there is to gain stays where it is.
        gain = cutoff - value + 0.01 + _TOLERANCE * cutoff
        lower, upper = (
            np.where(-reduced > gain, upper, lower),
            np.where(reduced > gain, lower, upper),
        )
        at = int(np.argmax(fraction * (fraction >= _TOLERANCE) * priority))
        split = values[columns[at]]
        up, down = lower.copy(), upper.copy()
        up[at], down[at] = math.ceil(split), math.floor(split)
        for limits in [(lower, down), (up, upper)][:: 1 if split % 1 > 0.5 else -1]:
            heapq.heappush(nodes, _Node(bound, next(ages), *limits))
    report_bound(run, goal, min(floor, goal.best(run)))
