"""Opening and closing ADMs. Each edit is noted, so that a move can be taken back."""

import numpy as np

from ringgroom_solver.core import ONE
from ringgroom_solver.core.compiled import inlined, subroutine, trailing_zeros
from ringgroom_solver.search.siting.flows import add_flow, cheapest_arc, note, set_tolls
from ringgroom_solver.search.siting.state import Sites


@inlined
def begin(sites: Sites) -> None:
    tally = sites.tally[0]
    tally.toggles, tally.changes, tally.touched = 0, 0, np.uint64(0)


@inlined
def toggle(sites: Sites, wavelength: int, node: int) -> None:
    """Open an ADM, or close it. The flows stay as they are until `reroute`."""
    tally = sites.tally[0]
    sites.toggles[tally.toggles, 0], sites.toggles[tally.toggles, 1] = wavelength, node
    tally.toggles += 1
    _flip(sites, wavelength, node)


@subroutine
def _flip(sites: Sites, wavelength: int, node: int) -> None:
    tally, known = sites.tally[0], sites.wavelengths[wavelength]
    bit, node_bit = ONE << np.uint64(wavelength), ONE << np.uint64(node)
    others, elsewhere, alone = known.nodes & ~node_bit, sites.has_adm[node] & ~bit, 0.0
    sign = -1 if known.nodes & node_bit else 1
    tally.cost += sign * (known.adm_weight + (0 if others else known.lit_weight))
    while others:
        other = trailing_zeros(others)
        others &= others - ONE
        alone += 0.0 if sites.has_adm[other] & elsewhere else sites.urgency[node, other]
        tally.effort += 1
    tally.unserved -= sign * alone
    known.nodes ^= node_bit
    sites.has_adm[node] ^= bit
    tally.effort += 6


@subroutine
def reroute(sites: Sites) -> None:
    """Take the flows off the ADMs that have closed, and serve each pair that can be served."""
    tally, changed = sites.tally[0], np.uint64(0)
    for index in range(tally.toggles):
        wavelength, node = sites.toggles[index, 0], sites.toggles[index, 1]
        others = sites.wavelengths[wavelength].nodes
        if not others >> np.uint64(node) & ONE:
            for other in range(tally.nodes):
                _drop(sites, wavelength, node, other)
                _drop(sites, wavelength, other, node)
            tally.effort += tally.nodes
        changed |= ONE << np.uint64(node)
    while changed:
        node = trailing_zeros(changed)
        changed &= changed - ONE
        for other in range(tally.nodes):
            serve(sites, node, other)
            serve(sites, other, node)
        tally.effort += 2 * tally.nodes


@inlined
def _drop(sites: Sites, wavelength: int, start: int, end: int) -> None:
    flow = sites.flow[wavelength, start, end]
    if flow > 0:
        add_flow(sites, wavelength, start, end, -flow)
        sites.waiting[start, end] += flow


@inlined
def serve(sites: Sites, start: int, end: int) -> None:
    if sites.waiting[start, end] > 0 and sites.has_adm[start] & sites.has_adm[end]:
        _, wavelength, here, there = cheapest_arc(sites, start, end)
        note(sites, wavelength, start, end)
        amount, sites.waiting[start, end] = sites.waiting[start, end], 0.0
        add_flow(sites, wavelength, here, there, amount)


@subroutine
def undo(sites: Sites) -> None:
    tally = sites.tally[0]
    for index in range(tally.toggles):
        _flip(sites, sites.toggles[index, 0], sites.toggles[index, 1])
    for index in range(tally.changes - 1, -1, -1):
        change = sites.changes[index]
        sites.flow[change.wavelength, change.start, change.end] = change.flow
        sites.waiting[change.start, change.end] = change.waiting
    while tally.touched:
        wavelength = trailing_zeros(tally.touched)
        tally.touched &= tally.touched - ONE
        for span in range(tally.spans):
            sites.excess[wavelength, span] = sites.earlier_excess[wavelength, span]
        set_tolls(sites, wavelength)
    tally.effort += tally.changes
