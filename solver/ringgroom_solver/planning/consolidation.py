"""Plans a programme of maintenance windows: how the time and the cores are shared."""

import math
from dataclasses import replace

from ringgroom_solver import bounds, search
from ringgroom_solver.core import MAX_WINDOWS
from ringgroom_solver.engine import Incumbent, Run
from ringgroom_solver.model import Result, StopReason
from ringgroom_solver.planning.lookahead import Lookahead
from ringgroom_solver.planning.programme import Programme
from ringgroom_solver.planning.strategy import run_default
from ringgroom_solver.planning.threads import has_second_core, side_by_side
from ringgroom_solver.planning.window_results import window_results, without_a_programme
from ringgroom_solver.programs import binding_baseline

# Shares of the time that is left.
_FIRST_WINDOW = 0.06
_BEFORE_THE_END_STATE = 0.85
_GREEDY, _BOUNDS = 0.15, 0.14
_END_STATE_ON_ONE_CORE = 0.4
_END_STATE_WITH_PROOF = 0.3  # after that, its plan matters more than its bound
_LEAST_WRITING, _MOST_WRITING = 0.04, 0.3
_MOST_BUDGETS = 12
_REPORTS_TO_OPEN = 15  # the least that the first window gets, in reports of a plan
_REPORTS_PER_WINDOW = 2  # what it costs to order, write and send one


def plan_windows(run: Run, moves_per_window: int, max_windows: int | None) -> list[Result]:
    assert run.baseline is not None
    root = Programme(run.baseline, moves_per_window, min(max_windows or MAX_WINDOWS, MAX_WINDOWS))
    lookahead = Lookahead(root)
    windows = min(2 * _MOST_BUDGETS * lookahead.stride, root.max_windows)
    writing = max(
        windows * _REPORTS_PER_WINDOW * run.reporting_cost, _LEAST_WRITING * run.remaining
    )
    run = run.stage("", run.remaining - min(writing, _MOST_WRITING * run.remaining))
    one_core = run.stage("")
    one_core.options = replace(run.options, cores=1)
    is_only_window = root.moves_left <= moves_per_window
    adds_circuits = not root.request.in_service.all()
    cut_short, is_first_window = None, not is_only_window
    seconds = max(_FIRST_WINDOW * run.remaining, _REPORTS_TO_OPEN * run.reporting_cost)
    end_state = lookahead.open(run.stage("", math.inf if is_only_window else seconds), retires=True)
    if not is_only_window:
        if adds_circuits and end_state.plan is None:
            end_state = lookahead.open(run.stage("", run.remaining / 2), retires=False)
        if end_state.plan is not None or not adds_circuits:
            end_state, cut_short = _search(one_core, has_second_core(run), root, lookahead)
            is_first_window = False
    if is_only_window or is_first_window:
        cut_short = lookahead.opening_cut_short
    stop_reason = run.stop_reason() or cut_short or StopReason.METHOD_FINISHED
    summary = end_state.result().summary
    if lookahead.best is None:
        return [without_a_programme(run, root, summary, is_first_window, stop_reason)]
    return list(window_results(run, lookahead.best, lookahead.bounds, summary, stop_reason))


def _search(
    run: Run, is_parallel: bool, root: Programme, lookahead: Lookahead
) -> tuple[Incumbent, StopReason | None]:
    """Returns the incumbent of the end state, and the limit that ended the lookahead, if any."""
    binding = binding_baseline(run.trial(Incumbent(run.problem, root.now, None), 0))
    end_state = Incumbent(run.problem, binding, None)
    relaxed = replace(root.now, retire=())
    strides = range(1, _MOST_BUDGETS + 1)
    by_budget = {
        min(one * lookahead.stride * root.moves_per_window, root.moves_left): 0 for one in strides
    }
    early = run.stage("", _BEFORE_THE_END_STATE * run.remaining)

    def bound_and_plan_the_end(stage: Run) -> None:
        lookahead.go_greedily(stage.stage("", _GREEDY * stage.remaining))
        bounding = stage.trial(Incumbent(run.problem, relaxed, None), _BOUNDS * stage.remaining)
        bounds.bounds_by_budget(bounding, by_budget)
        share = 1 if is_parallel else _END_STATE_ON_ONE_CORE
        planning = stage.trial(end_state, share * stage.remaining)
        planning.finish = search.take_short_arcs
        run_default(planning.stage("", _END_STATE_WITH_PROOF * planning.remaining))
        if not end_state.has_plan() and not end_state.is_infeasible:
            run_default(planning)
        search.improve(planning.stage("search"))
        if is_parallel and end_state.has_plan():
            lookahead.extend(stage.stage(""))

    if is_parallel:
        side_by_side(early, lookahead.extend, bound_and_plan_the_end)
    else:
        bound_and_plan_the_end(early.stage(""))
        lookahead.extend(early.until(lambda: end_state.is_infeasible))
    cut_short = early.stop_reason()
    if lookahead.best is None and end_state.plan is None and not end_state.is_infeasible:
        # With nothing to extend, the lookahead left its time unspent.
        end_state = Incumbent(run.problem, binding, None)
        ended = run_default(run.trial(end_state, _BEFORE_THE_END_STATE * run.remaining))
        cut_short = cut_short if ended is StopReason.PROVED else ended
    for budget, bound in by_budget.items():
        lookahead.bounds[budget] = max(lookahead.bounds.get(budget, 0), bound)
    if end_state.plan is not None:
        lookahead.head_for(run, end_state.plan)
    return end_state, cut_short
