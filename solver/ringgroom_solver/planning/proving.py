"""How the search for plans and the provers share the cores."""

from collections.abc import Callable
from functools import partial

from ringgroom_solver import bounds, search
from ringgroom_solver.engine import Method, Run
from ringgroom_solver.exact import fill_wavelengths, laps_apply, solve_laps, solve_slot_model
from ringgroom_solver.model import Feature
from ringgroom_solver.planning.in_service import prove_in_service
from ringgroom_solver.planning.threads import has_second_core, side_by_side

# Shares of the time that is left.
_PROOF_ON_ONE_CORE = 0.55
_FIRST_TURN_AT_MOST = 0.25
_SEARCH_BEFORE_HELPING = 0.2
_HEAD_START = 0.6

# Seconds, which cap the last two.
_SEARCH_A_CIRCUIT = 5e-3
_HEAD_START_A_CIRCUIT, _LONGEST_HEAD_START = 1e-3, 0.4

_FIRST_TURN, _TURN_GROWTH = 0.25, 2  # seconds, and a factor
_NODES_FOR_TREE_ALONE = 13  # on larger rings its first bound is slow to come
_SECONDS_BEFORE_THE_TREE = 0.5
_GAP_WORTH_BOTH_CORES = 2.0  # in ADMs
_SECONDS_WORTH_A_PATTERN_BOUND = 0.5


def search_and_prove(run: Run) -> None:
    if run.should_stop():
        return
    tree = bounds.PatternTree(run, partial(fill_wavelengths, complete=search.complete))
    if has_second_core(run):
        side_by_side(
            run, partial(_search_and_help, tree=tree), partial(_prove_then_search, tree=tree)
        )
    else:
        _on_one_core(run, tree)


def _on_one_core(run: Run, tree: bounds.PatternTree) -> None:
    """No proof of a large ring is near, so a good plan comes before its bounds."""
    improve = search.Search().improve
    if run.baseline is None and tree.nodes > _NODES_FOR_TREE_ALONE:
        seconds = _HEAD_START_A_CIRCUIT * len(run.problem.circuits.size)
        seconds = min(seconds, _HEAD_START * run.remaining, _LONGEST_HEAD_START)
        improve(run.stage("search", seconds))
    proof = run.stage("", _PROOF_ON_ONE_CORE * run.remaining)
    turn = min(_FIRST_TURN, _FIRST_TURN_AT_MOST * run.remaining)
    _prove(proof, tree, lambda _: _take_turns(run, tree, improve, turn))
    was_cut_short = proof.should_stop()
    improve(run.stage("search"))
    if was_cut_short and not run.should_stop():
        _prove(run.stage(""), tree, tree.work)


def _prove_then_search(run: Run, tree: bounds.PatternTree) -> None:
    _prove(run.stage(""), tree, tree.work)
    search.improve(run.stage("search"))


def _search_and_help(run: Run, tree: bounds.PatternTree) -> None:
    """Search, and join the other core if a proof is near."""

    def is_help_due() -> bool:
        is_near = tree.is_under_way and tree.gap_in_adms <= _GAP_WORTH_BOTH_CORES
        return is_near and run.elapsed > seconds

    seconds = min(
        _SEARCH_BEFORE_HELPING * run.remaining, _SEARCH_A_CIRCUIT * len(run.problem.circuits.size)
    )
    improve = search.Search().improve
    improve(run.stage("search").until(is_help_due))
    if tree.is_under_way:
        _take_turns(run, tree, improve, max(seconds, _FIRST_TURN))
        improve(run.stage("search"))


def _take_turns(run: Run, tree: bounds.PatternTree, improve: Method[[]], seconds: float) -> None:
    """Either the plan or the bound may be at fault. Turns grow, so that neither waits long."""
    tree.work(run.stage("branch-and-price"), seconds)
    while not tree.is_over and not run.should_stop():
        improve(run.stage("search", seconds))
        seconds *= _TURN_GROWTH
        tree.work(run.stage("branch-and-price"), seconds)


def _prove(run: Run, tree: bounds.PatternTree, work_on_tree: Callable[[Run], None]) -> None:
    prove_in_service(run)
    # The lap model and the pattern LP know nothing of a baseline. They add little to a short
    # re-optimization, and nothing to one in which no circuit moves.
    is_worth_relaxing = Feature.MOVE_LIMITS not in run.features or (
        run.baseline is not None
        and run.baseline.max_moves != 0
        and run.remaining > _SECONDS_WORTH_A_PATTERN_BOUND
    )
    if is_worth_relaxing:
        _bound_before_the_tree(run, tree)
        work_on_tree(run.stage("branch-and-price"))
    if not run.should_stop():
        solve_slot_model(run.stage("exact-model"))


def _bound_before_the_tree(run: Run, tree: bounds.PatternTree) -> None:
    if laps_apply(run.problem) and solve_laps.suits(run):
        solve_laps(run.stage("lap-model"))
    elif tree.is_over:
        bounds.pattern_bound(run.stage("pattern-lp"))
    elif tree.nodes > _NODES_FOR_TREE_ALONE and not tree.is_under_way:
        bounds.pattern_bound(run.stage("pattern-lp", _SECONDS_BEFORE_THE_TREE))
