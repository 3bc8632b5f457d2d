"""Rounds of the search over sites. Each looks for sites that cost less than the best plan."""

import copy
import math

import numpy as np

from ringgroom_solver.core import Ints, Masks, node_masks
from ringgroom_solver.engine import Run
from ringgroom_solver.model import Architecture, Demand, Objective, Problem, Ring
from ringgroom_solver.search.siting.annealing import WORK_PER_BATCH, WORK_PER_STEP, anneal_sites
from ringgroom_solver.search.siting.loading import load_sites
from ringgroom_solver.search.siting.planes import plane_sites
from ringgroom_solver.search.siting.shaking import MOST_ADDED, shaken
from ringgroom_solver.search.siting.slotting import give_slots, make_room
from ringgroom_solver.search.siting.state import MOST_WAVELENGTHS, Sites

_WORK_PER_ROUND = 5e-4
_BATCHES, _LONGEST_BATCH = 10, 0.01
_ROUND = 1e-4  # seconds, for each pair of ADMs
_TEMPERATURE, _COOLING = 0.0045, 4.0  # at the start, as a share of a line; and its fall
_USUAL_ADMS = 75  # with more, one of them is always astray unless it is cooler
_URGENCY = 0.007, 0.02  # the range of the share of a line that an unserved pair gains at a review
_OVERLOAD_URGENCY = 0.06  # the weight that an overload gains at a review, at the usual heat
_DESCENT_SHARE = 0.4  # of the time left, at most
_SLOTTING_A_CIRCUIT = 7e-5  # seconds
_MOST_TRIES = 6
_FIRST_ROOM, _ROOM_GROWTH = 0.02, 3  # a share of the line, and a factor
_FEWEST_CIRCUITS_A_LINE = 9
_SPREAD_AT_BEST = 0.95  # of the busiest span's load, after a few passes
_PLANE_CHANCE = 0.6  # for a round of a search that is stuck
_SWAP_SHARE, _SWAP_SHARE_IN_A_PLANE = 0.1, 0.2  # of the moves
_PLANE_ALONE, _RISES = 0.5, 8  # of a round, with no more ADMs than the plane's; and steps after


def sites_suit(run: Run) -> bool:
    """Wavelengths must be alike, and circuits small enough to pass for a fluid."""
    problem, plan = run.problem, run.best.plan
    return (
        run.baseline is None
        and problem.objective is not Objective.WAVELENGTHS
        and not (problem.ring.reservations or problem.allow_splitting)
        and plan is not None
        and 1 < plan.wavelengths <= MOST_WAVELENGTHS - MOST_ADDED
        and problem.slots_per_wavelength >= _FEWEST_CIRCUITS_A_LINE * problem.types.size.min()
    )


def improve_sites(run: Run, seconds: float) -> None:
    """Rounds for about so long, and then for as long as each gives a better plan."""
    if not sites_suit(run):
        return
    until, is_stuck, tries_plane = run.elapsed + seconds, False, True
    fewest = _fewest_wavelengths(run.problem)
    while not run.should_stop() and sites_suit(run) and not (is_stuck and run.elapsed > until):
        plan, cost = run.best.plan, _cost_to_beat(run)
        assert plan is not None
        length = _ROUND * plan.adms**2 * 2 ** run.rng.uniform(-3, 1)
        length = min(length, _DESCENT_SHARE * run.remaining)
        heat = _USUAL_ADMS / plan.adms * 2 ** run.rng.uniform(-1.2, 1.2)
        run.charge(_WORK_PER_ROUND)
        if tries_plane and (node_sets := plane_sites(plan, fewest, run.rng)) is not None:
            _start_from_plane(run, node_sets, length, heat)
        else:
            sites = load_sites(run.problem, *shaken(plan, fewest, run.rng, is_stuck))
            sites.tally["swap_share"] = _SWAP_SHARE
            found = _descend(run.stage(run.method, length), sites, heat)
            _make_plan(run, sites, found, length, heat)
        is_stuck = _cost_to_beat(run) == cost
        tries_plane = is_stuck and run.rng.random() < _PLANE_CHANCE


def _start_from_plane(run: Run, node_sets: Masks, seconds: float, heat: float) -> None:
    """ADMs are added late and few at a time, or the plane is lost before its nodes are placed."""
    sites = load_sites(run.problem, node_sets, _largest_line(run.problem, len(node_sets)))
    tally = sites.tally[0]
    tally["swap_share"], tally["most_cost"] = _SWAP_SHARE_IN_A_PLANE, tally["cost"]
    found = _descend(run.stage(run.method, _PLANE_ALONE * seconds), sites, heat)
    for cost in np.linspace(tally["most_cost"], _cost_to_beat(run) - 1, _RISES + 1)[1:]:
        if found is None:
            tally["most_cost"] = cost
            stage = run.stage(run.method, (1 - _PLANE_ALONE) * seconds / _RISES)
            found = _descend(stage, sites, heat / 2)
    _make_plan(run, sites, found, seconds, heat)


def _fewest_wavelengths(problem: Problem) -> int:
    """An estimate: as many as the busiest span fills. A start with fewer is a round lost."""
    every_node = node_masks(np.arange(len(problem.ring.nodes))).sum(keepdims=True)
    sites = load_sites(problem, every_node, _largest_line(problem, 1))
    anneal_sites(sites, 0.0, 1)
    overload = float(sites.excess.max() / sites.wavelengths["slots"][0])
    return 1 + math.ceil(_SPREAD_AT_BEST * overload)


def _largest_line(problem: Problem, count: int) -> Ints:
    return np.full(count, problem.evaluator.line_slots.argmax() if problem.lines else 0)


def _make_plan(run: Run, sites: Sites, found: Sites | None, seconds: float, heat: float) -> None:
    """While the sites get no slots, ask for more room on them, at more cost if need be."""
    slotting = _SLOTTING_A_CIRCUIT * len(run.problem.circuits.size)
    room, tried = _FIRST_ROOM, None
    for _ in range(_MOST_TRIES):
        if found is not None:
            sites, node_sets = found, found.wavelengths["nodes"].tolist()
            room *= _ROOM_GROWTH if node_sets == tried else 1  # so much room changed nothing
            tried = node_sets
            left_out = give_slots(run, sites, slotting)
            if not len(left_out):
                break
            make_room(run.problem, sites, left_out, room)
            sites.tally["most_cost"] = sites.tally["cost"]
        elif sites.tally["most_cost"] < _cost_to_beat(run) - 1:
            sites.tally["most_cost"] += sites.wavelengths["adm_weight"].max()
        else:
            break
        stage = run.stage(run.method, seconds / _MOST_TRIES + slotting)
        found = _descend(stage, sites, heat / _COOLING, stops_at_first=True)


def _descend(run: Run, sites: Sites, heat: float, stops_at_first: bool = False) -> Sites | None:
    """The cheapest sites with no shortfall that the annealing passes."""
    tally, seconds, found = sites.tally[0], run.remaining, None
    slots = float(np.median(sites.wavelengths["slots"]))
    tally["random"] = run.rng.integers(2**63)
    tally["urgency_step"] = run.rng.uniform(*_URGENCY) * slots
    tally["overload_step"] = _OVERLOAD_URGENCY * heat**2
    effort = 1 + int(min(seconds / _BATCHES, _LONGEST_BATCH) / WORK_PER_STEP)
    while not run.should_stop() and not (found and stops_at_first):
        tally["most_cost"], spent = min(tally["most_cost"], _cost_to_beat(run) - 1), tally["effort"]
        temperature = heat * _TEMPERATURE * slots / _COOLING ** (run.elapsed / seconds)
        if anneal_sites(sites, temperature, effort):
            found, tally["most_cost"] = copy.deepcopy(sites), tally["cost"] - 1
        run.charge(WORK_PER_BATCH + int(tally["effort"] - spent) * WORK_PER_STEP)
    return found


def _cost_to_beat(run: Run) -> int:
    assert run.best.score is not None
    return run.best.score.first


def warm_up() -> None:
    problem = Problem(Ring(["A", "B"], Architecture.UPSR), [Demand("warm-up", "A", "B")])
    anneal_sites(load_sites(problem, np.zeros(1, np.uint64), np.zeros(1, np.int64)), 1.0, 0)
