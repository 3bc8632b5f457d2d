"""Annealing on the sites of a fixed number of ADMs, for the least congestion."""

import math

import numpy as np

from ringgroom_solver.core import ONE
from ringgroom_solver.core.compiled import count_bits, inlined, kernel, subroutine, vectorized
from ringgroom_solver.search.chance import random_below, random_bit, random_fraction
from ringgroom_solver.search.splitting.congestion import energy_within, keep_tolls
from ringgroom_solver.search.splitting.network import Network

# The running sum of the moves' shares. The rest exchange an arc between two wavelengths.
_ANYWHERE, _OTHER_NODE, _OTHER_WAVELENGTH = 0.2, 0.35, 0.55
_MOST_CANDIDATES = 30


@kernel
@vectorized
def anneal_hops(network: Network, adms: int, temperature: float, effort: int) -> None:
    """Close ADMs until so many are left, and then move them, until `effort` is spent."""
    tally, sets = network.tally[0], network.node_sets
    _take(network, energy_within(network, math.inf))
    until, excess = tally.effort + effort, -adms
    for node_set in sets:
        excess += count_bits(node_set)
    while excess > 0 and tally.effort < until:
        _close_the_least_missed(network)
        excess -= 1
    while tally.effort < until:
        one, other = random_below(network, len(sets)), random_below(network, len(sets))
        before = sets[one], sets[other]
        tally.effort += 5
        _make_move(network, one, other)
        is_allowed = max(count_bits(sets[one]), count_bits(sets[other])) <= tally.adm_limit
        if is_allowed and sets[one] != before[0]:
            limit = tally.energy - temperature * math.log(random_fraction(network))
            energy = energy_within(network, limit)
            if energy <= limit:
                _take(network, energy)
                continue
        sets[one], sets[other] = before


@subroutine
def _take(network: Network, energy: float) -> None:
    tally = network.tally[0]
    tally.energy = energy
    keep_tolls(network)
    if energy < tally.least_energy:
        tally.least_energy = energy
        for wavelength in range(len(network.node_sets)):
            network.best_sets[wavelength] = network.node_sets[wavelength]


@subroutine
def _close_the_least_missed(network: Network) -> None:
    """Of a few ADMs drawn at random."""
    sets, least, best = network.node_sets, math.inf, (0, np.uint64(0))
    for _ in range(min(4 * len(sets), _MOST_CANDIDATES)):
        wavelength = random_below(network, len(sets))
        if sets[wavelength]:
            bit = ONE << np.uint64(random_bit(network, sets[wavelength]))
            sets[wavelength] ^= bit
            energy = energy_within(network, least)
            sets[wavelength] ^= bit
            if energy < least:
                least, best = energy, (wavelength, bit)
    sets[best[0]] ^= best[1]
    network.tally[0].least_energy = math.inf
    _take(network, energy_within(network, math.inf))


@inlined
def _make_move(network: Network, one: int, other: int) -> None:
    sets, luck = network.node_sets, random_fraction(network)
    if not sets[one]:
        return
    bit = ONE << np.uint64(random_bit(network, sets[one]))
    elsewhere = ONE << np.uint64(random_below(network, network.tally[0].nodes))
    if luck > _OTHER_WAVELENGTH:
        crossing = (sets[one] ^ sets[other]) & ((bit - ONE) ^ (elsewhere - ONE))
        sets[one] ^= crossing
        sets[other] ^= crossing
        return
    target = one if _ANYWHERE < luck < _OTHER_NODE else other
    opened = elsewhere if luck < _OTHER_NODE else bit
    if not sets[target] & opened:
        sets[one] ^= bit
        sets[target] |= opened
