"""How congested a network is, when each pair's traffic spreads over all its paths.

A path's share falls exponentially with its hops and their tolls, so one sweep round the ring gives
all the loads. The *energy* is the least sum of the hops taken, less the entropy of that choice,
plus the squares of the overloads. Any tolls put it between two values, which meet at the best.
"""

import math

import numpy as np

from ringgroom_solver.core.compiled import subroutine, vectorized
from ringgroom_solver.search.splitting.network import Network, list_hops, onward

_HOP_COST = 1.0
_FULL = 0.97  # of a line: whole circuits need the rest
_STIFFNESS = 200.0  # the toll on a hop, for each line of overload on each of its lines
_NO_PATH = 1e-14  # the weight of going unserved
_UNSERVED = 3.0  # the energy of a pair with no path, however little its traffic
_MOST_SWEEPS = 25
_PRECISION = 0.01
_MOMENTUM, _STRIDE, _LONGEST_STEP = 0.6, 0.8, 1.5


@subroutine
def energy_within(network: Network, limit: float) -> float:
    """The energy of the node sets, or some value over the limit as soon as it is known to be."""
    tally = network.tally[0]
    list_hops(network)
    least, most = -math.inf, math.inf
    for _ in range(_MOST_SWEEPS):
        value = _value_at_tolls(network)
        least = max(least, value)
        if least > limit:
            break
        _spread_traffic(network)
        most = min(most, value + _adjust_tolls(network))
        if most - least < _PRECISION:
            break
    tally.effort += 10
    return least


@vectorized
def _value_at_tolls(network: Network) -> float:
    tally, reach, pull, value = network.tally[0], network.reach, network.pull, 0.0
    nodes = tally.nodes
    for node in range(2 * nodes):
        for start in range(reach.shape[1]):
            reach[node, start], pull[node, start] = node == start, 0
    for hop in network.hops[: tally.hops]:
        hop.weight = math.exp(-_HOP_COST - hop.toll)
        value -= hop.lines * hop.toll * (_FULL + hop.toll / (2 * _STIFFNESS))
    for lap in (0, nodes):
        for hop in network.hops[: tally.hops]:
            if hop.end + lap < 2 * nodes:
                here, there, weight = hop.start + lap, hop.end + lap, hop.weight
                for start in range(reach.shape[1]):
                    reach[there, start] += weight * reach[here, start]
    for pair in network.pairs:
        ahead, back = onward(pair.start, pair.end, nodes), onward(pair.end, pair.start, nodes)
        paths = _NO_PATH + reach[ahead, pair.start] + pair.either_arc * reach[back, pair.end]
        value += _UNSERVED * (paths == _NO_PATH) - pair.lines * math.log(paths)
        pull[ahead, pair.start] += pair.lines / paths
        pull[back, pair.end] += pair.either_arc * pair.lines / paths
    tally.effort += tally.hops * (4 + nodes // 4) + 2 * len(network.pairs)
    return value


@vectorized
def _spread_traffic(network: Network) -> None:
    tally, reach, pull = network.tally[0], network.reach, network.pull
    for hop in network.hops[: tally.hops]:
        hop.load = 0
    for lap in (tally.nodes, 0):
        for index in range(tally.hops - 1, -1, -1):
            hop, load = network.hops[index], np.float32(0)
            if hop.end + lap < 2 * tally.nodes:
                here, there, weight = hop.start + lap, hop.end + lap, hop.weight
                for start in range(reach.shape[1]):
                    load += reach[here, start] * pull[there, start]
                    pull[here, start] += weight * pull[there, start]
                hop.load += weight * load
    tally.effort += tally.hops * (4 + tally.nodes // 2)


@subroutine
def _adjust_tolls(network: Network) -> float:
    """Returns how far the energy can be above the value at the old tolls."""
    tally, gap = network.tally[0], 0.0
    for hop in network.hops[: tally.hops]:
        excess, give = hop.load - hop.lines * _FULL, hop.lines / _STIFFNESS
        gap += (max(excess, 0.0) ** 2 / give + give * hop.toll**2) / 2 - hop.toll * excess
        step = _STRIDE * (excess - give * hop.toll) / ((hop.load + hop.lines) / 2 + give)
        step += _MOMENTUM * hop.step if step * hop.step > 0 else 0.0
        hop.step = max(min(step, _LONGEST_STEP), -_LONGEST_STEP, -hop.toll)
        hop.toll += hop.step
    return gap


@subroutine
def keep_tolls(network: Network) -> None:
    """The next sets start from these. A new hop starts level with the paths that it would join."""
    tally, dearest = network.tally[0], 0.0
    for hop in network.hops[: tally.hops]:
        dearest = max(dearest, hop.toll)
    for start in range(tally.nodes):
        for end in range(tally.nodes):
            paths = _NO_PATH + network.reach[onward(start, end, tally.nodes), start]
            toll = -math.log(paths) - _HOP_COST
            network.usual_toll[start, end] = max(0.0, min(toll, dearest))
    for hop in network.hops[: tally.hops]:
        network.usual_toll[hop.start, hop.end % tally.nodes] = hop.toll
    tally.effort += 2 * tally.nodes**2
