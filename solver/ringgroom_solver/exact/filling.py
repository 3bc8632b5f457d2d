"""From wavelengths with given ADMs to a plan on them, or to a proof that there is none.

Three models take turns, each slower and more exact than the last: the load model's LP, the load
model itself, and the slot model. The first two only come near a plan, and a search finishes it.
"""

import math
from collections.abc import Callable, Mapping

import numpy as np

from ringgroom_solver.core import Flags, Floats, Ints, Legs
from ringgroom_solver.engine import Run, Verdict
from ringgroom_solver.exact.load_model import LoadModel
from ringgroom_solver.exact.slot_model import SlotModel, places_a_wavelength
from ringgroom_solver.model import left_out
from ringgroom_solver.programs import Candidates, Outcome, Program, follow_mip, optimize

# Given some of the legs and each wavelength's line, it looks for a whole plan near them.
Complete = Callable[[Run, Legs, Mapping[int, int]], None]

_MOST_SLOT_COLUMNS, _SLOT_COLUMNS_A_SECOND = 60_000, 5000
_MOST_SEARCH_SHARE, _SEARCH_SHARE_A_CIRCUIT = 0.2, 4e-4  # of the time left
_WORK_PER_MODEL, _WORK_PER_CIRCUIT = 3e-3, 2e-5


def fill_wavelengths(run: Run, sites: Flags, slots: Ints, complete: Complete) -> Verdict:
    """Report a plan on wavelengths of so many slots. `sites` has a row of nodes for each."""
    problem, rows = run.problem, Candidates.at(run.problem, sites, slots)
    loads = LoadModel(problem, rows)
    is_placeable = len(sites) <= problem.table.plain_count
    for solve in (_relax, _solve):
        values = solve(run, loads.program, loads.varied_lengths(run.rng))
        if isinstance(values, Verdict):
            return values
        if is_placeable and _place(run, loads.legs(values), rows, complete):
            return Verdict.UNDECIDABLE
    if not is_placeable:
        return Verdict.UNDECIDABLE
    columns = len(sites) * places_a_wavelength(problem, None) // max(len(problem.lines), 1)
    most_columns = min(_MOST_SLOT_COLUMNS, _SLOT_COLUMNS_A_SECOND * run.remaining)
    if columns > most_columns or run.should_stop():
        return Verdict.OUT_OF_TIME  # a longer search may yet succeed
    model = SlotModel(problem, rows)
    values = _solve(run, model.program, 0 * model.program.upper)
    if not isinstance(values, Verdict):
        run.report_plan(model.legs(values))
    elif values is Verdict.OUT_OF_TIME or not problem.renumbers_slots:
        return values
    return Verdict.UNDECIDABLE


def _place(run: Run, legs: Legs, rows: Candidates, complete: Complete) -> bool:
    """Report the legs, or else a search from them. Returns whether they were a whole plan."""
    circuits = len(run.problem.circuits.size)
    run.charge(_WORK_PER_CIRCUIT * circuits)
    if not len(left_out(run.problem, legs)):
        run.report_plan(legs)
        return True
    seconds = min(_MOST_SEARCH_SHARE, _SEARCH_SHARE_A_CIRCUIT * circuits) * run.remaining
    lines = dict(zip(rows.number.tolist(), rows.line.tolist(), strict=True))
    complete(run.stage(run.method, seconds), legs, lines)
    return False


def _relax(run: Run, program: Program, costs: Floats) -> Floats | Verdict:
    run.charge(_WORK_PER_MODEL)
    lp = program.load(costs, {})
    outcome = optimize(lp, run)
    if outcome == Outcome.kOptimal:
        return np.array(lp.getSolution().col_value)
    return Verdict.REFUTED if outcome == Outcome.kInfeasible else Verdict.OUT_OF_TIME


def _solve(run: Run, program: Program, costs: Floats) -> Floats | Verdict:
    """The first solution found."""
    run.charge(_WORK_PER_MODEL)
    for bound, values in follow_mip(program.load_mip(costs, {}), run):
        if values is not None:
            return values
        if bound == math.inf:
            return Verdict.REFUTED
    return Verdict.OUT_OF_TIME
