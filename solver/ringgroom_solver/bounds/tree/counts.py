"""Counts of wavelengths. Each is whole in every plan, so the tree can branch on any of them.

A pattern's *key* has a bit for each node with an ADM, and above those, one for each line after the
smallest, up to its own. So a key that has a line's bit is on that line or a larger one.
"""

import itertools
from typing import NamedTuple

import numpy as np

from ringgroom_solver.core import Flags, Ints

MOST_NODES = 17
NODE_BITS = (1 << MOST_NODES) - 1


class Count(NamedTuple):
    """The wavelengths whose key has all of some bits and none of others, with enough ADMs."""

    has: int = 0
    lacks: int = 0
    least_adms: int = 2

    @classmethod
    def exactly(cls, key: int) -> "Count":
        return cls(key, ~key)


def line_bits(line: int) -> int:
    return ((1 << line) - 1) << MOST_NODES


def line_of(keys: Ints) -> Ints:
    lines: Ints = np.bitwise_count(keys >> MOST_NODES).astype(np.int64)
    return lines


def are_counted(keys: Ints, counts: Ints) -> Flags:
    """By key and count. `counts` has a row for each."""
    has, lacks, least_adms = counts.T
    adms = np.bitwise_count(keys & NODE_BITS)[:, None]
    counted: Flags = (keys[:, None] & (has | lacks) == has) & (adms >= least_adms)
    return counted


def are_of_one_node(counts: Ints) -> Flags:
    """Which of some counts are those of a node's ADMs, on some line or a larger one."""
    has, _, least_adms = counts.T
    is_one: Flags = (np.bitwise_count(has & NODE_BITS) == 1) & (least_adms == 2)
    return is_one


def usual_counts(nodes: int, most_adms: int, lines: int) -> Ints:
    """The counts that move the LP most, as a row for each.

    They count the wavelengths at all of one, two or three nodes, of at least a size, and at a node
    with at least a size; and each of those again, from each larger line up.
    """
    singles, sizes = [1 << node for node in range(nodes)], range(3, most_adms + 1)
    counts = [
        *(Count(sum(few)) for size in (1, 2, 3) for few in itertools.combinations(singles, size)),
        *(Count(least_adms=size) for size in (2, *sizes)),
        *(Count(node, least_adms=size) for node in singles for size in sizes),
    ]
    return np.concatenate([np.array(counts) | (line_bits(line), 0, 0) for line in range(lines)])
