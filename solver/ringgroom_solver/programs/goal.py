"""What a program is solved for, and where its bounds go."""

import math
from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from ringgroom_solver.core import Floats
from ringgroom_solver.engine import Run
from ringgroom_solver.model import Feature, Kind, Objective, tie_break_of
from ringgroom_solver.model.messages import counted
from ringgroom_solver.programs.highs import follow_mip, round_up
from ringgroom_solver.programs.program import Program


class Goal(NamedTuple):
    """The least `measure` of a plan, with each measure in `limits` at most its value there."""

    measure: Objective
    limits: dict[Objective, int]

    @classmethod
    def first(cls, run: Run) -> Self:
        limit = run.problem.ring.max_wavelengths
        return cls(run.problem.objective, {} if limit is None else {Objective.WAVELENGTHS: limit})

    @classmethod
    def second(cls, run: Run) -> Self:
        """The tie-break among the plans that meet the bound."""
        measure, limits = cls.first(run)
        return cls(tie_break_of(measure), limits | {measure: run.best.bound})

    def best(self, run: Run) -> float:
        """The measure of the run's best plan, which is infinite if there is none."""
        score = run.best.score
        if score is None:
            return math.inf
        return score.first if self.measure is run.problem.objective else score.second


def report_bound(run: Run, goal: Goal, bound: float) -> None:
    """Pass on a bound on the first measure. An infinite one says that there is no plan."""
    if goal.measure is not run.problem.objective:
        return
    if bound < math.inf:
        run.report_bound(int(bound))
        return
    ring = run.problem.ring
    rules = []
    if ring.max_wavelengths is not None:
        rules.append(f"at most {counted(ring.max_wavelengths, 'wavelength')}")
    if ring.max_adms_per_wavelength is not None:
        rules.append(f"at most {counted(ring.max_adms_per_wavelength, 'ADM')} a wavelength")
    if run.baseline is not None:
        rules += ["the pins", "the move budget"]
    if Feature.EQUIPMENT_LIMITS in run.features:
        rules.append("the ADMs that may be used")
    if ring.reservations:
        rules.append("the reservations")
    listed = " and ".join(filter(None, [", ".join(rules[:-1]), *rules[-1:]]))
    run.report_infeasible(Kind.NO_PLAN_WITHIN(rules=listed))


def branch_and_bound(
    run: Run, program: Program, goal: Goal, take: Callable[[Floats], object]
) -> None:
    """Look for solutions that beat the run's best plan, reporting bounds on the way.

    `take` is given each one. If the run gets a better plan from elsewhere, the search starts
    again, since HiGHS cannot be told of a lower cutoff in mid-search.
    """
    while not run.should_stop() and not _search_below_best(run, program, goal, take):
        pass


def _search_below_best(
    run: Run, program: Program, goal: Goal, take: Callable[[Floats], object]
) -> bool:
    """Whether the search ran to its end."""
    costs = program.costs[goal.measure]
    cutoff = known = goal.best(run)
    mip = program.load_mip(costs, goal.limits)
    mip.setOptionValue("objective_bound", cutoff - 0.5)
    stage = run.until(lambda: goal.best(run) < known)
    for bound, values in follow_mip(mip, stage):
        if values is not None and (found := int(costs @ np.rint(values))) < known:
            known = found
            take(values)
        if bound > 0:
            report_bound(run, goal, min(cutoff, round_up(bound) if bound < math.inf else bound))
    return not stage.should_stop()
