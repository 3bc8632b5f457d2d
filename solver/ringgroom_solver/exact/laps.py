"""One circuit a wavelength, exactly: the lap model's LP, then dives, then a MIP if need be."""

import numpy as np

from ringgroom_solver.arrays import Floats
from ringgroom_solver.exact.diving import Relaxation
from ringgroom_solver.exact.goal import Goal, branch_and_bound, report_bound
from ringgroom_solver.exact.lap_model import LapModel
from ringgroom_solver.highs import Outcome
from ringgroom_solver.problem import Objective, Problem
from ringgroom_solver.ring import Architecture
from ringgroom_solver.run import Run

_DIVES = 4


def laps_apply(problem: Problem) -> bool:
    """Whether wavelengths are laps: circuits follow arcs, and no two fit side by side."""
    size = problem.circuits.size
    if problem.ring.architecture is Architecture.UPSR or not len(size):
        return False
    return len(size) == 1 or int(np.partition(size, 1)[:2].sum()) > problem.slots_per_wavelength


def solve_laps(run: Run) -> None:
    """Find the optimum and prove it, then have a brief go at the second measure.

    The model knows neither a limit on ADMs a wavelength nor a baseline. With those its bounds
    still hold, but its plans may be of no use, so it can return without a proof.
    """
    model = LapModel(run.problem)
    is_best_in_both = not run.should_stop() and _minimize(run, model, Goal.first(run))
    if run.best.is_proved and not is_best_in_both:
        stage = run.second_measure_stage(run.method)
        if not stage.should_stop():
            _minimize(stage, model, Goal.second(run))


def _minimize(run: Run, model: LapModel, goal: Goal) -> bool:
    """Returns whether there is nothing to gain in the other measure either."""
    relaxation = Relaxation(run, model.program, goal)
    if relaxation.outcome == Outcome.kOptimal:
        report_bound(run, goal, relaxation.bound)
        for attempt in range(_DIVES):
            values = relaxation.dive(run, model.choices, breaks_ties=attempt == 0)
            if values is not None:
                _offer(run, model, values)
                if model.program.costs[goal.measure] @ values <= relaxation.bound:
                    return relaxation.is_best_in_both(values)
            if run.should_stop() or goal.best(run) <= relaxation.bound:
                return False
    elif run.should_stop():
        report_bound(run, goal, relaxation.bound)
    elif run.best.plan is None:
        _count_wavelengths_needed(run, model)
    branch_and_bound(run, model.program, goal, lambda values: _offer(run, model, values))
    return False


def _count_wavelengths_needed(run: Run, model: LapModel) -> None:
    limit = run.problem.ring.max_wavelengths
    needed = Relaxation(run, model.program, Goal(Objective.WAVELENGTHS, {})).bound
    if limit is not None and needed > limit:
        run.report_infeasible(
            f"the circuits overlap so that they need at least {needed} wavelengths; "
            f"the limit is {limit}"
        )


def _offer(run: Run, model: LapModel, values: Floats) -> None:
    legs = model.legs(np.rint(values))
    limit = run.problem.ring.max_adms_per_wavelength
    if limit is None or np.bincount(legs.adms()[0]).max() <= limit:
        run.report_plan(legs)
