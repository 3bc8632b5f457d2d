"""One circuit a wavelength, exactly: the lap model's LP, then dives, then a MIP if need be.

A large LP is solved by the barrier method and rounded first, since a dive then takes far longer.
If the LP is infeasible, it is solved for the fewest wavelengths, so that the reason can name them.
"""

import numpy as np

from ringgroom_solver.core import Legs
from ringgroom_solver.engine import Run, supports
from ringgroom_solver.exact.diving import LARGE, Relaxation
from ringgroom_solver.exact.lap_model import LapModel
from ringgroom_solver.exact.rounding import round_laps
from ringgroom_solver.model import (
    FREE_POSITIONS,
    RESTRICTIONS,
    Architecture,
    Feature,
    Kind,
    Objective,
    Problem,
    onto_plain_wavelengths,
)
from ringgroom_solver.programs import Goal, Outcome, branch_and_bound
from ringgroom_solver.programs.goal import report_bound

_DIVES = 4
_VERY_LARGE = 30_000  # columns, from which a plan from a smaller model comes before the LP


def laps_apply(problem: Problem) -> bool:
    """Whether wavelengths are laps: circuits follow arcs, and no two fit side by side."""
    size = problem.circuits.size
    if problem.ring.architecture is Architecture.UPSR or not len(size):
        return False
    return len(size) == 1 or int(np.partition(size, 1)[:2].sum()) > problem.slots_per_wavelength


@supports(Feature.SPLITTING, *RESTRICTIONS, *FREE_POSITIONS)
def solve_laps(run: Run) -> None:
    """Find the optimum and prove it, then have a brief go at the second measure.

    The model knows neither a limit on ADMs a wavelength nor a baseline. With those its bounds
    still hold, but its plans may be of no use, so it can return without a proof.
    """
    problem = run.problem
    everything = np.arange(len(problem.circuits.size))
    model = LapModel(problem, everything, splits=problem.allow_splitting)
    has_choices = problem.allow_splitting or problem.circuits.either_arc.any()
    if has_choices and len(model.program.upper) >= _VERY_LARGE:
        _offer(run, round_laps(run))
    is_best_in_both = not run.should_stop() and _minimize(run, model, Goal.first(run))
    # On a large model a brief go would not even finish the LP.
    if run.best.is_proved and not is_best_in_both and len(model.program.upper) < LARGE:
        stage = run.second_measure_stage(run.method)
        if not stage.should_stop():
            _minimize(stage, model, Goal.second(run))


def _minimize(run: Run, model: LapModel, goal: Goal) -> bool:
    """Returns whether there is nothing to gain in the other measure either."""
    relaxation = Relaxation(run, model.program, goal)
    if relaxation.outcome == Outcome.kOptimal:
        report_bound(run, goal, relaxation.bound)
        if len(model.program.upper) >= LARGE and not run.problem.allow_splitting:
            _offer(run, round_laps(run, (model, relaxation.values)))  # a dive takes far longer
        for attempt in range(_DIVES):
            values = relaxation.dive(run, model.choices, breaks_ties=attempt == 0)
            if values is not None:
                _offer(run, model.legs(values))
                if model.program.costs[goal.measure] @ values <= relaxation.bound:
                    return relaxation.is_best_in_both(values)
            if run.should_stop() or goal.best(run) <= relaxation.bound:
                return False
    elif run.should_stop():
        report_bound(run, goal, relaxation.bound)
    elif run.best.plan is None:
        _count_wavelengths_needed(run, model)
    branch_and_bound(run, model.program, goal, lambda values: _offer(run, model.legs(values)))
    return False


def _count_wavelengths_needed(run: Run, model: LapModel) -> None:
    limit = run.problem.ring.max_wavelengths
    needed = Relaxation(run, model.program, Goal(Objective.WAVELENGTHS, {})).bound
    if limit is not None and needed > limit:
        run.report_infeasible(Kind.OVERLAPS(needed=needed, limit=limit))


def _offer(run: Run, blocks: Legs) -> None:
    """Report the plan if it is within the ring's limits."""
    legs = onto_plain_wavelengths(run.problem, blocks)
    if legs is not None and np.bincount(blocks.adms()[0]).max() <= run.problem.ring.most_adms:
        run.report_plan(legs)
