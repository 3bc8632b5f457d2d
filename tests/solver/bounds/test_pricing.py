"""The compiled pricing loops and the whole LP, against HiGHS on every node set."""

import itertools
import math
import random

import highspy
import numpy as np
import pytest

from ringgroom_solver import Architecture, Demand, Objective, Options, Problem, Ring, Route
from ringgroom_solver.bounds.offers import offers_of
from ringgroom_solver.bounds.patterns.column_pool import new_pool
from ringgroom_solver.bounds.patterns.generation import Generation
from ringgroom_solver.bounds.patterns.pricing import Pricer
from ringgroom_solver.bounds.patterns.rows import INNER, OUTER, Rows
from ringgroom_solver.bounds.quick import QuickBounds
from ringgroom_solver.bounds.tree import pricing
from ringgroom_solver.engine import Incumbent, Run
from tests.support.problems import UNPRICED


def setting(seed, nodes):
    """A model with every kind of bundle, some of them heavier than a wavelength, and a run."""
    rng = random.Random(seed)
    architecture, names = list(Architecture)[seed % 3], [f"N{number}" for number in range(nodes)]
    routes = [None, None, *Route] if architecture.is_blsr else [None]
    demands = [
        Demand(f"d{n}", *rng.sample(names, 2), rng.choice([1, 1, 2, 7]), 1, rng.choice(routes))
        for n in range(rng.randint(2, 4) * nodes)
    ]
    limit = rng.choice([None, None, 3, 4])
    objective = rng.choice(UNPRICED) if limit else Objective.ADMS
    ring = Ring(names, architecture, max_adms_per_wavelength=limit)
    problem = Problem(ring, demands, rng.choice([3, 6, 12]), objective)
    run = Run(Incumbent(problem, None, None), Options(work_limit=10), lambda: False)
    return Rows(QuickBounds(problem), offers_of(run)), run


def node_sets(bundles):
    for size in range(2, len(bundles.cost)):
        yield from itertools.combinations(range(len(bundles.span_after)), size)


def add_wavelengths(lp, bundles, nodes, count):
    """Variables for the load of `count` wavelengths on `nodes`: by cell of `bundles.capacity`."""
    spans = set(range(bundles.span_after[-1] + 1))
    on_span, carried = {span: [] for span in spans}, {}
    for (layer, arcs), (low, high) in itertools.product(
        enumerate(bundles.arcs), itertools.combinations(nodes, 2)
    ):
        if bundles.bundle[layer, low, high] >= 0:
            inner = set(range(bundles.span_after[low], bundles.span_after[high]))
            loads = []
            for arc, covered in ((INNER, inner), (OUTER, spans - inner)):
                if arcs & arc:
                    loads.append(lp.addVariable())
                    for span in covered:
                        on_span[span].append(loads[-1])
            carried[layer, low, high] = lp.qsum(loads)
            lp.addConstr(lp.qsum(loads) <= float(bundles.capacity[layer, low, high]) * count)
    for loads in filter(None, on_span.values()):
        lp.addConstr(lp.qsum(loads) <= count)
    return carried


def new_lp():
    lp = highspy.Highs()
    lp.silent()
    lp.setOptionValue("threads", 1)
    return lp


def true_yield(bundles, prices, nodes):
    lp = new_lp()
    carried = add_wavelengths(lp, bundles, nodes, lp.addVariable(ub=1))
    lp.maximize(lp.qsum(float(prices.load[cell]) * load for cell, load in carried.items()))
    worth = lp.getObjectiveValue() + prices.adm[list(nodes)].sum() + prices.size[len(nodes)]
    return worth / bundles.cost[len(nodes)]


def random_duals(model, seed):
    """Of either sign on the counts, and with ties and zeros, which make the pivots degenerate."""
    rng = np.random.default_rng(seed)
    duals = rng.integers(-1, 2, len(model.needs)) / 4
    spread = rng.random(model.bundle_rows) if seed % 2 else 1.0
    duals[: model.bundle_rows] = (
        3 * model.capacities * rng.integers(0, 4, model.bundle_rows) * spread
    )
    return duals


def mask(nodes):
    return np.array([sum(1 << node for node in nodes)])


@pytest.mark.parametrize("seed", range(18))
def test_a_node_set_is_priced_as_highs_prices_it(seed):
    model, run = setting(seed, nodes=9)
    duals, pricer = random_duals(model, seed), Pricer(model.lines[0], run)
    for nodes in random.Random(seed).sample(list(node_sets(model.lines[0].bundles)), 15):
        pool = pricer.new_pool()
        expected = true_yield(model.lines[0].bundles, model.lines[0].prices(duals), nodes)
        assert pricer.explore(duals, mask(nodes), 0, pool) == pytest.approx(max(expected, 0))
        if expected > 1.001:
            columns, costs = model.lines[0].columns(pool.shares[:1], pool.nodes[:1])
            assert columns[0] @ duals / costs[0] == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(24))
def test_the_sweep_misses_no_node_set(seed):
    model, run = setting(seed, nodes=10)
    duals, pricer = random_duals(model, seed), Pricer(model.lines[0], run)
    pool = pricer.new_pool()
    best = max(pricer.explore(duals, mask(n), 0, pool) for n in node_sets(model.lines[0].bundles))
    for harmless in (0.0, 0.999 * best):
        proved = pricer.prove(duals, harmless, harmless, math.inf, pricer.new_pool())
        assert best < proved < best + 1e-5


@pytest.mark.parametrize("seed", range(6))
def test_a_hurried_sweep_is_weaker_and_still_right(seed):
    model, run = setting(seed, nodes=12)
    duals, pricer = random_duals(model, seed), Pricer(model.lines[0], run)
    best = pricer.prove(duals, 0.0, 0.0, math.inf, pricer.new_pool())
    hurried = pricer.prove(duals, 0.0, 9 * best, pricer.work / 2, pricer.new_pool())
    assert hurried >= best - 1e-6


def test_a_sweep_that_is_cut_short_proves_nothing():
    model, run = setting(0, nodes=10)
    pricer = Pricer(model.lines[0], run)
    assert pricer.prove(random_duals(model, 0), 1.0, 2.0, 0.0, pricer.new_pool()) == math.inf


@pytest.mark.parametrize("seed", range(24))
def test_screening_undervalues_no_set_and_lets_only_the_paying_ones_through(seed):
    model, run = setting(seed, nodes=9)
    line, duals = model.lines[0], random_duals(model, seed)
    exact, sets = Pricer(line, run), np.concatenate([*map(mask, node_sets(line.bundles))])
    screen, costs = pricing.new_pricer(line.bundles, 0), line.bundles.cost[np.bitwise_count(sets)]
    no_counts = np.zeros((0, 3), np.int64), np.zeros(0)
    duals[model.bundle_rows :] = 0
    for scale in (1, 1.1, 1e7):  # later calls start from the tolls of those before
        duals = duals * scale * np.random.default_rng(seed).uniform(0.9, 1.1, len(duals))
        yields = np.array([exact.explore(duals, one[None], 0, exact.new_pool()) for one in sets])
        least, worth = np.quantile(yields, 0.95), np.empty(len(sets))
        prices = pricing.Prices(line.load_prices(duals), *no_counts)
        pool = new_pool(model.bundle_rows, len(sets), least)
        assert pricing.price_sets(screen, prices, sets, True, worth, pool)[0]
        assert (worth / costs >= yields * (1 - 1e-9)).all()
        assert (worth / costs <= np.maximum(yields, least) * (1 + 1e-9)).all()


def enumerated_lp(model):
    lp, bundles = new_lp(), model.lines[0].bundles
    rows, costs = [[] for _ in model.needs], []
    unit_columns, _ = model.lines[0].columns(
        np.eye(model.bundle_rows), np.zeros(model.bundle_rows, np.int64)
    )
    for nodes in node_sets(bundles):
        count = lp.addVariable()
        costs.append(float(bundles.cost[len(nodes)]) * count)
        for row in [*(model.bundle_rows + node for node in nodes), model.wavelength_row]:
            rows[row].append(count)
        for cell, load in add_wavelengths(lp, bundles, nodes, count).items():
            column = unit_columns[bundles.bundle[cell]] / bundles.capacity[cell]
            for row in np.flatnonzero(column):
                rows[row].append(float(column[row]) * load)
    for terms, need in zip(rows, model.needs, strict=True):
        if need:
            lp.addConstr(lp.qsum(terms) >= float(need))
    lp.minimize(lp.qsum(costs))
    return lp.getObjectiveValue()


@pytest.mark.parametrize("seed", range(18))
def test_column_generation_reaches_the_enumerated_lp(seed):
    model, run = setting(seed, nodes=6)
    known = 2 if model.lines[0].bundles.cost[2] == 1 else len(model.nodes)
    generation = Generation(model, known, np.zeros(0, np.int64), run)
    case = generation.whole_case
    while not (case.is_settled or run.should_stop()):
        generation.advance(case)
    value = enumerated_lp(model)
    assert case.is_settled
    assert math.ceil(value - 0.03) <= case.bound <= math.ceil(value - 1e-7)
