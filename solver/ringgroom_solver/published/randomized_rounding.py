"""Randomized rounding of a multicommodity flow (Liu, Li, Wan and Frieder, section IV).

Cut the busiest span. Each wavelength is a path along the line that is left, between the ends of
the lightpath, real or fake, that it carries across the cut. Solve the LP of these paths, let each
wavelength throw a die for its path, and give each lightpath left out a wavelength of its own. The
ratio holds for the better of this and Assign First. The best of several throws is kept.

The LP here has the paper's value in far fewer variables: like lightpaths are counted together,
paths that begin at the same node are one commodity, and the number of fakes is a variable where
the paper tries each number in turn.
"""

from typing import NamedTuple

import numpy as np

from ringgroom_solver.core import Floats, Ints, distinct
from ringgroom_solver.engine import Run
from ringgroom_solver.programs import highs
from ringgroom_solver.published.arcs import find_legs, positions_after, span_loads, whole_legs
from ringgroom_solver.published.assign_first import assign_around
from ringgroom_solver.published.programs import TOLERANCE, solution
from ringgroom_solver.published.reporting import (
    may_spend,
    offer,
    offer_colouring,
)

_THROWS = 20
_WORK_PER_LIGHTPATH = 2e-6
_NOTHING = -1
_ADM, _BYPASS = 0, 1  # the two states of a wavelength at a node


class _Network(NamedTuple):
    """One row for each edge, sorted by head. `_vertex` numbers the vertices."""

    tail: Ints
    head: Ints
    adms: Ints
    carries: Ints  # the start * nodes + end of its lightpath, or _NOTHING
    nodes: int


def randomized_rounding(run: Run) -> None:
    legs, nodes = whole_legs(run.problem), len(run.problem.ring.nodes)
    loads = span_loads(legs, nodes)
    offer(run, assign_around(run, int(loads.argmin())))
    if not len(legs.start) or run.should_stop():
        return
    start, end = positions_after(int(loads.argmax()), legs, nodes)
    network = _network(start, end, nodes)
    flow = _least_flow(run, network, start, end)
    if flow is None:
        return
    run.report_bound(highs.round_up(float(flow @ network.adms) + int(loads.max())))
    for _ in range(_THROWS):
        if not may_spend(run, len(start) * _WORK_PER_LIGHTPATH):
            return
        die, carried = _throw(run.rng, network, flow, start, end)
        rows, arcs = find_legs(legs._replace(start=start, end=end), *np.divmod(carried, nodes))
        wavelength = np.arange(len(start)) + die.max() + 1
        wavelength[rows] = die[arcs]
        offer_colouring(run, np.unique(wavelength, return_inverse=True)[1])


def _vertex(nodes: int, copy: Ints | int, position: Ints | int, state: int) -> Ints:
    """Each commodity has a copy of the line, named for where its paths begin. The last is fake."""
    return np.asarray((copy * (nodes + 1) + position) * 2 + state)


def _fake_ends(nodes: int) -> Ints:
    return _vertex(nodes, nodes - 1, np.array([0, nodes]), _BYPASS)


def _network(start: Ints, end: Ints, nodes: int) -> _Network:
    arc_start, arc_end = np.divmod(distinct((start * nodes + end)[start < end]), nodes)
    edges = []
    for copy in [*distinct(end[start > end]).tolist(), nodes - 1]:
        first = 0 if copy == nodes - 1 else copy
        at, ahead = np.arange(first, nodes), arc_start >= first
        left, right = arc_start[ahead], arc_end[ahead]
        for tail, head, adms, carries in (
            ((at, _BYPASS), (at, _ADM), 1, _NOTHING),
            ((at, _BYPASS), (at + 1, _BYPASS), 0, _NOTHING),
            ((at, _ADM), (at + 1, _BYPASS), 0, _NOTHING),
            ((left, _ADM), (right, _ADM), 1, left * nodes + right),
        ):
            ends = _vertex(nodes, copy, *tail), _vertex(nodes, copy, *head)
            edges.append(np.broadcast_arrays(*ends, adms, carries))
    table = np.concatenate(edges, axis=1)
    return _Network._make([*table[:, np.argsort(table[1], kind="stable")], nodes])


def _least_flow(run: Run, network: _Network, start: Ints, end: Ints) -> Floats | None:
    """A row balances each vertex, and another has each kind of lightpath carried in full."""
    nodes, crosses = network.nodes, start > end
    vertices = int(_vertex(nodes, nodes, 0, _ADM))
    needed = np.zeros(vertices + nodes * nodes)
    np.add.at(needed, _vertex(nodes, end, start, _ADM)[crosses], 1)
    np.add.at(needed, _vertex(nodes, end, end, _ADM)[crosses], -1)
    np.add.at(needed, vertices + (start * nodes + end)[~crosses], 1)
    slack = np.zeros_like(needed)
    slack[_fake_ends(nodes)] = highs.INFINITY
    edge, carrying = np.arange(len(network.head)), np.flatnonzero(network.carries != _NOTHING)
    entries = (
        np.concatenate([network.head, network.tail, vertices + network.carries[carrying]]),
        np.concatenate([edge, edge, carrying]),
        np.repeat([1, -1, 1], [len(edge), len(edge), len(carrying)]),
    )
    program = highs.new_program(
        network.adms, highs.INFINITY, entries, needed - slack, needed + slack
    )
    if highs.optimize(program, run) != highs.Outcome.kOptimal:
        return None
    return np.maximum(solution(program), 0)


def _throw(
    rng: np.random.Generator, network: _Network, flow: Floats, start: Ints, end: Ints
) -> tuple[Ints, Ints]:
    """Each die, beside each lightpath on its path.

    A path is drawn backwards from its end, taking each edge in proportion to its flow.
    """
    nodes, crosses, last = network.nodes, start > end, _fake_ends(network.nodes)[1]
    fakes = flow[network.head == last].sum()
    fake_dice = int(fakes) + int(rng.random() < fakes % 1)
    vertex = np.append(_vertex(nodes, end, start, _ADM)[crosses], np.full(fake_dice, last))
    die = np.arange(len(vertex))
    dice, carried = [die[: len(die) - fake_dice]], [(start * nodes + end)[crosses]]
    flow_before = np.append(0, np.cumsum(flow))
    while len(die):
        low, high = flow_before[np.searchsorted(network.head, [vertex, vertex + 1])]
        goes_on = high - low > 2 * TOLERANCE
        drawn = rng.uniform(low[goes_on], high[goes_on] - TOLERANCE)
        edge = np.searchsorted(flow_before, drawn, side="right") - 1
        die, vertex = die[goes_on], network.tail[edge]
        carries = network.carries[edge]
        dice.append(die[carries != _NOTHING])
        carried.append(carries[carries != _NOTHING])
    return np.concatenate(dice), np.concatenate(carried)
