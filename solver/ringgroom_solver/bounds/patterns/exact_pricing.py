"""Exact pricing: branch and bound over node sets, to prove that no pattern yields too much."""

from typing import NamedTuple

import numpy as np

from ringgroom_solver.bounds.patterns.lagrangian import (
    Branch,
    Sizes,
    adjust_tolls,
    new_branch,
    upper_bound,
)
from ringgroom_solver.bounds.patterns.rows import Bundles, Prices
from ringgroom_solver.core import Floats, Ints
from ringgroom_solver.core.compiled import inlined, kernel

_ROOT_ROUNDS, _ROUNDS, _LEAF_ROUNDS, _MOST_ROUNDS = 30, 2, 8, 60
# As shares of the worth that a branch is allowed:
_PROMISING_FALL = 0.12
_FIRST_AIM = 0.1
_AIM_BEYOND = 0.005


class Tree(NamedTuple):
    """A stack of branches, which starts with one for each size of node set."""

    chosen: Ints  # as a bit mask
    open: Ints
    size: Ints
    tolls: Floats  # by branch and span
    depth: Ints  # one number: the branches on the stack
    branch: Branch


def new_tree(bundles: Bundles) -> Tree:
    nodes, sizes = len(bundles.span_after), np.arange(len(bundles.cost) - 1, 1, -1)
    chosen, open_nodes, size = np.zeros((3, 2 * nodes + 1), np.int64)
    open_nodes[:] = np.bitwise_or.reduce(1 << np.arange(nodes))
    size[: len(sizes)] = sizes
    tolls = np.zeros((len(size), bundles.span_after[-1] + 1))
    return Tree(chosen, open_nodes, size, tolls, np.array([len(sizes)]), new_branch(nodes))


@kernel
def advance(
    bundles: Bundles, prices: Prices, tree: Tree, top_yield: float, most_steps: int, suspects: Ints
) -> tuple[int, int]:
    """Search on until the stack is empty, `suspects` is full or the steps are spent.

    Each node set passed either yields at most `top_yield` or is put among the suspects. Returns
    the number of suspects and of steps taken.
    """
    count = steps = 0
    while tree.depth[0] > 0 and steps < most_steps and count < len(suspects):
        top = tree.depth[0] - 1
        sizes = _list_nodes(tree, top)
        allowed = top_yield * bundles.cost[tree.size[top]]
        surplus, rounds = _surplus(bundles, prices, tree.tolls[top], tree.branch, sizes, allowed)
        steps += rounds * sizes.nodes * sizes.nodes
        if surplus <= 0.0:
            tree.depth[0] -= 1
        elif sizes.wanted == 0:
            suspects[count] = tree.chosen[top]
            count += 1
            tree.depth[0] -= 1
        else:
            _divide(tree, top, sizes, surplus)
    return count, steps


@inlined
def _list_nodes(tree: Tree, top: int) -> Sizes:
    branch, chosen = tree.branch, 0
    for node in range(len(branch.node)):
        branch.node[chosen] = node
        chosen += tree.chosen[top] >> node & 1
    nodes, wanted = chosen, tree.size[top] - chosen
    for node in range(len(branch.node) if wanted else 0):
        if tree.open[top] >> node & 1:
            branch.node[nodes] = node
            nodes += 1
    if nodes - chosen == wanted:
        tree.chosen[top] |= tree.open[top] if wanted else 0
        return Sizes(nodes, nodes, 0)
    return Sizes(chosen, nodes, wanted)


@inlined
def _surplus(
    bundles: Bundles, prices: Prices, tolls: Floats, branch: Branch, sizes: Sizes, allowed: float
) -> tuple[float, int]:
    """By how much the bound passes what is allowed, after some rounds of adjusting the tolls."""
    is_root = sizes.chosen == 0 and sizes.nodes == len(branch.node)
    least_rounds = _ROOT_ROUNDS if is_root else _LEAF_ROUNDS if sizes.wanted == 0 else _ROUNDS
    rounds, last = 0, np.inf
    while True:
        surplus, rounds = upper_bound(bundles, prices, tolls, branch, sizes) - allowed, rounds + 1
        fall = last - surplus if rounds > 1 else 0.0
        is_promising = fall > _PROMISING_FALL * min(surplus, allowed) and rounds < _MOST_ROUNDS
        if surplus <= 0.0 or (rounds >= least_rounds and not is_promising):
            return surplus, rounds
        aim = min(surplus, max(_FIRST_AIM * allowed, 2 * fall)) + _AIM_BEYOND * allowed
        adjust_tolls(bundles, prices, tolls, branch, sizes, aim)
        last = surplus


@inlined
def _divide(tree: Tree, top: int, sizes: Sizes, surplus: float) -> None:
    """Settle the open nodes that the bound decides, and branch on the best of the rest."""
    branch = tree.branch
    last_in = branch.merit[branch.ranking[sizes.wanted - 1]]
    first_out = branch.merit[branch.ranking[sizes.wanted]]
    for rank in range(sizes.wanted, sizes.nodes - sizes.chosen):
        one = branch.ranking[rank]
        if last_in - branch.merit[one] >= surplus:
            tree.open[top] ^= 1 << branch.node[one]
    best = branch.ranking[0]
    tree.open[top] ^= 1 << branch.node[best]
    if branch.merit[best] - first_out < surplus:
        tree.chosen[top + 1], tree.open[top + 1] = tree.chosen[top], tree.open[top]
        tree.size[top + 1] = tree.size[top]
        for span in range(tree.tolls.shape[1]):
            tree.tolls[top + 1, span] = tree.tolls[top, span]
        tree.depth[0] += 1
        top += 1
    tree.chosen[top] |= 1 << branch.node[best]
