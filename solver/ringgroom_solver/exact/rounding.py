"""A quick plan close to the LP's value, for rings so large that a dive takes seconds."""

from collections import defaultdict

import numpy as np

from ringgroom_solver.core import Floats, Ints, Legs, occurrence, pair_equals
from ringgroom_solver.engine import Run
from ringgroom_solver.exact.diving import Relaxation
from ringgroom_solver.exact.flows import TOLERANCE
from ringgroom_solver.exact.lap_model import LapModel
from ringgroom_solver.model import Problem
from ringgroom_solver.programs import Goal, Outcome

_SHARE_ROUNDED_UP = 0.2  # of the fractional laps, in each round


def round_laps(run: Run, solved: tuple[LapModel, Floats] | None = None) -> Legs:
    """Keep the laps that the LP is surest of, and solve again for the circuits that are left.

    Each model is smaller than the last. The plan has no splits and may break the ring's limits.
    `solved` is the first LP. Without it, free circuits are paired off to make that one smaller.
    If the run stops, the circuits left get a wavelength each.
    """
    problem, table = run.problem, run.problem.circuits
    placed = Legs.from_rows([]) if solved else _pair_free_circuits(problem)
    waiting = np.delete(np.arange(len(table.size)), placed.circuit)
    while len(waiting) and (solved := solved or _solve(run, waiting)):
        model, values = solved
        placed = _stacked(placed, model.circles)
        waiting = np.setdiff1d(waiting, model.circles.circuit, assume_unique=True)
        laps = _surest_laps(problem, waiting, model, values)
        if not len(laps.circuit):
            break
        placed, solved = _stacked(placed, laps), None
        waiting = np.setdiff1d(waiting, laps.circuit, assume_unique=True)
    own = np.arange(len(waiting))
    return _stacked(placed, Legs(waiting, table.start[waiting], table.end[waiting], own, 0 * own))


def _pair_free_circuits(problem: Problem) -> Legs:
    """Circles of two free circuits between the same nodes, which is good but not always best."""
    table = problem.circuits
    free = np.flatnonzero(table.either_arc)
    arc = table.start[free] * len(problem.ring.nodes) + table.end[free]
    is_odd = occurrence(arc) % 2 == 1
    in_even, in_odd = pair_equals(arc[~is_odd], arc[is_odd])
    out, back = free[~is_odd][in_even], free[is_odd][in_odd]
    own = np.arange(len(out))
    direct = Legs(out, table.start[out], table.end[out], own, 0 * own)
    return direct.joined(direct._replace(circuit=back, start=direct.end, end=direct.start))


def _solve(run: Run, circuits: Ints) -> tuple[LapModel, Floats] | None:
    model = LapModel(run.problem, circuits, splits=False)
    relaxation = Relaxation(run, model.program, Goal(run.problem.objective, {}))
    return (model, relaxation.values) if relaxation.outcome == Outcome.kOptimal else None


def _surest_laps(problem: Problem, waiting: Ints, model: LapModel, values: Floats) -> Legs:
    """The whole laps of a solution, and the largest fractions for which there are circuits."""
    laps = sorted(model.laps(values), key=lambda lap: -((lap[1] + TOLERANCE) % 1))
    wanted = [(arcs, int(amount + TOLERANCE)) for arcs, amount in laps]
    fractional = [arcs for arcs, amount in laps if (amount + TOLERANCE) % 1 > 2 * TOLERANCE]
    wanted += [(arcs, 1) for arcs in fractional[: 1 + int(_SHARE_ROUNDED_UP * len(fractional))]]

    table = problem.circuits
    fixed: dict[tuple[int, int], list[int]] = defaultdict(list)
    free: dict[frozenset[int], list[int]] = defaultdict(list)
    columns = waiting, table.start[waiting], table.end[waiting], table.either_arc[waiting]
    for circuit, start, end, either_arc in zip(*(c.tolist() for c in columns), strict=True):
        (free[frozenset((start, end))] if either_arc else fixed[start, end]).append(circuit)

    rows, wavelength = [], 0
    for arcs, count in wanted:
        for _ in range(count):
            pools = [fixed[arc] or free[frozenset(arc)] for arc in arcs]
            is_one_pair = len(pools) == 2 and pools[0] is pools[1]
            if not pools or min(map(len, pools)) < 1 + is_one_pair:
                break
            for pool, (start, end) in zip(pools, arcs, strict=True):
                rows.append((pool.pop(), start, end, wavelength, 0))
            wavelength += 1
    return Legs.from_rows(rows)


def _stacked(below: Legs, above: Legs) -> Legs:
    return below.joined(above._replace(wavelength=above.wavelength + below.count_wavelengths()))
