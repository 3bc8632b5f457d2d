"""The shared parts, each against a slow and plain way to get the same answer."""

import itertools
import random

import numpy as np
import pytest

from ringgroom_solver import Options
from ringgroom_solver.engine import Incumbent, Run
from ringgroom_solver.published.arcs import lightpath_masks
from ringgroom_solver.published.branch_and_price import Branch
from ringgroom_solver.published.circles import close_circles
from ringgroom_solver.published.colouring import colour_line, first_fit
from ringgroom_solver.published.least_interference import _partners
from ringgroom_solver.published.matching import Kinds, match_copies, match_kinds
from ringgroom_solver.published.segments import Segments
from tests.support.lightpaths import from_arcs, random_arcs

seeds = pytest.mark.parametrize("seed", range(20))


@pytest.fixture
def run():
    return Run(Incumbent(from_arcs(2, []), None, None), Options(work_limit=60), lambda: False)


def problem_of(seed, nodes, lightpaths):
    return from_arcs(nodes, random_arcs(random.Random(seed), nodes, lightpaths))


@seeds
def test_the_program_matches_as_heavily_as_the_blossom_algorithm(run, seed):
    rng = np.random.default_rng(seed)
    left, right = np.nonzero(np.triu(rng.random((14, 14)) < 0.3))
    graph = Kinds(rng.choice([1, 1, 1, 2, 3], 14), left, right, rng.integers(3, 6, len(left)))
    by_kind, by_copy = match_kinds(run, graph), match_copies(run, graph)
    assert by_kind @ graph.weight == by_copy @ graph.weight
    assert all(np.bincount(left, by_kind, 14) + np.bincount(right, by_kind, 14) <= graph.copies)


@seeds
def test_first_fit_by_kind_is_first_fit_one_at_a_time(seed):
    masks = lightpath_masks(problem_of(seed, 5, 40))
    rank, expected = np.random.default_rng(seed).integers(0, 3, 40), np.full(40, -1)
    for one in np.lexsort((masks, rank)):
        expected[one] = min(set(range(40)) - set(expected[masks & masks[one] != 0]))
    assert first_fit(masks, rank).tolist() == expected.tolist()


@seeds
def test_a_line_meets_the_node_bound_and_the_load_bound(seed):
    start, end = np.sort(random_arcs(random.Random(seed), 8, 30)).T
    wavelength = colour_line(start, end)
    starts, ends = np.bincount(start, minlength=8), np.bincount(end, minlength=8)
    adms = {*zip(wavelength, start, strict=True), *zip(wavelength, end, strict=True)}
    assert len(adms) == np.maximum(starts, ends).sum()
    assert wavelength.max() + 1 == np.cumsum(starts - ends).max()


@seeds
def test_circles_come_smallest_first_and_none_is_left(run, seed):
    segments = Segments.of_lightpaths(problem_of(seed, 8, 50))
    close_circles(run, segments, largest=8)
    sizes = list(map(len, segments.circles))
    assert sizes == sorted(sizes)
    for size in range(2, 9):
        for stops in itertools.combinations(range(8), size):
            assert not segments.count[stops, np.roll(stops, -1)].all()


@seeds
def test_partners_are_the_segments_that_could_merge(seed):
    segments = Segments.of_lightpaths(problem_of(seed, 7, 25))
    partners, arcs = _partners(segments.count), list(segments.open_segments())
    for start, end in itertools.permutations(range(7), 2):
        fitting = [(a, b) for a, b in arcs if (b - a) % 7 + (end - start) % 7 <= 7]
        assert partners[start, end] == sum((a == end) + (b == start) for a, b in fitting)


def edges(graph):
    spans = [
        {(start + step) % graph.points for step in range(length)}
        for start, length in zip(graph.start, graph.length, strict=True)
    ]
    vertex = graph.vertex_of
    pairs = itertools.permutations(range(len(vertex)), 2)
    return {(a, b) for a, b in pairs if spans[vertex[a]] & spans[vertex[b]]}


@seeds
def test_branching_changes_only_its_pair_and_pricing_stays_exact(seed):
    rng, graph = random.Random(seed), Branch.root(problem_of(seed, 7, 9)).graph
    while pairs := list(zip(*graph.nearest_followers(), strict=True)):
        adjacent, weight = edges(graph), np.array([rng.random() for _ in graph.start])
        independent = [
            list(vertices)
            for size in range(1, 7)
            for vertices in itertools.combinations(range(len(weight)), size)
            if adjacent.isdisjoint(itertools.combinations(graph.lightpath[list(vertices)], 2))
        ]
        value, members = next(graph.heaviest_sets(weight))
        assert sorted(members) in independent
        assert value == pytest.approx(weight[members].sum())
        assert value == pytest.approx(max(weight[vertices].sum() for vertices in independent))

        pair = rng.choice(pairs)
        both = np.flatnonzero(np.isin(graph.vertex_of, pair)).tolist()
        if rng.random() < 0.7:
            graph, neighbours = graph.with_edge(*pair), both
        else:
            graph, neighbours = graph.collapsed(*pair), [b for a, b in adjacent if a in both]
        added = {(a, b) for a in both for b in [*both, *neighbours] if a != b}
        assert edges(graph) == adjacent | added | {(b, a) for a, b in added}
