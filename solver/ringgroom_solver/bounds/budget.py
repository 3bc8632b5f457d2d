"""Bounds for a ring in service, and the ADMs of the plans that would meet them."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from ringgroom_solver.bounds.budget_model import BudgetModel, Detail
from ringgroom_solver.bounds.quick import QuickBounds
from ringgroom_solver.engine import Run, supports
from ringgroom_solver.model import FREE_POSITIONS, RESTRICTIONS, Adm, Feature
from ringgroom_solver.programs import (
    INFINITY,
    Candidates,
    Goal,
    Outcome,
    best_first,
    most_plain_wavelengths,
    optimize,
    round_up,
)

_MOST_CIRCUITS_BY_BLOCKS = 1000
_MOST_COLUMNS = 60_000
_SECONDS_TO_SOLVE = 1e-6  # times the columns to the power 1.5
_WORK_PER_COLUMN = 5e-6
_ADMS_FIRST, _STAYS_LAST = 100.0, 0.01  # priorities in branching
_BUDGETED = (Feature.PRICES, *RESTRICTIONS, *FREE_POSITIONS)

# Takes the ADMs to do without, and how many new ones to allow.
Proposals: TypeAlias = Callable[[Run, tuple[Adm, ...], int], None]


@supports(*_BUDGETED)
def budget_bound(run: Run, propose: Proposals) -> None:
    """Search the budget model for its optimum, and propose each solution that beats the plan."""
    model = _affordable_model(run, run.remaining)
    if model is None:
        return
    priority = np.ones_like(model.program.upper)
    priority[model.equipment.adm], priority[model.stays] = _ADMS_FIRST, _STAYS_LAST
    nodes, proposed = run.problem.ring.nodes, set()
    for values in best_first(run, model.program, Goal.first(run), priority):
        adms, rows = np.rint(values[model.equipment.adm]), model.rows
        if adms.tobytes() not in proposed:
            proposed.add(adms.tobytes())
            unused = zip(*np.nonzero(rows.is_equipped[:, None] & (adms == 0)), strict=True)
            closed = tuple(Adm(nodes[node], int(rows.number[row]) + 1) for row, node in unused)
            propose(run, closed, int(adms[~rows.installed].sum()))


@supports(*_BUDGETED)
def bounds_by_budget(run: Run, bounds: dict[int, int]) -> None:
    """Raise the bound of each move budget in `bounds`, none above the run's own, to the LP's."""
    model = _affordable_model(run, run.remaining / len(bounds) ** 0.5)
    if model is None or run.baseline is None:
        return
    goal, in_service = Goal.first(run), int(run.baseline.in_service.sum())
    lp = model.program.load(model.program.costs[goal.measure], goal.limits)
    for budget in sorted(bounds):
        lp.changeRowBounds(model.budget_row, in_service - budget, INFINITY)
        if run.should_stop() or optimize(lp, run) != Outcome.kOptimal:
            break
        bounds[budget] = max(bounds[budget], round_up(lp.getObjectiveValue()))


def _affordable_model(run: Run, seconds: float) -> BudgetModel | None:
    problem, baseline = run.problem, run.baseline
    if baseline is None or not len(problem.circuits.size) or run.should_stop():
        return None
    plain = most_plain_wavelengths(run)
    rows = Candidates.of(problem, baseline.table, plain, pooled=True)
    if not 0 < rows.sites.size <= _MOST_COLUMNS:
        return None
    columns = len(rows.number) * int((1 + problem.types.either_arc).sum())
    if columns > _MOST_COLUMNS or _SECONDS_TO_SOLVE * columns**1.5 > seconds:
        detail, columns = Detail.NOTHING, len(baseline.legs.circuit)
    elif problem.renumbers_slots or len(baseline.legs.circuit) > _MOST_CIRCUITS_BY_BLOCKS:
        detail = Detail.LOADS
    else:
        detail = Detail.BLOCKS
    run.charge(_WORK_PER_COLUMN * columns)
    return BudgetModel(baseline, rows, QuickBounds(problem).node_adms, detail)
