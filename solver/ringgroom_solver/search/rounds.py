"""One round of annealing: from a plan, through falling temperatures, reporting as it goes."""

from collections.abc import Mapping

from ringgroom_solver.core import Legs
from ringgroom_solver.engine import Run
from ringgroom_solver.search.annealing import anneal, best_score
from ringgroom_solver.search.parameters import Parameters
from ringgroom_solver.search.workspace import Workspace, load

_WORK_PER_STEP, _WORK_PER_BATCH = 8e-9, 2e-5
_WORK_PER_ROUND, _WORK_PER_ROW_LOADED = 3e-4, 3e-7
_TEMPERATURES = 40  # at least
_LONGEST_BATCH = 0.01
_REPORTING_SHARE = 0.1


def run_round(
    run: Run,
    start: Legs,
    parameters: Parameters,
    seconds: float,
    wavelength_limit: int | None = None,
    *,
    lines: Mapping[int, int] | None = None,
) -> None:
    """Anneal from `start`, which may leave circuits out, for about so long."""
    if run.should_stop():
        return
    space = load(
        run.problem,
        start,
        run.baseline,
        spare_wavelengths=3 + start.count_wavelengths() // 8,
        wavelength_limit=wavelength_limit,
        may_split=parameters.mix.resplit > 0,
        counts_circuits=parameters.counts_circuits,
        lines=lines,
    )
    cool(run, space, parameters, seconds)


def cool(run: Run, space: Workspace, parameters: Parameters, seconds: float) -> None:
    """The same, from a state that is loaded already."""
    parameters.apply(space)
    space.tally["random"] = run.rng.integers(2**63)
    run.charge(_WORK_PER_ROUND + _WORK_PER_ROW_LOADED * len(space.circuit))
    if space.tally["moves"] > space.tally["move_limit"]:
        return
    run = run.stage(run.method, seconds)
    movable, seconds = space.movable_rows(), run.remaining
    effort = 1 + int(min(seconds / _TEMPERATURES, _LONGEST_BATCH) / _WORK_PER_STEP)
    next_report = 0.0
    while len(movable) and not run.should_stop():
        progress, spent = run.elapsed / seconds, space.tally["effort"]
        space.tally["move_price"] = parameters.move_price / parameters.move_price_fall**progress
        # A pool that will not empty at any price needs new ADMs.
        is_stuck = space.tally["pool_price"] >= parameters.highest_pool_price
        space.tally["opens_adms"] = parameters.packs or is_stuck
        anneal(
            space.state,
            movable,
            parameters.hot * (parameters.cold / parameters.hot) ** progress,
            effort,
        )
        run.charge(_WORK_PER_BATCH + int(space.tally["effort"] - spent) * _WORK_PER_STEP)
        if run.elapsed >= next_report and _report(run, space):
            next_report = run.elapsed + run.reporting_cost / _REPORTING_SHARE
    _report(run, space)


def _report(run: Run, space: Workspace) -> bool:
    score = best_score(space.state)
    if score is None or (run.best.score is not None and score >= run.best.score):
        return False
    run.charge(run.reporting_cost)
    run.report_plan(space.read(space.state.best))
    return True
