"""Bounds for a ring in service, and the ADMs of the plans that would meet them."""

from collections.abc import Callable, Iterator
from itertools import islice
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
_MANY_COLUMNS, _MOST_COLUMNS = 8000, 60_000
_SECONDS_TO_SOLVE = 1e-6  # times the columns to the power 1.5
_WORK_PER_COLUMN = 5e-6
_ADMS_FIRST, _STAYS_LAST = 100.0, 0.01  # priorities in branching
_BUDGETED = (Feature.PRICES, *RESTRICTIONS, *FREE_POSITIONS)

# Takes the ADMs to do without, and how many new ones to allow.
Proposals: TypeAlias = Callable[[Run, tuple[Adm, ...], int], None]


@supports(*_BUDGETED)
def budget_bound(run: Run, propose: Proposals) -> None:
    """Search the budget model for its optimum, and propose each solution that beats the plan.

    On a large ring the least detailed model goes first: a small budget needs no more.
    """
    if (rows := _candidates(run)) is None:
        return
    is_large = _columns(run, rows) > _MANY_COLUMNS
    if is_large or _affordable(run, rows, run.remaining) is Detail.NOTHING:
        for proposal in islice(_proposals(run, _model(run, rows, Detail.NOTHING)), 1):
            propose(run, *proposal)
    detail = _affordable(run, rows, run.remaining)
    if detail is not Detail.NOTHING and not run.should_stop():
        for proposal in _proposals(run, _model(run, rows, detail)):
            propose(run, *proposal)


def _proposals(run: Run, model: BudgetModel) -> Iterator[tuple[tuple[Adm, ...], int]]:
    priority = np.ones_like(model.program.upper)
    priority[model.equipment.adm], priority[model.stays] = _ADMS_FIRST, _STAYS_LAST
    nodes, rows, seen = run.problem.ring.nodes, model.rows, set()
    for values in best_first(run, model.program, Goal.first(run), priority):
        adms = np.rint(values[model.equipment.adm]).astype(np.int64)
        if adms.tobytes() not in seen:
            seen.add(adms.tobytes())
            unused = zip(*np.nonzero(rows.is_equipped[:, None] & (adms == 0)), strict=True)
            closed = tuple(Adm(nodes[node], int(rows.number[row]) + 1) for row, node in unused)
            yield closed, int(adms[~rows.installed].sum())


@supports(*_BUDGETED)
def bounds_by_budget(run: Run, bounds: dict[int, int]) -> None:
    """Raise the bound of each move budget in `bounds`, none above the run's own, to the LP's."""
    if (rows := _candidates(run)) is None or run.baseline is None:
        return
    model = _model(run, rows, _affordable(run, rows, run.remaining / len(bounds) ** 0.5))
    goal, in_service = Goal.first(run), int(run.baseline.in_service.sum())
    lp = model.program.load(model.program.costs[goal.measure], goal.limits)
    for budget in sorted(bounds):
        lp.changeRowBounds(model.budget_row, in_service - budget, INFINITY)
        if run.should_stop() or optimize(lp, run) != Outcome.kOptimal:
            break
        bounds[budget] = max(bounds[budget], round_up(lp.getObjectiveValue()))


def _candidates(run: Run) -> Candidates | None:
    if run.baseline is None or not len(run.problem.circuits.size) or run.should_stop():
        return None
    rows = Candidates.of(run.problem, run.baseline.table, most_plain_wavelengths(run), pooled=True)
    return rows if 0 < rows.sites.size <= _MOST_COLUMNS else None


def _columns(run: Run, rows: Candidates) -> int:
    return len(rows.number) * int((1 + run.problem.types.either_arc).sum())


def _affordable(run: Run, rows: Candidates, seconds: float) -> Detail:
    columns = _columns(run, rows)
    if columns > _MOST_COLUMNS or _SECONDS_TO_SOLVE * columns**1.5 > seconds:
        return Detail.NOTHING
    is_large = len(run.problem.circuits.size) > _MOST_CIRCUITS_BY_BLOCKS
    return Detail.LOADS if is_large or run.problem.renumbers_slots else Detail.BLOCKS


def _model(run: Run, rows: Candidates, detail: Detail) -> BudgetModel:
    assert run.baseline is not None
    model = BudgetModel(run.baseline, rows, QuickBounds(run.problem).node_adms, detail)
    run.charge(_WORK_PER_COLUMN * len(model.program.upper))
    return model
