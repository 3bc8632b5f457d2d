"""Rounds of the search over hops. Each looks for a network with fewer ADMs than the best plan."""

import numpy as np

from ringgroom_solver.engine import Run, supports
from ringgroom_solver.model import (
    FREE_POSITIONS,
    Architecture,
    Demand,
    Feature,
    Objective,
    Problem,
    Ring,
    onto_plain_wavelengths,
)
from ringgroom_solver.search.splitting.annealing import anneal_hops
from ringgroom_solver.search.splitting.network import Network, load_network
from ringgroom_solver.search.splitting.routing import find_paths, new_routing
from ringgroom_solver.search.splitting.slotting import legs_along

_WORK_PER_STEP, _WORK_PER_BATCH = 5e-9, 5e-5
_BATCHES, _LONGEST_BATCH = 20, 0.01
_HOT, _COLD = 1.0, 0.15
_FIRST_ROUND, _GROWTH = 6e-6, 2  # seconds for each pair of ADMs, and a factor
_FILLED_SPARE = 0.5  # the chance, once stuck: the moves hardly ever light an empty wavelength
_ROUTING_A_CIRCUIT = 2e-5  # seconds
_MOST_CIRCUITS = 20_000  # more take too long between two looks at the clock


def hops_suit(run: Run) -> bool:
    """On a UPSR a split saves nothing. Capacities promise slots only if the sizes nest."""
    problem = run.problem
    sizes = np.union1d(problem.types.size, problem.slots_per_wavelength)
    return (
        improve_hops.suits(run)
        and problem.allow_splitting
        and problem.objective is Objective.ADMS
        and problem.ring.architecture is not Architecture.UPSR
        and not (sizes[1:] % sizes[:-1]).any()
        and len(problem.circuits.size) <= _MOST_CIRCUITS
        and run.baseline is None
        and run.best.plan is not None
    )


@supports(Feature.SPLITTING, Feature.ADM_LIMIT, *FREE_POSITIONS)
def improve_hops(run: Run, seconds: float) -> None:
    """Rounds for about so long, and then for as long as each gives a better plan.

    While they succeed they close ever more ADMs at once. While they fail they grow longer.
    """
    until, fewer, growth = run.elapsed + seconds, 1, 1
    while not run.should_stop() and hops_suit(run) and (growth == 1 or run.elapsed < until):
        assert run.best.plan is not None
        adms = run.best.plan.adms
        length = min(growth * _FIRST_ROUND * adms**2, run.remaining / 2)
        target = max(adms - fewer, run.best.bound)
        network = _anneal(run.stage(run.method, length), target, is_stuck=growth > 1)
        if _make_plan(run, network):
            fewer, growth = fewer + (growth == 1), 1
        elif fewer > 1:
            fewer //= 2
        else:
            growth *= _GROWTH


def _anneal(run: Run, adms: int, is_stuck: bool) -> Network:
    """The least congested network found, from the best plan's sites and a spare wavelength."""
    problem, plan, seconds = run.problem, run.best.plan, run.remaining
    assert plan is not None
    node_sets, spare = plan.legs.node_sets()[1], np.uint64(0)
    if is_stuck and run.rng.random() < _FILLED_SPARE:
        spare = run.rng.choice(node_sets)
    node_sets = np.append(node_sets, spare)[: problem.ring.last_wavelength]
    network = load_network(problem, node_sets)
    tally, heat = network.tally[0], 2 ** run.rng.uniform(-1, 1)
    tally["random"] = run.rng.integers(2**63)
    effort = 1 + int(min(seconds / _BATCHES, _LONGEST_BATCH) / _WORK_PER_STEP)
    while not run.should_stop():
        temperature = heat * _HOT * (_COLD / _HOT) ** (run.elapsed / seconds)
        anneal_hops(network, adms, temperature, effort)
        _charge(run, network)
    network.node_sets[:] = network.best_sets
    anneal_hops(network, adms, 0.0, 0)
    return network


def _make_plan(run: Run, network: Network) -> bool:
    problem, slots = run.problem, run.problem.slots_per_wavelength
    order = np.argsort(-problem.circuits.size, kind="stable")
    routing, fits = new_routing(problem, order, network), False
    stage = run.stage(run.method, _ROUTING_A_CIRCUIT * len(order))
    while not fits and not stage.should_stop():
        fits = find_paths(network, routing)
        _charge(run, network)
    if not fits or (by_size := legs_along(routing.paths, network.node_sets, slots)) is None:
        return False
    legs = onto_plain_wavelengths(problem, by_size._replace(circuit=order[by_size.circuit]))
    run.charge(run.reporting_cost)
    return legs is not None and run.report_plan(legs)


def _charge(run: Run, network: Network) -> None:
    run.charge(_WORK_PER_BATCH + int(network.tally["effort"][0]) * _WORK_PER_STEP)
    network.tally["effort"] = 0


def warm_up() -> None:
    problem = Problem(Ring(["A", "B"], Architecture.CLOCKWISE), [Demand("warm-up", "A", "B")])
    network = load_network(problem, np.array([3], np.uint64))
    anneal_hops(network, 2, 1.0, 0)
    find_paths(network, routing := new_routing(problem, np.arange(1), network))
    legs_along(routing.paths, network.node_sets, 1)
