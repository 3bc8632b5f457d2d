"""How the search for plans and the provers share the cores."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from ringgroom_solver import bounds, search
from ringgroom_solver.engine import Run
from ringgroom_solver.exact import fill_wavelengths, laps_apply, solve_laps, solve_slot_model
from ringgroom_solver.model import Feature
from ringgroom_solver.planning.in_service import prove_in_service

# Shares of the time that is left.
_PROOF_ON_ONE_CORE = 0.55
_SEARCH_BEFORE_HELPING = 0.2

_SEARCH_A_CIRCUIT = 5e-3  # seconds, which cap that share

_FIRST_TURN, _TURN_GROWTH = 0.25, 2  # seconds, and a factor
_NODES_FOR_TREE_ALONE = 13  # on larger rings its first bound is slow to come
_SECONDS_BEFORE_THE_TREE = 0.5
_GAP_WORTH_BOTH_CORES = 2.0  # in ADMs
_SECONDS_WORTH_A_PATTERN_BOUND = 0.5


def search_and_prove(run: Run) -> None:
    if run.should_stop():
        return
    tree = bounds.PatternTree(run, partial(fill_wavelengths, complete=search.complete))
    if run.options.cores > 1 and run.options.work_limit is None:
        _side_by_side(run, tree)
    else:
        _on_one_core(run, tree)


def _on_one_core(run: Run, tree: bounds.PatternTree) -> None:
    proof = run.stage("", _PROOF_ON_ONE_CORE * run.remaining)
    _prove(proof, tree, lambda _: _take_turns(run, tree, _FIRST_TURN))
    was_cut_short = proof.should_stop()
    search.improve(run.stage("search"))
    if was_cut_short and not run.should_stop():
        _prove(run.stage(""), tree, tree.work)


def _side_by_side(run: Run, tree: bounds.PatternTree) -> None:
    """One thread proves and then searches. This one searches, and helps if a proof is near."""
    is_over = threading.Event()
    run = run.until(is_over.is_set)
    here, proof, there = run.stage(""), run.stage(""), run.stage("search")

    def prove_then_search() -> None:
        try:
            _prove(proof, tree, tree.work)
            search.improve(there)
        except BaseException:
            is_over.set()
            raise

    with ThreadPoolExecutor(1, "proof") as pool:
        try:
            other = pool.submit(prove_then_search)
            _search_and_help(here, tree)
            other.result()
        finally:
            is_over.set()


def _search_and_help(run: Run, tree: bounds.PatternTree) -> None:
    def is_help_due() -> bool:
        is_near = tree.is_under_way and tree.gap_in_adms <= _GAP_WORTH_BOTH_CORES
        return is_near and run.elapsed > seconds

    seconds = min(
        _SEARCH_BEFORE_HELPING * run.remaining, _SEARCH_A_CIRCUIT * len(run.problem.circuits.size)
    )
    search.improve(run.stage("search").until(is_help_due))
    if tree.is_under_way:
        _take_turns(run, tree, max(seconds, _FIRST_TURN))
        search.improve(run.stage("search"))


def _take_turns(run: Run, tree: bounds.PatternTree, seconds: float) -> None:
    """Either the plan or the bound may be at fault. Turns grow, so that neither waits long."""
    tree.work(run.stage("branch-and-price"), seconds)
    while not tree.is_over and not run.should_stop():
        search.improve(run.stage("search", seconds))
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
