"""The search over hops. The incumbent checks every plan that it reports."""

import math

import numpy as np
import pytest

from ringgroom_solver import Architecture, Demand, Problem, Ring
from ringgroom_solver.search import cheapest_insertion
from ringgroom_solver.search.splitting import hops_suit, improve_hops
from ringgroom_solver.search.splitting.annealing import anneal_hops
from ringgroom_solver.search.splitting.network import load_network
from tests.support.problems import random_problem, run_alone
from tests.support.searches import before_and_after, varied

SPLITTING_PAYS = [one for one in Architecture if one is not Architecture.UPSR]


def ring_of(architecture, seed=1, **fields):
    shape = {"nodes": 9, "circuits": 120, "sizes": (1, 3), "slots": 24} | fields
    return random_problem(seed, architecture=architecture, allow_splitting=True, **shape)


@pytest.mark.parametrize("architecture", SPLITTING_PAYS)
@pytest.mark.parametrize("variant", ["plain", "limits", "scatter"])
def test_it_improves_a_first_plan_by_itself(architecture, variant):
    problem = varied(ring_of(architecture), variant)
    before, after = before_and_after(improve_hops, hops_suit, problem, 0.1)
    assert after <= 0.85 * before


def test_sizes_that_do_not_divide_each_other_are_left_to_the_search_over_legs():
    problem = ring_of(Architecture.CLOCKWISE, sizes=(2, 3))

    def search(run):
        run.report_plan(cheapest_insertion(problem, None))
        assert not hops_suit(run)

    assert run_alone(search, problem, work_limit=0.1).plan is not None


@pytest.mark.parametrize("seed", range(40))
def test_small_and_sparse_rings_get_valid_plans(seed):
    rng = np.random.default_rng(seed)
    shape = {"nodes": int(rng.integers(2, 8)), "circuits": int(rng.integers(1, 25))}
    slots = int(rng.integers(1, 7))
    problem = ring_of(SPLITTING_PAYS[seed % 3], seed, slots=slots, sizes=(1, slots), **shape)
    before, after = before_and_after(improve_hops, hops_suit, problem, 0.005)
    assert after <= before


def test_traffic_shares_the_paths_by_their_hops_and_avoids_full_ones():
    """From A to C there is one hop on one wavelength, and two on another."""

    def loads(circuits):
        ring = Ring(["A", "B", "C"], Architecture.CLOCKWISE)
        problem = Problem(ring, [Demand("d", "A", "C", circuits)], 100, allow_splitting=True)
        network = load_network(problem, np.array([0b101, 0b111], np.uint64))
        for _ in range(5):
            anneal_hops(network, 5, 0.0, 0)
        hops = network.hops[: network.tally["hops"][0]]
        return {(hop["start"], hop["end"]): 100 * hop["load"] for hop in hops}

    light, heavy = loads(50), loads(180)
    assert light[0, 2] + light[0, 1] == pytest.approx(50)
    assert light[0, 2] / light[0, 1] == pytest.approx(math.e, rel=1e-4)
    assert heavy[0, 2] == pytest.approx(97, abs=2)
    assert heavy[0, 1] == pytest.approx(heavy[1, 2])
