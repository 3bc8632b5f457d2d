"""What is said, and what is proved, of each window of a programme."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from ringgroom_solver import bounds
from ringgroom_solver.core import MAX_WINDOWS
from ringgroom_solver.engine import Incumbent, Run
from ringgroom_solver.model import (
    Kind,
    Result,
    Status,
    StopReason,
    Summary,
    with_migration,
    with_warning,
)
from ringgroom_solver.planning.programme import Programme


def window_results(
    run: Run,
    programme: Programme,
    by_budget: Mapping[int, int],
    end_state: Summary,
    stop_reason: StopReason,
) -> Iterator[Result]:
    """`by_budget` has bounds that ignore the ADMs to retire. That of `end_state` does not."""
    common = run.best.result().summary
    for number, migration in enumerate(programme.migrations(), 1):
        window = programme.windows[number - 1]
        value = window.score.first
        bound, method = max(_bounds(run, programme, number, by_budget, end_state))
        if len(run.problem.lines) > 1:  # a wavelength that was freed may come back on another line
            bound = min(bound, value)
        if bound > value:
            raise AssertionError(f"{method} ruled out the plan of window {number}")
        # With more time, a last window that is best for its moves might not have been the last.
        is_settled = number < len(programme.windows) or value <= end_state.lower_bound
        summary = replace(
            common,
            status=Status.OPTIMAL if bound == value else Status.FEASIBLE,
            adms=window.plan.adms,
            wavelengths=window.plan.wavelengths,
            lower_bound=bound,
            gap=1 - bound / value if value else 0.0,
            stop_reason=StopReason.PROVED if bound == value and is_settled else stop_reason,
            plan_method="lookahead",
            bound_method=method,
            first_fit_adms=end_state.first_fit_adms,
            moves=window.score.moves,
            warnings=common.warnings if number == 1 else (),
            cost=window.plan.cost(window.start),
        )
        result = with_migration(Result(summary, window.plan), migration)
        if number == MAX_WINDOWS:
            result = with_warning(result, Kind.LAST_WINDOW(limit=number))
        yield result


def _bounds(
    run: Run, programme: Programme, number: int, by_budget: Mapping[int, int], end_state: Summary
) -> Iterator[tuple[int, str]]:
    if number > 1 and run.problem.evaluator.first.new_adm.any():
        # A window's cost counts only the ADMs that it buys itself, and so must its bound.
        best = Incumbent(run.problem, None, None)
        bounds.quick_bounds(run.trial(best, 0))
        yield best.bound, "price-bound"
        return
    moves = min(number * programme.moves_per_window, replace(programme, windows=()).moves_left)
    holding = (bound for budget, bound in by_budget.items() if budget >= moves)
    yield max(holding, default=0), "budget-model"
    if number == len(programme.windows) or not programme.request.retire:
        yield end_state.lower_bound, end_state.bound_method


def without_a_programme(
    run: Run, root: Programme, end_state: Summary, is_first_window: bool, stop_reason: StopReason
) -> Result:
    """`end_state` is that of the whole programme, unless it `is_first_window`."""
    is_infeasible = end_state.status is Status.INFEASIBLE
    summary = replace(
        run.best.result(StopReason.PROVED if is_infeasible else stop_reason).summary,
        status=Status.INFEASIBLE if is_infeasible else Status.UNKNOWN,
        lower_bound=end_state.lower_bound,
        bound_method=end_state.bound_method,
        no_plan_reason=_reason(root, end_state.no_plan_reason, is_first_window),
    )
    return Result(summary, None)


def _reason(root: Programme, reason: str, is_first_window: bool) -> str:
    """A solve knows only a budget of moves. This names the settings that the budget came from."""
    request, moves = root.request, root.moves_per_window
    if not reason:
        return Kind.NO_PROGRAMME(moves=moves)
    budget = root.next_moves if is_first_window else root.moves_left
    movable = request.in_service & ~request.problem.circuits.pinned
    if budget == request.max_moves or budget >= movable.sum():
        return reason
    if is_first_window:
        return Kind.FIRST_WINDOW_TOO_SHORT(reason=reason, moves=budget)
    if (request.evicted & ~movable).any():
        return reason
    if (needed := int(request.evicted.sum())) > budget:
        return Kind.RETIRING_TAKES_WINDOWS(needed=needed, windows=-(-needed // moves), moves=moves)
    return Kind.WINDOWS_TOO_FEW(reason=reason, moves=budget)
