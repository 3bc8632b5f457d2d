"""Assign First, as corrected by Liu, Li, Wan and Frieder (section VI).

Cut a span. The lightpaths that avoid it lie on a line, where a greedy method is optimal. Those
that cross it then join the line's wavelengths by a heaviest matching, an edge weighing the ADMs
that it shares. Every span is tried.
"""

import numpy as np

from ringgroom_solver.arrays import Ints, pair_equals
from ringgroom_solver.legs import Legs
from ringgroom_solver.published.arcs import positions_after, span_loads, whole_legs
from ringgroom_solver.published.colouring import colour_line
from ringgroom_solver.published.matching import Kinds, match_kinds
from ringgroom_solver.published.reporting import may_spend, offer
from ringgroom_solver.run import Run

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
    joining, joined = _match(run, np.stack([end, start], 1)[crossing], np.stack([first, last], 1))
    alone = np.delete(crossing, joining)
    wavelength = np.empty_like(start)
    wavelength[on_line] = colour
    wavelength[crossing[joining]] = joined
    wavelength[alone] = used + np.arange(len(alone))
    return legs._replace(wavelength=wavelength)


def _match(run: Run, gaps: Ints, extents: Ints) -> tuple[Ints, Ints]:
    """Pair the gaps that crossing lightpaths leave with the wavelengths that fit in them."""
    gap, gap_kind, gap_copies = np.unique(gaps, False, True, True, axis=0)
    extent, extent_kind, extent_copies = np.unique(extents, False, True, True, axis=0)
    fits = (gap[:, None, 0] <= extent[:, 0]) & (extent[:, 1] <= gap[:, None, 1])
    left, right = np.nonzero(fits)
    shared = (gap[left] == extent[right]).sum(axis=1)
    left, right, shared = left[shared > 0], right[shared > 0], shared[shared > 0]
    copies = np.concatenate([gap_copies, extent_copies])
    times = match_kinds(run, Kinds(copies, left, len(gap) + right, shared))
    return _copies_for(left.repeat(times), gap_kind), _copies_for(right.repeat(times), extent_kind)


def _copies_for(wanted: Ints, kind: Ints) -> Ints:
    """A different row of `kind` for each wanted kind."""
    asked, found = pair_equals(wanted, kind)
    return found[np.argsort(asked)]
