"""From sites with no shortfall to a plan: whole circuits follow the flows, and then find slots."""

import copy

import numpy as np

from ringgroom_solver.core import Ints, distinct, node_masks
from ringgroom_solver.engine import Run
from ringgroom_solver.model import Problem
from ringgroom_solver.search.construction import fit_from
from ringgroom_solver.search.parameters import FILL_SITES, REPAIR
from ringgroom_solver.search.rounds import cool, run_round
from ringgroom_solver.search.siting.annealing import WORK_PER_BATCH, WORK_PER_STEP, anneal_sites
from ringgroom_solver.search.siting.state import Sites
from ringgroom_solver.search.workspace import load

_HELD_BACK = (0.3, 0.2, 0.15, 0.1, 0.07, 0.05, 0.03, 0.02, 0.01, 0.005, 0.0, 0.0)
_ADMS_TO_REPAIR = 2  # sites that save more than this are worth a few ADMs for what is left over
_LEAST_ROOM = 0.7  # slots


def give_slots(run: Run, sites: Sites, seconds: float) -> Ints:
    """Look for a plan with no ADMs but these, for at most so long. Returns the circuits left."""
    problem, known = run.problem, sites.wavelengths
    lines = dict(enumerate(known["line"].tolist()))
    space = load(problem, spare_wavelengths=len(known), lines=lines)
    space.state.wavelengths["barred"] = ~known["nodes"]
    fit_from(space, *_follow_flows(problem, _spread(run, sites)))
    cost = int(sites.tally["cost"][0])

    def is_done() -> bool:
        return run.best.score is not None and run.best.score.first <= cost

    if not space.tally["waiting"]:
        run.charge(run.reporting_cost)
        run.report_plan(space.read(space.state.places))
    cool(run.until(is_done), space, FILL_SITES, seconds)
    left_out = distinct(space.circuit[space.state.pool[: space.tally["waiting"]]])
    assert run.best.score is not None
    if run.best.score.first - cost > _ADMS_TO_REPAIR * known["adm_weight"].min():
        run_round(run, space.read(space.state.places), REPAIR, seconds, lines=lines)
    return left_out[:0] if is_done() else left_out


def _spread(run: Run, sites: Sites) -> Sites:
    """The same sites with the flows evened out, by pretending that the lines are smaller."""
    spread, held_back = copy.deepcopy(sites), 0.0
    for share in _HELD_BACK:
        spread.excess[:] += (share - held_back) * spread.wavelengths["slots"][:, None]
        spread.tally["next_review"], held_back = 0, share
        anneal_sites(spread, 0.0, 1)
    effort = int(spread.tally["effort"][0] - sites.tally["effort"][0])
    run.charge(WORK_PER_STEP * effort + WORK_PER_BATCH * len(_HELD_BACK))
    return spread


def make_room(problem: Problem, sites: Sites, left_out: Ints, most: float) -> None:
    """Keep some slots free on the wavelengths that these circuits could have taken.

    `most` is a share of the line.
    """
    circuits, known = problem.circuits, sites.wavelengths
    ends = node_masks(circuits.start[left_out]) | node_masks(circuits.end[left_out])
    could_take = known["nodes"] & ends[:, None] == ends[:, None]
    wanted = (circuits.size[left_out] / could_take.sum(axis=1)) @ could_take
    room = np.maximum(np.minimum(wanted, most * known["slots"]), _LEAST_ROOM) * (wanted > 0)
    sites.excess[:] += room[:, None]
    sites.tally["next_review"] = 0


def _follow_flows(problem: Problem, sites: Sites) -> tuple[Ints, Ints, Ints]:
    """For each circuit, a wavelength, a start and an end.

    A pair's circuits are laid end to end beside its flows, and each takes the flow at its middle.
    """
    circuits, nodes = problem.circuits, len(problem.ring.nodes)

    def pair(start: Ints, end: Ints) -> Ints:
        is_turned = sites.may_turn[start, end] & (start > end)
        return np.where(is_turned, end * nodes + start, start * nodes + end)

    wavelength, start, end = np.nonzero(sites.flow > 0)
    flow = sites.flow[wavelength, start, end]
    flows = np.lexsort((-flow, pair(start, end)))
    order = np.lexsort((-circuits.size, pair(circuits.start, circuits.end)))
    middle = np.empty(len(order))
    middle[order] = np.cumsum(circuits.size[order]) - circuits.size[order] / 2
    chosen = flows[np.searchsorted(np.cumsum(flow[flows]), middle)]
    return wavelength[chosen], start[chosen], end[chosen]
