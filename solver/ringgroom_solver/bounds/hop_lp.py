"""The hop LP, which takes the pattern LP's place when circuits may be split.

A circuit may then change wavelength at every ADM that it passes, so all that matters is which hops
there are. Each costs one ADM, and the traffic between each two nodes is a flow over the hops along
its arc. The LP relaxes slots, and that the hops of one wavelength go round exactly once.
"""

from typing import NamedTuple

import numpy as np

from ringgroom_solver.bounds.offers import Offer
from ringgroom_solver.bounds.quick import QuickBounds
from ringgroom_solver.bounds.traffic import Traffic, usable_slots
from ringgroom_solver.core import Floats, Ints
from ringgroom_solver.engine import Run
from ringgroom_solver.model import Kind, Objective
from ringgroom_solver.programs import Goal, Outcome, Program, branch_and_bound, optimize

_MOST_COLUMNS = 60_000
_MOST_COLUMNS_TO_BRANCH = 1000
_BRANCHING_SHARE = 0.25  # of the time left
_SOLVING_WORK = 2.5e-6  # times the columns to the power 1.5


class _Ways(NamedTuple):
    """One row for each arc that a bundle may take."""

    bundle: Ints
    start: Ints
    length: Ints
    load: Floats  # the bundle's, in wavelengths


def hop_lp_bound(run: Run, quick: QuickBounds, offers: list[Offer]) -> None:
    """Report the LP's bound, and on a small ring the integer program's.

    An unfinished LP proves nothing, so one that is unlikely to finish is not begun.
    """
    ways = _ways(quick.traffic)
    columns = int(ways.length @ (ways.length + 1)) // 2
    if columns > _MOST_COLUMNS or _SOLVING_WORK * columns**1.5 > run.remaining:
        return
    program, goal = Program(), Goal.first(run)
    hops = _add_hops(program, quick, offers)
    shares = [usable_slots(run.problem, one.slots) / quick.traffic.capacity for one in offers]
    _add_flows(program, hops, np.array(shares), ways)
    limit = run.problem.ring.max_wavelengths
    if bound := _lp_bound(run, program, goal):
        run.report_bound(bound)
    elif limit and (needed := _lp_bound(run, program, Goal(Objective.WAVELENGTHS, {}))) > limit:
        who_needs = "however they are split, the circuits need"
        run.report_too_few_wavelengths(who_needs, needed, Kind.RAISE_EITHER_LIMIT)
    if columns <= _MOST_COLUMNS_TO_BRANCH:
        stage = run.stage(run.method, _BRANCHING_SHARE * run.remaining)
        branch_and_bound(stage, program, goal, take=lambda _: None)


def _lp_bound(run: Run, program: Program, goal: Goal) -> int:
    """0 if the LP has no solution, or the run stops first."""
    lp = program.load(program.costs[goal.measure], goal.limits)
    lp.setOptionValue("solver", "ipx")
    lp.setOptionValue("run_crossover", "off")
    lp.setOptionValue("ipm_optimality_tolerance", 1e-5)
    if run.should_stop() or optimize(lp, run) != Outcome.kOptimal:
        return 0
    return program.proved_bound(goal.measure, goal.limits, np.array(lp.getSolution().row_dual))


def _ways(traffic: Traffic) -> _Ways:
    loads = np.array([traffic.fixed, traffic.free])
    is_free, start, end = np.nonzero(loads)
    bundle = np.append(np.arange(len(start)), np.flatnonzero(is_free))
    load = loads[loads > 0][bundle] / traffic.capacity
    start, end = np.append(start, end[is_free == 1]), np.append(end, start[is_free == 1])
    return _Ways(bundle, start, (end - start) % len(traffic.fixed), load)


def _add_hops(program: Program, quick: QuickBounds, offers: list[Offer]) -> Ints:
    """Columns that count each line's hops from each node clockwise to each other."""
    nodes = len(quick.node_adms)
    start, end = np.ogrid[:nodes, :nodes]
    ends_a_lap = end < start
    # No best plan has more wavelengths than circuits.
    most = len(quick.problem.circuits.size) * (start != end)
    cost = np.array([offer.adm + offer.wavelength * ends_a_lap for offer in offers])
    if len(offers) > 1:  # unless it pays to relay them over cheap ones
        most *= nodes - 1
    hops = program.add_columns(cost.shape, most, adms=1, wavelengths=ends_a_lap, cost=cost)
    balanced = program.add_rows((len(offers), nodes), 0, 0)
    program.add(balanced[:, start], hops)
    program.add(balanced[:, end], hops, -1)
    program.add(program.add_rows(nodes, lower=quick.node_adms)[start], hops)
    program.add(program.add_rows(1, lower=quick.least_wavelengths), hops[:, ends_a_lap])
    if quick.most_adms < nodes:
        program.add(program.add_rows(1, upper=0), hops, 1 - quick.most_adms * ends_a_lap)
    return hops


def _add_flows(program: Program, hops: Ints, capacities: Floats, ways: _Ways) -> None:
    """Columns for the share of a bundle on each hop, from `near` to `far` along one of its ways."""
    nodes, step = hops.shape[1], np.arange(hops.shape[1])
    way, near, far = np.nonzero((step[:, None] < step) & (step <= ways.length[:, None, None]))
    start, end = (ways.start[way] + near) % nodes, (ways.start[way] + far) % nodes
    share = program.add_columns(len(way), 1, is_integer=False)

    leaves = program.add_rows((len(ways.bundle), nodes), lower=0)  # at least what arrives
    leaves[:, 0] = program.add_rows(ways.bundle.max() + 1, lower=1)[ways.bundle]
    program.add(leaves[way, near], share)
    goes_on = far < ways.length[way]
    program.add(leaves[way, far][goes_on], share[goes_on], -1)

    within_capacity = program.add_rows((nodes, nodes), upper=0)
    program.add(within_capacity, hops, -capacities[:, None, None])
    program.add(within_capacity[start, end], share, ways.load[way])
    # Without these rows, a light bundle would go direct on a sliver of a hop.
    is_light = ways.load[way] < 1
    only_if_built = program.add_rows(int(is_light.sum()), upper=0)
    program.add(only_if_built, share[is_light])
    most_share = np.minimum(capacities[:, None] / ways.load[way[is_light]], 1)
    program.add(only_if_built, hops[:, start[is_light], end[is_light]], -most_share)
