"""The search over the sites of ADMs. The incumbent checks every plan that it reports."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from ringgroom_solver import Architecture, Demand, Line, Problem, Ring
from ringgroom_solver.search import cheapest_insertion, improve
from ringgroom_solver.search.siting import improve_sites, sites_suit
from ringgroom_solver.search.siting.annealing import anneal_sites
from ringgroom_solver.search.siting.loading import load_sites
from ringgroom_solver.search.siting.planes import planes_of_order
from ringgroom_solver.search.siting.refusals import fingerprint
from tests.support.problems import random_problem, run_alone
from tests.support.searches import before_and_after, varied

LINES = [Line("small", 6, 10, 1, 5), Line("large", 24, 25, 2, 5)]


def ring_of(architecture, seed=1):
    return random_problem(
        seed, nodes=9, circuits=120, architecture=architecture, sizes=(1, 3), slots=24
    )


@pytest.mark.parametrize("architecture", Architecture)
def test_the_running_totals_stay_true_through_moves_kept_and_undone(architecture):
    problem = ring_of(architecture)
    node_sets = cheapest_insertion(problem, None).node_sets()[1]
    sites = load_sites(problem, node_sets, np.zeros(len(node_sets), np.int64))
    sites.tally["swap_share"] = 0.1
    sites.tally["most_cost"] = most = sites.tally["cost"][0] // 2
    assert not anneal_sites(sites, 2.0, 3_000_000)

    tally, known = sites.tally[0], sites.wavelengths
    assert tally["cost"] == np.bitwise_count(known["nodes"]).sum() <= most
    is_there = (known["nodes"][:, None] >> np.arange(9, dtype=np.uint64) & 1).astype(bool)
    assert not sites.flow[~(is_there[:, :, None] & is_there[:, None, :])].any()
    traffic = sites.flow.sum(axis=0) + sites.waiting
    assert traffic + traffic.T == pytest.approx(sites.pair_demand)
    assert tally["unserved"] == pytest.approx(sites.waiting.sum(), abs=1e-6)
    span = np.arange(tally["spans"])
    crosses = (span - sites.first_span[..., None]) % len(span) < sites.length[..., None]
    excess = np.einsum("wab,abs->ws", sites.flow, crosses) - 24
    assert tally["overload"] == pytest.approx(excess.max(axis=1).clip(0).sum(), abs=1e-6)


@pytest.mark.parametrize("architecture", Architecture)
@pytest.mark.parametrize("variant", ["plain", "limits", "scatter", "prices"])
def test_it_improves_a_first_plan_by_itself(architecture, variant):
    problem = varied(ring_of(architecture), variant)
    if variant == "prices":
        problem = replace(problem, lines=LINES, objective="cost")
    scores = before_and_after(improve_sites, sites_suit, problem, 0.15)
    assert scores[1] <= 0.93 * scores[0]


def test_sites_are_remembered_by_their_nodes_and_lines_in_any_order():
    problem = replace(ring_of(Architecture.UPSR), lines=LINES, objective="cost")
    keys = {}
    for sets in itertools.product(range(3, 12), repeat=2):
        for lines in itertools.product((0, 1), repeat=2):
            sites = load_sites(problem, np.array(sets, np.uint64), np.array(lines))
            with np.errstate(over="ignore"):
                key = fingerprint(sites._replace(wavelengths=sites.wavelengths.view(np.recarray)))
            assert keys.setdefault(tuple(sorted(zip(sets, lines, strict=True))), key) == key
    assert len(set(keys.values())) == len(keys)


@pytest.mark.parametrize("order", [2, 3, 4, 5, 7])
def test_two_points_of_a_plane_lie_on_exactly_one_line(order):
    for lines, points in zip(planes_of_order(order), (order**2 + order + 1, order**2), strict=True):
        pairs = [pair for line in lines for pair in itertools.combinations(sorted(line), 2)]
        assert len(np.unique(lines)) == points
        assert len(set(pairs)) == len(pairs) == math.comb(points, 2)


def test_a_plane_is_found_where_it_is_the_best_design():
    """21 wavelengths of 5 ADMs carry one circuit between each two of 21 nodes, with no waste."""
    names = [f"N{number}" for number in range(21)]
    demands = [Demand(f"{a}-{b}", a, b) for a, b in itertools.combinations(names, 2)]
    problem = Problem(Ring(names, Architecture.UPSR), demands, 10)

    def search(run):
        run.report_plan(cheapest_insertion(problem, None))
        improve(run)

    assert run_alone(search, problem, work_limit=0.5).summary.adms == 105
