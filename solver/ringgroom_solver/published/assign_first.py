"""Assign First, as corrected by Liu, Li, Wan and Frieder (section VI).

Cut a span. The lightpaths that avoid it lie on a line, where a greedy method is optimal. Those
that cross it then join the line's wavelengths by a heaviest matching, an edge weighing the ADMs
that it shares. Every span is tried.
"""

import numpy as np

from ringgroom_solver.core import MAX_NODES, Ints, Legs, pair_equals
from ringgroom_solver.engine import Run
from ringgroom_solver.published.arcs import positions_after, span_loads, whole_legs
from ringgroom_solver.published.colouring import colour_line
from ringgroom_solver.published.matching import Kinds, match_kinds
from ringgroom_solver.published.reporting import may_spend, offer

_WORK_PER_LIGHTPATH = 1e-6


def assign_first(run: Run) -> None:
    legs = whole_legs(run.problem)
    # The lightest span comes first, as it alone gives the guarantee.
    for span in np.argsort(span_loads(legs, len(run.problem.ring.nodes)), kind="stable"):
        offer(run, assign_around(run, int(span)))
        if not may_spend(run, len(legs.start) * _WORK_PER_LIGHTPATH):
            return


def assign_around(run: Run, span: int) -> Legs:
    """The plan that comes of cutting one span."""
    legs, nodes = whole_legs(run.problem), len(run.problem.ring.nodes)
    start, end = positions_after(span, legs, nodes)
    on_line, crossing = np.flatnonzero(start < end), np.flatnonzero(start > end)
    colour = colour_line(start[on_line], end[on_line])
    used = int(colour.max(initial=-1)) + 1
    first, last = np.full(used, nodes), np.zeros(used, np.int64)
    np.minimum.at(first, colour, start[on_line])
    np.maximum.at(last, colour, end[on_line])
    joining, joined = _match(run, (end * MAX_NODES + start)[crossing], first * MAX_NODES + last)
    alone = np.delete(crossing, joining)
    wavelength = np.empty_like(start)
    wavelength[on_line] = colour
    wavelength[crossing[joining]] = joined
    wavelength[alone] = used + np.arange(len(alone))
    return legs._replace(wavelength=wavelength)


def _match(run: Run, gaps: Ints, extents: Ints) -> tuple[Ints, Ints]:
    """Pair the gaps that crossing lightpaths leave with the wavelengths that fit in them.

    Both are stretches of the line, written as first * MAX_NODES + last.
    """
    gap, gap_copies = np.unique(gaps, return_counts=True)
    extent, extent_copies = np.unique(extents, return_counts=True)
    gap_first, gap_last = np.divmod(gap[:, None], MAX_NODES)
    first, last = np.divmod(extent, MAX_NODES)
    shared = (gap_first == first).astype(np.int8) + (gap_last == last)
    left, right = np.nonzero((gap_first <= first) & (last <= gap_last) & (shared > 0))
    copies = np.concatenate([gap_copies, extent_copies])
    graph = Kinds(copies, left, len(gap) + right, shared[left, right].astype(np.int64))
    times = match_kinds(run, graph)
    return _rows_of(gap[left].repeat(times), gaps), _rows_of(extent[right].repeat(times), extents)


def _rows_of(wanted: Ints, values: Ints) -> Ints:
    """A different row of `values` for each wanted value."""
    asked, found = pair_equals(wanted, values)
    return found[np.argsort(asked)]
