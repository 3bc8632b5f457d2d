"""The solver's front door."""

import functools
from collections.abc import Callable, Iterator

from ringgroom_solver.engine import Incumbent, Run
from ringgroom_solver.model import (
    Baseline,
    Fault,
    Kind,
    Options,
    Problem,
    Result,
    StopReason,
    bad_value,
    is_whole,
    raise_faults,
    with_migration,
)
from ringgroom_solver.planning.algorithms import find_algorithm, load


def solve(
    problem: Problem,
    options: Options | None = None,
    *,
    baseline: Baseline | None = None,
    on_progress: Callable[[Result], None] | None = None,
    cancelled: Callable[[], bool] = lambda: False,
) -> Result:
    """Plan a ring, and prove how close to the optimum the plan is.

    Args:
        problem: What to plan.
        options: The limits, the seed and the method.
        baseline: The plan in service, made for this problem.
        on_progress: Called with each better plan and each higher bound, one call at a time but
            from any thread. Its `plan` is the same object until a better one is found.
        cancelled: Asked often, from any thread. Once it is true, the best result is returned.

    Raises:
        InvalidInputError: The algorithm or the baseline does not suit the problem.
    """
    # Imported here, so that code that only builds problems or checks plans loads no compiler.
    from ringgroom_solver.planning import strategy

    options = options or Options()
    if baseline is not None:
        from ringgroom_solver.migration import plan_migration

        _require_match(problem, baseline)
    method = None
    if options.algorithm:
        method = load(find_algorithm(options.algorithm, problem, baseline))

    best = Incumbent(problem, baseline, on_progress)
    run = Run(best, options, cancelled)
    if method is None:
        stop_reason = strategy.run_default(run)
    else:
        stop_reason = strategy.run_published(run, method)
    result = best.result(stop_reason or StopReason.METHOD_FINISHED)
    if baseline is not None and result.plan is not None:
        return with_migration(result, plan_migration(baseline, result.plan))
    return result


def consolidate(
    problem: Problem,
    baseline: Baseline,
    moves_per_window: int,
    options: Options | None = None,
    *,
    max_windows: int | None = None,
    cancelled: Callable[[], bool] = lambda: False,
) -> list[Result]:
    """Free the ADMs of a ring in service, one maintenance window after another.

    Args:
        problem: What to plan.
        baseline: The plan in service. Its limits on moves and new ADMs are for all the windows.
        moves_per_window: At most this many circuits get different legs in one window.
        options: The limits, for the whole programme, and the seed.
        max_windows: None means as many as still gain something, up to 200.
        cancelled: Asked often, from any thread. Once it is true, the best programme is returned.

    Returns:
        A result for each window, with the migration from the window before. Its lower bound holds
        for every plan within the moves of all the windows so far. If there is no programme, one
        result with no plan.

    Raises:
        InvalidInputError: A number is below 1, an algorithm is named, or the baseline does not
            suit the problem.
    """
    from ringgroom_solver.planning.consolidation import plan_windows

    options = options or Options()
    raise_faults(_consolidation_faults(moves_per_window, max_windows, options))
    _require_match(problem, baseline)
    run = Run(Incumbent(problem, baseline, None), options, cancelled)
    return plan_windows(run, moves_per_window, max_windows)


def _consolidation_faults(
    moves_per_window: int, max_windows: int | None, options: Options
) -> Iterator[Fault]:
    if not is_whole(moves_per_window, least=1):
        yield bad_value("moves_per_window", moves_per_window, "a whole number, 1 or more")
    if max_windows is not None and not is_whole(max_windows, least=1):
        yield bad_value("max_windows", max_windows, "a whole number, 1 or more, or None")
    if options.algorithm:
        yield Fault("algorithm", Kind.NO_ALGORITHM_CONSOLIDATES())


def _require_match(problem: Problem, baseline: Baseline) -> None:
    if not isinstance(baseline, Baseline):
        raise_faults([bad_value("baseline", baseline, "a Baseline")])
    if baseline.problem != problem:
        raise_faults([Fault("baseline", Kind.OTHER_PROBLEM())])


@functools.cache
def warm_up() -> None:
    """Load all the compiled loops, or compile them if they are not cached yet.

    `solve` loads those that it needs, and stops its clock meanwhile. Call this to pay the cost at
    a time of your choosing.
    """
    import ringgroom_solver.migration  # noqa: F401
    from ringgroom_solver.planning import strategy

    strategy.warm_up()
