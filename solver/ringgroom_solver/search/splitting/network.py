"""The hops that some ADMs make, and the traffic that they must carry."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringgroom_solver.core import ONE, Floats, Ints, Masks
from ringgroom_solver.core.compiled import holds_tables, inlined, subroutine, trailing_zeros
from ringgroom_solver.model import Problem
from ringgroom_solver.search.state import Records, record

_VECTOR = 8  # single-precision numbers

TALLY = record(
    random=np.uint64,
    nodes=np.int64,
    adm_limit=np.int64,
    hops=np.int64,
    effort=np.int64,
    energy=np.float64,
    least_energy=np.float64,
)
# All the wavelengths' hops between the same two nodes. An end is counted on past the last node.
HOP = record(
    start=np.int64,
    end=np.int64,
    lines=np.int64,
    toll=np.float64,
    weight=np.float32,
    load=np.float64,
    step=np.float64,
)
PAIR = record(start=np.int64, end=np.int64, either_arc=np.bool_, lines=np.float64)


@holds_tables
class Network(NamedTuple):
    """Traffic and loads are in lines: a full wavelength is 1."""

    tally: Records  # one TALLY
    node_sets: Masks  # by wavelength
    best_sets: Masks  # those with the least energy
    pairs: Records  # PAIR
    hops: Records  # HOP, in order of start
    lines: Ints  # by start and end, while the hops are being listed
    ends: Masks  # the same by start
    usual_toll: Floats  # by start and end: what a hop there has, or would have
    reach: NDArray[np.float32]  # by node, twice round, and start: the summed weights of all paths
    pull: NDArray[np.float32]  # the same from each node onward, for the traffic from the start


def load_network(problem: Problem, node_sets: Masks) -> Network:
    nodes, types = len(problem.ring.nodes), problem.types
    traffic = np.zeros((nodes, nodes, 2))
    np.add.at(traffic, (types.start, types.end, 1 * types.either_arc), types.size * types.number)
    pairs = np.zeros(np.count_nonzero(traffic), PAIR)
    pairs["start"], pairs["end"], pairs["either_arc"] = np.nonzero(traffic)
    pairs["lines"] = traffic[traffic > 0] / problem.slots_per_wavelength
    tally = np.zeros(1, TALLY)
    tally["nodes"], tally["adm_limit"] = nodes, problem.ring.most_adms
    reach, pull = np.zeros((2, 2 * nodes, -(-nodes // _VECTOR) * _VECTOR), np.float32)
    return Network(
        tally=tally,
        node_sets=node_sets.copy(),
        best_sets=node_sets.copy(),
        pairs=pairs,
        hops=np.zeros(nodes * nodes, HOP),
        lines=np.zeros((nodes, nodes), np.int64),
        ends=np.zeros(nodes, np.uint64),
        usual_toll=np.zeros((nodes, nodes)),
        reach=reach,
        pull=pull,
    )


@inlined
def onward(start: int, end: int, nodes: int) -> int:
    """The end of a clockwise arc, counted on past the last node."""
    return end if end > start else end + nodes


@inlined
def next_adm(node_set: np.uint64, node: int) -> int:
    later = node_set & ~((ONE << np.uint64(node) << ONE) - ONE)
    return trailing_zeros(later if later else node_set)


@subroutine
def list_hops(network: Network) -> None:
    tally = network.tally[0]
    for node_set in network.node_sets:
        starts = node_set if node_set & (node_set - ONE) else np.uint64(0)
        while starts:
            start = trailing_zeros(starts)
            starts &= starts - ONE
            end = next_adm(node_set, start)
            network.lines[start, end] += 1
            network.ends[start] |= ONE << np.uint64(end)
            tally.effort += 1
    tally.hops = 0
    for start in range(tally.nodes):
        while network.ends[start]:
            end, hop = trailing_zeros(network.ends[start]), network.hops[tally.hops]
            network.ends[start] &= network.ends[start] - ONE
            hop.start, hop.end = start, onward(start, end, tally.nodes)
            hop.toll, hop.step = network.usual_toll[start, end], 0
            hop.lines, network.lines[start, end] = network.lines[start, end], 0
            tally.hops += 1
