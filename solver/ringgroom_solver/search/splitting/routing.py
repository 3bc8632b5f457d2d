"""Paths for whole circuits over a network's hops, by negotiation over the overloaded ones."""

import math
from typing import NamedTuple

import numpy as np

from ringgroom_solver.core import ONE, Floats, Ints
from ringgroom_solver.core.compiled import (
    count_bits,
    holds_tables,
    inlined,
    kernel,
    subroutine,
)
from ringgroom_solver.model import Problem
from ringgroom_solver.search.chance import random_fraction
from ringgroom_solver.search.splitting.network import Network, next_adm, onward
from ringgroom_solver.search.state import Records, record

# The nodes at which its hops start, as a bit mask. It is empty until the circuit has a path.
PATH = record(start=np.int64, end=np.int64, either_arc=np.bool_, size=np.int64, stops=np.uint64)

_HOP_COST, _OVERLOAD_COST, _NOISE = 1.0, 2.0, 0.1
_TOLL_RISE, _TOLL_MEMORY = 0.3, 0.98
_RESTLESSNESS = 0.3  # the chance that a circuit which fits looks for a cheaper path


@holds_tables
class Routing(NamedTuple):
    paths: Records  # PATH, largest first
    room: Ints  # by a hop's start and end: the slots left, or the overload if negative
    toll: Floats  # the same
    first_hop: Ints  # by node
    distance: Floats  # by node, twice round
    previous: Ints


def new_routing(problem: Problem, order: Ints, network: Network) -> Routing:
    """No circuit has a path yet. The tolls start as the fluid's."""
    nodes, paths = len(problem.ring.nodes), np.zeros(len(order), PATH)
    for name in ("start", "end", "either_arc", "size"):
        paths[name] = getattr(problem.circuits, name)[order]
    hops = network.hops[: network.tally["hops"][0]]
    room, toll = np.zeros((nodes, nodes), np.int64), np.zeros((nodes, nodes))
    at = hops["start"], hops["end"] % nodes
    room[at], toll[at] = hops["lines"] * problem.slots_per_wavelength, hops["toll"]
    first_hop = np.searchsorted(hops["start"], np.arange(nodes + 1))
    return Routing(paths, room, toll, first_hop, np.zeros(3 * nodes), np.zeros(3 * nodes, np.int64))


@kernel
def find_paths(network: Network, routing: Routing) -> bool:
    """One pass, in which circuits take their cheapest paths, and then overloads raise the tolls.

    Returns whether every circuit has a path with room for it.
    """
    tally, fits = network.tally[0], True
    for row, path in enumerate(routing.paths):
        is_content = path.stops != 0 and not _carry(routing, row, 0)
        if not is_content or random_fraction(network) < _RESTLESSNESS:
            _carry(routing, row, -path.size)
            fits &= _take_cheapest_path(network, routing, row)
            _carry(routing, row, path.size)
    for hop in network.hops[: tally.hops]:
        at = hop.start, hop.end % tally.nodes
        if routing.room[at] < 0:
            routing.toll[at] += _TOLL_RISE
            fits = False
        elif routing.room[at] > 0:
            routing.toll[at] *= _TOLL_MEMORY
    tally.effort += 4 * len(routing.paths)
    return fits


@subroutine
def _carry(routing: Routing, row: int, size: int) -> bool:
    """Add so much to each hop of a path. Returns whether any is overloaded."""
    path, is_overloaded = routing.paths[row], False
    node = path.start
    for _ in range(count_bits(path.stops)):
        end = next_adm(path.stops | ONE << np.uint64(path.end), node)
        routing.room[node, end] -= size
        is_overloaded |= routing.room[node, end] < 0
        node = end
    return is_overloaded


@subroutine
def _take_cheapest_path(network: Network, routing: Routing, row: int) -> bool:
    path, least, nodes = routing.paths[row], math.inf, network.tally[0].nodes
    start, end = path.start, path.end
    for _ in range(1 + path.either_arc):
        node = onward(start, end, nodes)
        _measure_paths(network, routing, start, node, path.size)
        if routing.distance[node] < least:
            least, path.start, path.end, path.stops = routing.distance[node], start, end, 0
            while node != start:
                node = routing.previous[node]
                path.stops |= ONE << np.uint64(node % nodes)
        start, end = end, start
    return least < math.inf


@inlined
def _measure_paths(network: Network, routing: Routing, start: int, end: int, size: int) -> None:
    tally, nodes = network.tally[0], network.tally[0].nodes
    for node in range(start, end + 1):
        routing.distance[node] = math.inf if node > start else 0.0
    for node in range(start, end):
        here = node - nodes if node >= nodes else node
        for hop in network.hops[routing.first_hop[here] : routing.first_hop[here + 1]]:
            there, at = (
                hop.end + node - here,
                (here, hop.end - nodes if hop.end >= nodes else hop.end),
            )
            overload = min(max(size - routing.room[at], 0), size) / size
            cost = _HOP_COST + routing.toll[at] + _OVERLOAD_COST * overload
            cost += routing.distance[node] + _NOISE * random_fraction(network)
            if cost < routing.distance[there]:
                routing.distance[there], routing.previous[there] = cost, node
            tally.effort += 2
