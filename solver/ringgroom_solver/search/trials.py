"""The search's front door. It may begin with trials on easier variants of the problem."""

from collections.abc import Callable
from dataclasses import replace

from ringgroom_solver.engine import Incumbent, Run, supports
from ringgroom_solver.model import InvalidInputError, Plan, Problem, Result, left_out
from ringgroom_solver.search.blocks import Blocks, pack_into_blocks
from ringgroom_solver.search.construction import cheapest_insertion
from ringgroom_solver.search.restarts import SECONDS_BEFORE_SITES, run_rounds
from ringgroom_solver.search.siting import improve_sites, sites_suit
from ringgroom_solver.search.splitting import hops_suit
from ringgroom_solver.search.workspace import SEARCHABLE

# Shares of the time left, and the most seconds for each circuit.
_BLOCKS_SHARE, _BLOCKS_A_CIRCUIT = 0.6, 0.02
_LINES_SHARE, _LINE_A_CIRCUIT = 0.3, 3e-3
_BLOCKS_BEFORE_SITES = 0.25  # of their usual time
_RESUMING_SHARE = 0.8  # of the time left
_WORK_PER_DEMAND = 5e-6


@supports(*SEARCHABLE)
def improve(run: Run) -> None:
    """Anneal until told to stop, or until more rounds are plainly of no use."""
    if run.baseline is None and not run.should_stop():
        if run.problem.has_choice_of_lines:
            _start_from_each_line(run)
        elif blocks := pack_into_blocks(run.problem):
            _improve_in_blocks(run, blocks)
    run_rounds(run, moves_sites=True)


@supports(*SEARCHABLE)
def resume(run: Run) -> None:
    """Go on from a plan that has had a long search, and that the first rounds would not improve."""
    if not run.problem.has_choice_of_lines:
        improve_sites(run, _RESUMING_SHARE * run.remaining)
    improve(run)


def _improve_in_blocks(run: Run, blocks: Blocks) -> None:
    problem = blocks.problem
    run.charge(_WORK_PER_DEMAND * len(problem.demands) + run.reporting_cost)
    seconds = min(_BLOCKS_SHARE * run.remaining, _BLOCKS_A_CIRCUIT * len(problem.circuits.size))
    if (sites_suit(run) or hops_suit(run)) and run.remaining > SECONDS_BEFORE_SITES:
        seconds = max(_BLOCKS_BEFORE_SITES * seconds, min(seconds / 2, SECONDS_BEFORE_SITES))
    trial = _trial(run, problem, seconds, lambda plan: run.report_plan(blocks.unpack(plan.legs)))
    _insert(trial)
    run_rounds(trial, moves_sites=False)


def _start_from_each_line(run: Run) -> None:
    """Good mixes of lines lie far apart, so plan on each line alone, and mix from there."""
    problem = run.problem
    lines = [
        one
        for one in problem.lines
        if one.slots_per_wavelength >= problem.types.size.max(initial=0)
    ]
    seconds = min(
        _LINES_SHARE * run.remaining / len(lines), _LINE_A_CIRCUIT * len(problem.circuits.size)
    )
    for line in lines:
        if run.should_stop():
            return
        run.charge(_WORK_PER_DEMAND * len(problem.demands) + run.reporting_cost)
        try:
            variant = replace(problem, lines=[line], slots_per_wavelength=line.slots_per_wavelength)
        except InvalidInputError:  # a reserved slot lies past this line's end
            continue
        alone = _trial(run, variant, seconds / 2, lambda _: None)
        _insert(alone)
        improve(alone)
        if alone.best.plan is not None:
            mixed = _trial(run, problem, seconds / 2, lambda plan: run.report_plan(plan.legs))
            mixed.report_plan(alone.best.plan.legs)
            run_rounds(mixed, moves_sites=True)


def _trial(run: Run, problem: Problem, seconds: float, on_plan: Callable[[Plan], object]) -> Run:
    def pass_on(result: Result) -> None:
        assert result.plan is not None
        on_plan(result.plan)

    return run.trial(Incumbent(problem, None, pass_on), seconds).until(run.should_stop)


def _insert(run: Run) -> None:
    legs = cheapest_insertion(run.problem, None)
    if not len(left_out(run.problem, legs)):
        run.report_plan(legs)
