"""The spans that an arc holds, as the bits of one machine word."""

import numpy as np

from ringgroom_solver.core.arrays import Ints, Masks
from ringgroom_solver.core.limits import MAX_NODES

ONE = np.uint64(1)  # in compiled code, a plain 1 would turn a mask into a float
_BEFORE = np.array([(1 << node) - 1 for node in range(MAX_NODES + 1)], np.uint64)


def arc_masks(start: Ints, end: Ints, nodes: int) -> Masks:
    """The spans under each arc. An arc that ends where it starts covers the ring."""
    between = _BEFORE[start] ^ _BEFORE[end]
    return np.where(start < end, between, between ^ _BEFORE[nodes])


def peak_loads(load: Ints) -> Ints:
    """For each node, the most that its own arcs put on one span. `load` is by start and end."""
    node = np.arange(len(load))[:, None]
    ahead = (node + node.T) % len(node)
    leaving, arriving = load[node, ahead], load[ahead, node]
    peak: Ints = leaving.sum(axis=1) + np.cumsum(arriving - leaving, axis=1).max(axis=1)
    return peak


def node_masks(nodes: Ints) -> Masks:
    """Each node as a set of one."""
    return ONE << nodes.astype(np.uint64)
