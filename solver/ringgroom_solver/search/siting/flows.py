"""Spreading the traffic, so as to make the sum of the squares of the overloads least.

A span's overload is then its toll, and traffic shifts from dearer arcs to cheaper ones.
"""

import numpy as np

from ringgroom_solver.core import ONE
from ringgroom_solver.core.compiled import inlined, subroutine, trailing_zeros
from ringgroom_solver.search.siting.state import MOST_CHANGES, Sites

_NEGLIGIBLE = 0.02  # slots
_LENGTH_TOLL = 1e-4  # a span: it breaks ties


@inlined
def note(sites: Sites, wavelength: int, start: int, end: int) -> None:
    """Keep an arc's traffic as it is now, for `undo`."""
    change = sites.changes[sites.tally[0].changes]
    change.wavelength, change.start, change.end = wavelength, start, end
    change.flow, change.waiting = sites.flow[wavelength, start, end], sites.waiting[start, end]
    sites.tally[0].changes += 1


@subroutine
def add_flow(sites: Sites, wavelength: int, start: int, end: int, amount: float) -> None:
    tally, bit = sites.tally[0], ONE << np.uint64(wavelength)
    if not tally.touched & bit:
        tally.touched |= bit
        for span in range(tally.spans):
            sites.earlier_excess[wavelength, span] = sites.excess[wavelength, span]
    note(sites, wavelength, start, end)
    sites.flow[wavelength, start, end] += amount
    span = sites.first_span[start, end]
    for _ in range(sites.length[start, end]):
        sites.excess[wavelength, span] += amount
        span = span + 1 if span + 1 < tally.spans else 0
    set_tolls(sites, wavelength)


@subroutine
def set_tolls(sites: Sites, wavelength: int) -> None:
    tally, known = sites.tally[0], sites.wavelengths[wavelength]
    total = worst = 0.0
    for span in range(tally.spans):
        overload = max(sites.excess[wavelength, span], 0.0)
        total, worst = total + overload, max(worst, overload)
        sites.toll[wavelength, span + 1] = total
    tally.overload += worst - known.overload
    known.overload, bit = worst, ONE << np.uint64(wavelength)
    tally.overloaded = tally.overloaded | bit if worst > _NEGLIGIBLE else tally.overloaded & ~bit
    tally.effort += 8 + tally.spans


@inlined
def _toll(sites: Sites, wavelength: int, start: int, end: int) -> float:
    first, length, spans = (
        sites.first_span[start, end],
        sites.length[start, end],
        sites.tally[0].spans,
    )
    past, toll = first + length, _LENGTH_TOLL * length - sites.toll[wavelength, first]
    if past > spans:
        past, toll = past - spans, toll + sites.toll[wavelength, spans]
    return float(toll + sites.toll[wavelength, past])


@subroutine
def cheapest_arc(sites: Sites, start: int, end: int) -> tuple[float, int, int, int]:
    """The toll, wavelength, start and end, for a pair that shares a wavelength."""
    best, shared = (np.inf, 0, start, end), sites.has_adm[start] & sites.has_adm[end]
    while shared:
        wavelength = trailing_zeros(shared)
        shared &= shared - ONE
        toll = _toll(sites, wavelength, start, end)
        if toll < best[0]:
            best = toll, wavelength, start, end
        if sites.may_turn[start, end]:
            toll = _toll(sites, wavelength, end, start)
            if toll < best[0]:
                best = toll, wavelength, end, start
        sites.tally[0].effort += 3
    return best


@inlined
def _overloads(
    sites: Sites, wavelength: int, start: int, end: int, added: float
) -> tuple[float, float]:
    """The sum and the worst of those along an arc, with so much more on it."""
    total = worst = 0.0
    span, spans = sites.first_span[start, end], sites.tally[0].spans
    for _ in range(sites.length[start, end]):
        overload = max(sites.excess[wavelength, span] + added, 0.0)
        total, worst = total + overload, max(worst, overload)
        span = span + 1 if span + 1 < spans else 0
    return total, worst


@inlined
def _relieve_arc(sites: Sites, wavelength: int, start: int, end: int) -> None:
    toll = _toll(sites, wavelength, start, end)
    if toll < _NEGLIGIBLE:
        return
    least, other, here, there = cheapest_arc(sites, start, end)
    if toll - least < _NEGLIGIBLE + 0.1 * toll:
        return
    amount = min(
        sites.flow[wavelength, start, end], _overloads(sites, wavelength, start, end, 0.0)[1]
    )
    overshoot = _overloads(sites, other, here, there, amount)[0]
    overshoot -= _overloads(sites, wavelength, start, end, -amount)[0]
    if overshoot > 0:  # the tolls meet about where the chord says
        amount *= (toll - least) / (toll - least + overshoot)
    add_flow(sites, wavelength, start, end, -amount)
    add_flow(sites, other, here, there, amount)
    sites.tally[0].effort += 2 * sites.length[start, end]


@subroutine
def relieve(sites: Sites) -> None:
    """One pass over the flows of the overloaded wavelengths."""
    tally, overloaded = sites.tally[0], sites.tally[0].overloaded
    while overloaded:
        wavelength = trailing_zeros(overloaded)
        overloaded &= overloaded - ONE
        starts = nodes = sites.wavelengths[wavelength].nodes
        while starts and sites.wavelengths[wavelength].overload > _NEGLIGIBLE:
            start, ends = trailing_zeros(starts), nodes
            starts &= starts - ONE
            while ends:
                end = trailing_zeros(ends)
                ends &= ends - ONE
                tally.effort += 2
                if sites.flow[wavelength, start, end] > 0 and tally.changes < MOST_CHANGES:
                    _relieve_arc(sites, wavelength, start, end)
