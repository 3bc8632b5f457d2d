"""Rounds that try another mix of lines.

A larger line pays only once much traffic has followed it, and a smaller one once much has left.
No single move sees that far, so a round begins with the change and may not take it back.
"""

import numpy as np

from ringgroom_solver.core import Ints
from ringgroom_solver.engine import Run
from ringgroom_solver.model import ANY_LINE
from ringgroom_solver.search.parameters import Parameters
from ringgroom_solver.search.rounds import run_round


def try_other_lines(run: Run, parameters: Parameters, seconds: float) -> None:
    """One or two wavelengths of the best plan take the next line up or down."""
    assert run.best.plan is not None
    legs, evaluator, table = run.best.plan.legs, run.problem.evaluator, run.best.table
    usage = evaluator.usage(legs, table)
    may_change = table.rows(usage.number).line == ANY_LINE
    if run.baseline is not None:
        may_change &= ~np.isin(usage.number, legs.wavelength[run.baseline.fixed[legs.circuit]])
    lines = {}
    for row in run.rng.permutation(np.flatnonzero(may_change))[: run.rng.integers(1, 3)]:
        number = int(usage.number[row])
        line = next_line(evaluator.line_slots, int(usage.line[row]), run.rng)
        past = legs.slot + run.problem.circuits.width[legs.circuit]
        evicted = legs.circuit[(legs.wavelength == number) & (past > evaluator.line_slots[line])]
        legs, lines[number] = legs.select(~np.isin(legs.circuit, evicted)), line
    run_round(run, legs, parameters, seconds, lines=lines)


def next_line(line_slots: Ints, line: int, rng: np.random.Generator) -> int:
    """The next larger or the next smaller, at random."""
    ladder = np.argsort(line_slots, kind="stable").tolist()
    rung = ladder.index(line)
    return int(rng.choice(ladder[max(rung - 1, 0) : rung] + ladder[rung + 1 : rung + 2]))
