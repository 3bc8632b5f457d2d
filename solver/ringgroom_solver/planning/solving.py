"""The solver's front door."""

import functools
from collections.abc import Callable

from ringgroom_solver.engine import Incumbent, Run
from ringgroom_solver.model import (
    Baseline,
    Fault,
    InvalidInputError,
    Kind,
    Options,
    Problem,
    Result,
    StopReason,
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
    from ringgroom_solver.migration import plan_migration
    from ringgroom_solver.planning import strategy

    options = options or Options()
    if baseline is not None and baseline.problem != problem:
        raise InvalidInputError([Fault("baseline", Kind.OTHER_PROBLEM())])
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


@functools.cache
def warm_up() -> None:
    """Load all the compiled loops, or compile them if they are not cached yet.

    `solve` loads those that it needs, and stops its clock meanwhile. Call this to pay the cost at
    a time of your choosing.
    """
    from ringgroom_solver.planning import strategy

    strategy.warm_up()
