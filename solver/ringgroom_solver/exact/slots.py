"""Tiny problems with any feature, exactly, by the slot model."""

from ringgroom_solver.engine import Run, supports
from ringgroom_solver.exact.slot_model import SlotModel, places_a_wavelength
from ringgroom_solver.model import RESTRICTIONS, Feature
from ringgroom_solver.programs import (
    Candidates,
    Goal,
    binding_baseline,
    branch_and_bound,
    most_plain_wavelengths,
)

_MOST_COLUMNS = 5000
_MOST_COLUMNS_TO_BREAK_TIES = 500


@supports(Feature.SPLITTING, Feature.PRICES, Feature.SCATTER, *RESTRICTIONS)
def solve_slot_model(run: Run) -> None:
    """Prove the optimum of a tiny problem, or that there is no plan, and then break ties."""
    _search(run, Goal.first(run), _MOST_COLUMNS)
    if run.best.is_proved:
        _search(run.second_measure_stage(run.method), Goal.second(run), _MOST_COLUMNS_TO_BREAK_TIES)


def _search(run: Run, goal: Goal, most_columns: int) -> None:
    problem, baseline = run.problem, binding_baseline(run)
    table = (baseline or problem).table
    plain = min(most_plain_wavelengths(run), table.plain_count)
    columns = (plain + len(table.open)) * places_a_wavelength(problem, baseline)
    if run.should_stop() or not 0 < columns <= most_columns:
        return
    model = SlotModel(problem, Candidates.of(problem, table, plain), baseline)
    branch_and_bound(run, model.program, goal, lambda values: run.report_plan(model.legs(values)))
