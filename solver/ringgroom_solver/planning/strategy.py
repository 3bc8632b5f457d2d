"""Which methods run, in what order, and with what share of the time."""

from ringgroom_solver import bounds, search
from ringgroom_solver.core import Legs
from ringgroom_solver.engine import Method, Run
from ringgroom_solver.exact import laps_apply, solve_laps
from ringgroom_solver.model import Feature, Kind, Objective, StopReason, left_out
from ringgroom_solver.planning.algorithms import ALGORITHMS, load
from ringgroom_solver.planning.diagnosis import explain_no_plan, remedies_by_search
from ringgroom_solver.planning.proving import search_and_prove

# Shares of the time that is left.
_OPENING_SEARCH = 0.1
_QUICK_START = 0.5
_FINDING_ANY_PLAN = 0.3
_LAP_MODEL = 0.85
_BEFORE_THE_SECOND_MEASURE = 0.98
_BEFORE_TAKING_BACK_MOVES = 0.9
_ADMS_AS_SECOND_MEASURE = 0.25

# Seconds for each circuit, which cap those shares on a small problem.
_OPENING_SEARCH_A_CIRCUIT = 3e-4
_SECOND_MEASURE_A_CIRCUIT = 2e-3

_TAKING_BACK_A_MOVE, _LEAST_TAKING_BACK = 5e-3, 0.03  # seconds
_MIGRATION_A_CIRCUIT = 8e-5  # seconds
_NODES_FOR_QUICK_LAPS = 32
_QUICK_STARTS = ("closed-segment-first", "first-fit-longest")
_MOST_SECONDS_FOR_ANY_PLAN = 0.5


def run_default(run: Run) -> StopReason | None:
    """A plan at once, then search and proof, then the finishing touches."""
    baseline, best = run.baseline, run.best
    run = run.stage("", max(run.remaining - _seconds_to_migrate(run), run.remaining / 2))
    plain = _measure_first_fit(run)
    bounds.quick_bounds(run)
    remedies = []
    if not best.is_infeasible and search.improve.suits(run):
        _first_plan(run, plain)
        run.finish = search.take_short_arcs
        if baseline is not None and not best.has_plan():
            remedies = _find_any_plan(run)
    may_move = baseline is not None and baseline.max_moves != 0
    share = _BEFORE_TAKING_BACK_MOVES if may_move else _BEFORE_THE_SECOND_MEASURE
    main = run.stage("", max(run.remaining * share - run.reporting_cost, run.remaining / 2))
    if _laps_suffice(run):
        _laps_then_search(main)
    else:
        _opening_search(main)
        search_and_prove(main)
        _polish_second_measure(run)
    if not best.has_plan():
        best.no_plan_reason = explain_no_plan(run, remedies)
    elif baseline is not None:
        moves = best.score.moves if best.score and not baseline.limits_moves else 0
        seconds = max(_TAKING_BACK_A_MOVE * moves, _LEAST_TAKING_BACK)
        search.take_back_moves(run.second_measure_stage("search", seconds))
    return main.stop_reason()


def run_published(run: Run, method: Method[[]]) -> StopReason | None:
    """The method's own plans, with the quick bounds to judge them by."""
    _measure_first_fit(run)
    bounds.quick_bounds(run)
    if not run.best.is_infeasible:
        method(run)
    if not run.best.has_plan() and not run.best.no_plan_reason:
        run.best.no_plan_reason = Kind.METHOD_FOUND_NONE(method=run.method)
    return run.stop_reason()


def warm_up() -> None:
    search.warm_up()
    warm_up_later_methods()


def warm_up_later_methods() -> None:
    """Those that a solve comes to after its opening search, in the usual order."""
    bounds.warm_up_tree()
    search.warm_up_sites()
    bounds.warm_up()
    search.warm_up_hops()


def _seconds_to_migrate(run: Run) -> float:
    """The moves are put in order after the run, and that cannot be cut short."""
    if (baseline := run.baseline) is None:
        return 0.0
    movable = int((baseline.in_service & ~baseline.fixed).sum())
    return _MIGRATION_A_CIRCUIT * min(movable, baseline.max_moves or movable)


def _measure_first_fit(run: Run) -> Legs | None:
    legs = search.first_fit(run.problem) if search.improve.suits(run) else None
    run.best.first_fit_adms = None if legs is None else legs.count_adms()
    return legs


def _first_plan(run: Run, plain: Legs | None) -> None:
    """This takes no notice of the time limit: a run with no time still gets a plan."""
    problem, baseline = run.problem, run.baseline
    if baseline is not None:
        bounds.in_service_bound(run.stage("in-service-bound"))
    legs, plans = search.cheapest_insertion(problem, baseline), {}
    if not len(left_out(problem, legs)):
        is_unchanged = baseline is not None and (baseline.in_service & ~baseline.evicted).all()
        plans["baseline" if is_unchanged else "cheapest-insertion"] = legs
    if plain is not None and (baseline is None or not plans):
        plans["first-fit"] = plain
    # A large plan is dear to check and to send, so only the better goes out.
    methods, table = list(plans), run.best.table
    if len(methods) > 1:
        methods.sort(key=lambda name: problem.evaluator.score(plans[name], table))
    for method in methods:
        if run.stage(method).report_plan(plans[method]):
            break
    needs_packing = problem.objective is Objective.WAVELENGTHS and baseline is None
    if (needs_packing or not run.best.has_plan()) and not run.best.is_proved:
        packed = search.first_fit_decreasing(problem)
        if packed is not None:
            run.stage("first-fit-decreasing").report_plan(packed)


def _find_any_plan(run: Run) -> list[str]:
    """Search briefly for any plan. Failing that, return what would give one.

    The remedy is looked for now, because no time will be left for it at the end.
    """
    seconds = min(_FINDING_ANY_PLAN * run.remaining, _MOST_SECONDS_FOR_ANY_PLAN)
    search.improve(run.stage("search", seconds).until(run.best.has_plan))
    return [] if run.best.has_plan() else remedies_by_search(run)


def _opening_search(run: Run) -> None:
    """The provers start from the best plan's wavelengths, and prune against its cost."""
    seconds = _OPENING_SEARCH_A_CIRCUIT * len(run.problem.circuits.size)
    search.improve(run.stage("search", min(seconds, _OPENING_SEARCH * run.remaining)))


def _quick_start(run: Run) -> None:
    """A good plan to stand while a large LP is solved: by a published method, if one applies."""
    for algorithm in ALGORITHMS:
        if (
            algorithm.name in _QUICK_STARTS
            and algorithm.applies_to(run.problem)
            and not run.should_stop()
        ):
            load(algorithm)(run.stage(algorithm.name, _QUICK_START * run.remaining))
            return
    _opening_search(run)


def _laps_then_search(run: Run) -> None:
    """The lap model nearly always ends the run. The search is for rings too large for it."""
    if len(run.problem.ring.nodes) > _NODES_FOR_QUICK_LAPS:
        _quick_start(run)
    if not run.should_stop() or (run.best.is_proved and not _second_is_least(run)):
        solve_laps(run.stage("lap-model", _LAP_MODEL * run.remaining))
    search.improve(run.stage("search"))


def _laps_suffice(run: Run) -> bool:
    """Whether the lap model's plans, and not only its bounds, answer this request."""
    harmless = {Feature.SPLITTING, Feature.SCATTER, Feature.RENUMBERING}
    if run.problem.ring.max_wavelengths is None:
        harmless.add(Feature.RESERVATIONS)
    return run.features <= harmless and laps_apply(run.problem)


def _second_is_least(run: Run) -> bool:
    if run.best.score is None:
        return True
    counts_adms = run.problem.evaluator.tie_break is Objective.ADMS
    least = bounds.least_adms if counts_adms else bounds.least_wavelengths
    return run.best.score.second <= least(run.problem)


def _polish_second_measure(run: Run) -> None:
    problem = run.problem
    if problem.objective is not Objective.WAVELENGTHS:
        stage = run.second_measure_stage("search")
    else:
        # The fewest wavelengths are often proved at once, and ADMs are still the main cost.
        seconds = _SECOND_MEASURE_A_CIRCUIT * len(problem.circuits.size)
        seconds = min(seconds, _ADMS_AS_SECOND_MEASURE * run.remaining)
        stage = run.second_measure_stage("search", seconds)
    if not stage.should_stop() and not _second_is_least(run):
        search.improve_second_measure(stage)
