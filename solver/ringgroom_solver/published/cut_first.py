"""Cut First (Gerstel, Lin and Sasaki), reconstructed: the papers at hand only name it.

Split every lightpath that passes through one node. The pieces lie on a line, where a greedy
method is optimal. Every node is tried.
"""

import numpy as np

from ringgroom_solver.core import Legs
from ringgroom_solver.engine import Run
from ringgroom_solver.published.arcs import positions_after, span_loads, split_legs, whole_legs
from ringgroom_solver.published.colouring import colour_line
from ringgroom_solver.published.reporting import may_spend, offer

_WORK_PER_LIGHTPATH = 1e-6


def cut_first(run: Run) -> None:
    legs, nodes = whole_legs(run.problem), len(run.problem.ring.nodes)
    # The node after the lightest span comes first, as it alone gives the guarantee.
    for span in np.argsort(span_loads(legs, nodes), kind="stable").tolist():
        offer(run, _cut_after(span, legs, nodes))
        if not may_spend(run, len(legs.start) * _WORK_PER_LIGHTPATH):
            return


def _cut_after(span: int, legs: Legs, nodes: int) -> Legs:
    start, end = positions_after(span, legs, nodes)
    passing = np.flatnonzero((start > end) & (end > 0))
    pieces = split_legs(legs, passing, np.full_like(passing, (span + 1) % nodes))
    start, end = positions_after(span, pieces, nodes)
    return pieces._replace(wavelength=colour_line(start, np.where(end == 0, nodes, end)))
