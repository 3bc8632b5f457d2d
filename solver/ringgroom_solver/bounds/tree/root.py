"""The case that holds every plan, with the counts that the quick bounds and the limits give."""

import math

from ringgroom_solver.bounds.patterns.rows import Rows
from ringgroom_solver.bounds.tree.cases import AT_LEAST, AT_MOST, Case
from ringgroom_solver.bounds.tree.counts import Count
from ringgroom_solver.bounds.tree.node_sets import useful_sets
from ringgroom_solver.engine import Run
from ringgroom_solver.model import Architecture

_WORK_PER_SET = 1e-7


def root_case(run: Run, rows: Rows, target: int) -> Case:
    """For the plans that cost at most `target`."""
    problem, limit = run.problem, run.problem.ring.max_wavelengths or math.inf
    is_limited = (limit + 1) * rows.cheapest <= target
    connected = not is_limited and not any(line.offer.wavelength for line in rows.lines)
    is_upsr = problem.ring.architecture is Architecture.UPSR
    least_size = int(problem.types.size.min())
    sets = [
        useful_sets(line, line.offer.slots // least_size if is_upsr else None, connected)
        for line in rows.lines
    ]
    run.charge(_WORK_PER_SET * (len(sets) << len(rows.nodes)))
    case = Case.of_every_plan(rows, sets)
    counts = [*(Count(1 << node) for node in range(len(rows.nodes))), Count()]
    for count, need in zip(counts, rows.needs[rows.bundle_rows :], strict=False):
        if need > 1:
            case = case.limited(count, AT_LEAST, int(need), rows.adm_cost)
    if is_limited:
        case = case.limited(Count(), AT_MOST, int(limit), rows.adm_cost)
    case.is_root = True
    return case
