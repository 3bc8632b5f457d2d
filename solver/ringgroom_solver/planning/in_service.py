"""The proof for a ring in service: the budget model proposes ADMs, and the search gives slots."""

from ringgroom_solver import bounds, search
from ringgroom_solver.engine import Run
from ringgroom_solver.programs import binding_baseline

# Past this share of the circuits moved, the bounds of a new ring are the stronger.
_LOOSE_BUDGET = 0.5
_SHARE_IF_LOOSE = 0.3  # of the time left


def prove_in_service(run: Run) -> None:
    if (baseline := binding_baseline(run)) is None:
        return
    movable = (baseline.in_service & ~baseline.fixed).sum()
    movable = movable if baseline.max_moves is None else min(movable, baseline.max_moves)
    is_loose = movable + (~baseline.in_service).sum() > _LOOSE_BUDGET * len(baseline.fixed)
    stage = run.stage("budget-model", run.remaining * (_SHARE_IF_LOOSE if is_loose else 1))
    bounds.budget_bound(stage, search.do_without)
