"""Plans a programme of maintenance windows, and says what is proved of each."""

import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from ringgroom_solver import bounds
from ringgroom_solver.core import MAX_WINDOWS
from ringgroom_solver.engine import Incumbent, Run
from ringgroom_solver.model import Kind, Result, Status, StopReason, with_migration, with_warning
from ringgroom_solver.planning.lookahead import Lookahead
from ringgroom_solver.planning.programme import Programme
from ringgroom_solver.planning.strategy import run_default
from ringgroom_solver.programs import binding_baseline

# Shares of the time that is left.
_FIRST_WINDOW = 0.06
_BEFORE_THE_END_STATE = 0.8
_BOUNDS, _END_STATE_ON_ONE_CORE = 0.15, 0.4
_MOST_BUDGETS = 12
_REPORTS_PER_WINDOW = 6  # what it costs to order, write and send one


def plan_windows(run: Run, moves_per_window: int, max_windows: int | None) -> list[Result]:
    assert run.baseline is not None
    root = Programme(run.baseline, moves_per_window, min(max_windows or MAX_WINDOWS, MAX_WINDOWS))
    lookahead = Lookahead(root)
    windows = min(2 * _MOST_BUDGETS * lookahead.stride, root.max_windows)
    run = run.stage(
        "",
        max(run.remaining - windows * _REPORTS_PER_WINDOW * run.reporting_cost, run.remaining / 2),
    )
    one_core = run.stage("")
    one_core.options = replace(run.options, cores=1)
    is_only_window, adds_circuits = (
        root.moves_left <= moves_per_window,
        not root.request.in_service.all(),
    )
    cut_short = None
    share = 1 if is_only_window else _FIRST_WINDOW
    end_state = opening = lookahead.open(run.stage("", share * run.remaining), retires=True)
    if not is_only_window:
        if adds_circuits and opening.plan is None:
            end_state = opening = lookahead.open(run.stage("", run.remaining / 2), retires=False)
        if opening.plan is not None or not adds_circuits:
            end_state, cut_short = _search(one_core, run.options.cores, root, lookahead)
    stop_reason = run.stop_reason() or cut_short or StopReason.METHOD_FINISHED
    if lookahead.best is None:
        return [_without_a_programme(end_state, moves_per_window, stop_reason)]
    results = list(_results(run, lookahead, (opening, end_state), stop_reason))
    if len(results) == MAX_WINDOWS:
        results[-1] = with_warning(results[-1], Kind.LAST_WINDOW(limit=MAX_WINDOWS))
    return results


def _search(
    run: Run, cores: int, root: Programme, lookahead: Lookahead
) -> tuple[Incumbent, StopReason | None]:
    """Returns the incumbent of the end state, and the limit that ended the lookahead, if any."""
    has_bearing = binding_baseline(run.trial(Incumbent(run.problem, root.now, None), 0))
    end_state = Incumbent(run.problem, has_bearing, None)
    relaxed = replace(root.now, retire=())
    strides = range(1, _MOST_BUDGETS + 1)
    by_budget = {
        min(one * lookahead.stride * root.moves_per_window, root.moves_left): 0 for one in strides
    }
    early = run.stage("", _BEFORE_THE_END_STATE * run.remaining)
    is_parallel = cores > 1 and run.options.work_limit is None
    aside, is_over = early.stage(""), threading.Event()

    def bound_and_plan_the_end() -> None:
        stage = aside.until(is_over.is_set)
        bounds.bounds_by_budget(
            stage.trial(Incumbent(run.problem, relaxed, None), _BOUNDS * stage.remaining), by_budget
        )
        run_default(
            stage.trial(end_state, stage.remaining * (1 if is_parallel else _END_STATE_ON_ONE_CORE))
        )

    if is_parallel:
        with ThreadPoolExecutor(1, "end-state") as pool:
            try:
                other = pool.submit(bound_and_plan_the_end)
                lookahead.extend(early)
                other.result()
            finally:
                is_over.set()
    else:
        bound_and_plan_the_end()
        lookahead.extend(early.until(lambda: end_state.is_infeasible))
    cut_short = early.stop_reason()
    for budget, bound in by_budget.items():
        lookahead.bounds[budget] = max(lookahead.bounds.get(budget, 0), bound)
    if end_state.plan is not None:
        lookahead.head_for(run, end_state.plan)
    return end_state, cut_short


def _results(
    run: Run, lookahead: Lookahead, incumbents: tuple[Incumbent, Incumbent], stop_reason: StopReason
) -> Iterator[Result]:
    (opening, end_state), programme, problem = incumbents, lookahead.best, run.problem
    assert programme is not None
    most_moves, end_method = (
        replace(programme, windows=()).moves_left,
        end_state.result().summary.bound_method,
    )
    common = replace(opening.result().summary, solve_time=run.best.result().summary.solve_time)
    # A window's cost counts only the ADMs that it buys itself, and so must its bound.
    has_purchases = bool(problem.evaluator.first.new_adm.any())
    floor = _bound_without_purchases(run) if has_purchases else 0
    for number, (window, migration) in enumerate(
        zip(programme.windows, programme.migrations(), strict=True), 1
    ):
        moves, value = min(number * programme.moves_per_window, most_moves), window.score.first
        proved = {
            "budget-model": max(
                (bound for budget, bound in lookahead.bounds.items() if budget >= moves), default=0
            )
        }
        if number == len(programme.windows) or not programme.request.retire:
            proved[end_method] = max(end_state.bound, proved.get(end_method, 0))
        if has_purchases and number > 1:
            proved = {"price-bound": floor}
        method = max(proved, key=proved.__getitem__)
        bound = proved[method]
        if len(problem.lines) > 1:  # a wavelength that was freed may come back on another line
            bound = min(bound, value)
        assert bound <= value, f"{method} ruled out the plan of window {number}"
        # With more time, a last window that is best for its moves might not have been the last.
        is_proved = bound == value and (number < len(programme.windows) or value <= end_state.bound)
        summary = replace(
            common,
            status=Status.OPTIMAL if bound == value else Status.FEASIBLE,
            adms=window.plan.adms,
            wavelengths=window.plan.wavelengths,
            lower_bound=bound,
            gap=1 - bound / value if value else 0.0,
            stop_reason=StopReason.PROVED if is_proved else stop_reason,
            plan_method="lookahead",
            bound_method=method,
            no_plan_reason="",
            moves=window.score.moves,
            warnings=programme.request.warnings if number == 1 else (),
            cost=window.plan.cost(window.start),
        )
        yield with_migration(Result(summary, window.plan), migration)


def _bound_without_purchases(run: Run) -> int:
    best = Incumbent(run.problem, None, None)
    bounds.quick_bounds(run.trial(best, 0))
    return best.bound


def _without_a_programme(end_state: Incumbent, moves: int, stop_reason: StopReason) -> Result:
    summary = end_state.result(
        StopReason.PROVED if end_state.is_infeasible else stop_reason
    ).summary
    if end_state.plan is not None:
        reason = Kind.NO_PROGRAMME(moves=moves)
        summary = replace(
            summary,
            status=Status.UNKNOWN,
            adms=0,
            wavelengths=0,
            gap=0.0,
            moves=0,
            cost=0,
            no_plan_reason=reason,
        )
    return Result(summary, None)
