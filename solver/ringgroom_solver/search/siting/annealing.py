"""Annealing on the sites of the ADMs, for the least shortfall within a cost."""

import math

import numpy as np

from ringgroom_solver.core import ONE
from ringgroom_solver.core.compiled import count_bits, inlined, kernel, subroutine, trailing_zeros
from ringgroom_solver.search.chance import random_below, random_bit, random_fraction
from ringgroom_solver.search.siting.edits import begin, reroute, serve, toggle, undo
from ringgroom_solver.search.siting.flows import relieve, set_tolls
from ringgroom_solver.search.siting.refusals import fingerprint, is_refused, remember
from ringgroom_solver.search.siting.state import MOST_TOGGLES, Sites

WORK_PER_STEP, WORK_PER_BATCH = 3e-9, 5e-5
# The running sum of the moves' shares. The rest exchange two ADMs between two wavelengths.
_OPEN, _CLOSE, _ANYWHERE, _OTHER_NODE, _OTHER_WAVELENGTH = 0.05, 0.07, 0.25, 0.45, 0.65
_ONLY_RELIEVE = 0.015  # of the steps
_MOST_PASSES = 12
_REVIEW_EVERY, _MEMORY = 300_000, 0.95  # effort, and the share of extra urgency that lasts
_HOPE = 1.5  # later passes are expected to gain at most so many times what the last one did
_LEAST_OVERLOAD_WEIGHT = 0.25  # at 1, hardly any move is kept where the wavelengths are full


@kernel
def anneal_sites(sites: Sites, temperature: float, effort: int) -> bool:
    """Make moves until `effort` is spent, or no shortfall is left. Returns whether none is."""
    tally = sites.tally[0]
    until = tally.effort + effort
    while tally.effort < until:
        if tally.effort >= tally.next_review:
            _review(sites)
            continue
        if tally.cost > max(tally.most_cost, 0):
            _close_the_least_missed(sites)
            continue
        if tally.unserved + tally.overload < tally.tolerance and tally.cost <= tally.most_cost:
            return True
        begin(sites)
        if random_fraction(sites) < _ONLY_RELIEVE:
            relieve(sites)
            continue
        limit = _shortfall(sites) - temperature * math.log(random_fraction(sites))
        if not (_make_move(sites) and tally.cost <= tally.most_cost and _settles(sites, limit)):
            undo(sites)
        tally.effort += 20
    return False


@inlined
def _shortfall(sites: Sites) -> float:
    return float(sites.tally[0].unserved + _overload_weight(sites) * sites.tally[0].overload)


@inlined
def _overload_weight(sites: Sites) -> float:
    return float(_LEAST_OVERLOAD_WEIGHT + sites.tally[0].overload_urgency)


@subroutine
def _review(sites: Sites) -> None:
    """A pair that stays unserved grows more urgent, or a small one would be left out for good.

    So does an overload, while it is all that is wrong.
    """
    tally = sites.tally[0]
    tally.effort += 4 * tally.nodes * tally.nodes
    tally.unserved, tally.next_review = 0.0, tally.effort + _REVIEW_EVERY
    for wavelength in range(len(sites.wavelengths)):
        set_tolls(sites, wavelength)
    for start in range(tally.nodes):
        for end in range(tally.nodes):
            begin(sites)
            serve(sites, start, end)
            demand = sites.pair_demand[start, end]
            urgency = demand + _MEMORY * (sites.urgency[start, end] - demand)
            if demand and not sites.has_adm[start] & sites.has_adm[end]:
                urgency += tally.urgency_step
                tally.unserved += urgency / 2
            sites.urgency[start, end] = urgency
    tally.overload_urgency *= _MEMORY
    tally.overload_urgency += 0.0 if tally.unserved else tally.overload_step
    for _ in range(_MOST_PASSES):
        begin(sites)
        relieve(sites)


@subroutine
def _settles(sites: Sites, limit: float) -> bool:
    """Whether the flows can follow the move at a shortfall within the limit."""
    tally = sites.tally[0]
    most_overload = (limit - tally.unserved) / _overload_weight(sites)
    if most_overload < 0:
        return False
    key = fingerprint(sites)
    if is_refused(sites, key, most_overload):
        return False
    reroute(sites)
    for _ in range(_MOST_PASSES):
        before = tally.overload
        relieve(sites)
        hoped_for = tally.overload - _HOPE * max(before - tally.overload, 0.0)
        remember(sites, key, hoped_for)
        if tally.overload <= most_overload:
            return True
        if hoped_for > most_overload:
            break
    return False


@subroutine
def _close_the_least_missed(sites: Sites) -> None:
    tally, least, best = sites.tally[0], np.inf, (0, 0)
    for wavelength in range(len(sites.wavelengths)):
        known, before = sites.wavelengths[wavelength], _shortfall(sites)
        for node in range(tally.nodes):
            if known.nodes >> np.uint64(node) & ONE:
                begin(sites)
                toggle(sites, wavelength, node)
                luck, saving = random_fraction(sites), known.adm_weight + 1e-9
                if (tally.unserved - before + luck) / saving < least:
                    _follow(sites)
                    loss = (_shortfall(sites) - before + luck) / saving
                    if loss < least:
                        least, best = loss, (wavelength, node)
                undo(sites)
    begin(sites)
    toggle(sites, best[0], best[1])
    _follow(sites)


@subroutine
def _follow(sites: Sites) -> None:
    reroute(sites)
    for _ in range(3):
        relieve(sites)


@inlined
def _make_move(sites: Sites) -> bool:
    """An ADM closes and another opens, mostly at its node or on its wavelength."""
    tally, luck = sites.tally[0], random_fraction(sites)
    node, target = random_below(sites, tally.nodes), random_below(sites, len(sites.wavelengths))
    if random_fraction(sites) < tally.swap_share:
        return _swap_nodes(sites, node, random_below(sites, tally.nodes))
    if not sites.has_adm[node]:
        return _open(sites, target, node)
    source = random_bit(sites, sites.has_adm[node])
    if luck < _OPEN:
        return _open(sites, target, node)
    toggle(sites, source, node)
    if luck < _CLOSE:
        return True
    if luck < _ANYWHERE:
        return _open(sites, target, random_below(sites, tally.nodes))
    if luck < _OTHER_NODE:
        return _open(sites, source, random_below(sites, tally.nodes))
    if not _open(sites, target, node):
        return False
    if luck < _OTHER_WAVELENGTH:
        return True
    other = random_bit(sites, sites.wavelengths[target].nodes)
    toggle(sites, target, other)
    return _open(sites, source, other)


@subroutine
def _swap_nodes(sites: Sites, node: int, other: int) -> bool:
    """Each takes the other's wavelengths. Where all pairs met they still do, with other loads."""
    differing = sites.has_adm[node] ^ sites.has_adm[other]
    if not 0 < 2 * count_bits(differing) <= MOST_TOGGLES:
        return False
    while differing:
        toggle(sites, trailing_zeros(differing), node)
        toggle(sites, trailing_zeros(differing), other)
        differing &= differing - ONE
    return True


@subroutine
def _open(sites: Sites, wavelength: int, node: int) -> bool:
    nodes, tally = sites.wavelengths[wavelength].nodes, sites.tally[0]
    has_just_closed = (
        tally.toggles and sites.toggles[0, 0] == wavelength and sites.toggles[0, 1] == node
    )
    if nodes >> np.uint64(node) & ONE or count_bits(nodes) >= tally.adm_limit or has_just_closed:
        return False
    toggle(sites, wavelength, node)
    return True
