"""The search's front door. It also runs trials, on easier variants or from other starts."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from ringgroom_solver.engine import Incumbent, Run, supports
from ringgroom_solver.model import InvalidInputError, Plan, Problem, Result, left_out
from ringgroom_solver.search.blocks import Blocks, pack_into_blocks
from ringgroom_solver.search.construction import cheapest_insertion
from ringgroom_solver.search.restarts import SECONDS_BEFORE_SITES, Rounds
from ringgroom_solver.search.siting import sites_suit
from ringgroom_solver.search.splitting import hops_suit
from ringgroom_solver.search.workspace import SEARCHABLE

# Shares of the time left, and the most seconds for each circuit.
_BLOCKS_SHARE, _BLOCKS_A_CIRCUIT = 0.6, 0.02
_LINES_SHARE, _LINE_A_CIRCUIT = 0.15, 1.5e-3
_MIXES_SHARE, _MIX_A_CIRCUIT = 0.3, 4e-3
_BLOCKS_BEFORE_SITES = 0.25  # of their usual time
_WORK_PER_DEMAND = 5e-6


@supports(*SEARCHABLE)
def improve(run: Run) -> None:
    """Anneal until told to stop, or until more rounds are plainly of no use."""
    Search().improve(run)


class Search:
    """One thread's search for plans, which keeps its place from one turn to the next."""

    def __init__(self) -> None:
        self.improve = supports(*SEARCHABLE)(self._improve)
        self._rounds, self._has_begun = Rounds(moves_sites=True), False
        self._in_blocks: _Trial | None = None
        self._mixes: list[_Trial] = []

    def _improve(self, run: Run) -> None:
        if run.should_stop():
            return
        if run.baseline is None and not self._has_begun:
            if run.problem.has_choice_of_lines:
                self._mixes = [*_from_each_line(run)]
            elif blocks := pack_into_blocks(run.problem):
                self._in_blocks = _trial_in_blocks(run, blocks)
        self._has_begun = True
        if self._in_blocks:
            self._in_blocks.take_turn(run, _seconds_for_blocks(run, self._in_blocks))
        share = _MIXES_SHARE * run.remaining / max(len(self._mixes), 1)
        for mix in self._mixes:
            most = _MIX_A_CIRCUIT * len(run.problem.circuits.size)
            mix.take_turn(run, min(share, most - mix.spent))
        self._rounds.take_turn(run)


class _Trial:
    """A search with a best plan of its own, which it passes on."""

    def __init__(
        self, problem: Problem, on_plan: Callable[[Plan], object], *, moves_sites: bool
    ) -> None:
        def pass_on(result: Result) -> None:
            assert result.plan is not None
            on_plan(result.plan)

        self.best, self.spent = Incumbent(problem, None, pass_on), 0.0
        self._rounds = Rounds(moves_sites=moves_sites)

    def take_turn(self, run: Run, seconds: float) -> None:
        if seconds > 0:
            trial = run.trial(self.best, seconds).until(run.should_stop)
            if not self.best.has_plan():
                _insert(trial)
            self._rounds.take_turn(trial)
            self.spent += trial.elapsed


def _trial_in_blocks(run: Run, blocks: Blocks) -> _Trial:
    run.charge(_WORK_PER_DEMAND * len(blocks.problem.demands) + run.reporting_cost)
    return _Trial(
        blocks.problem, lambda plan: run.report_plan(blocks.unpack(plan.legs)), moves_sites=False
    )


def _seconds_for_blocks(run: Run, trial: _Trial) -> float:
    """Where another search moves whole ADMs, blocks only give it a start."""
    most = _BLOCKS_A_CIRCUIT * len(trial.best.problem.circuits.size)
    seconds = min(_BLOCKS_SHARE * (trial.spent + run.remaining), most)
    if not (sites_suit(run) or hops_suit(run)) or run.remaining <= SECONDS_BEFORE_SITES:
        return seconds - trial.spent
    if trial.spent:
        return 0.0
    return max(_BLOCKS_BEFORE_SITES * seconds, min(seconds / 2, SECONDS_BEFORE_SITES))


def _from_each_line(run: Run) -> Iterator[_Trial]:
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
        alone = run.trial(Incumbent(variant, None, None), seconds).until(run.should_stop)
        _insert(alone)
        improve(alone)
        if alone.best.plan is not None:
            mix = _Trial(problem, lambda plan: run.report_plan(plan.legs), moves_sites=True)
            run.trial(mix.best, 0).report_plan(alone.best.plan.legs)
            yield mix


def _insert(run: Run) -> None:
    legs = cheapest_insertion(run.problem, None)
    if not len(left_out(run.problem, legs)):
        run.report_plan(legs)
