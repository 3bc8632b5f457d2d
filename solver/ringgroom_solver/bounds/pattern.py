"""The pattern bound: cover the traffic with whole-wavelength patterns at least cost."""

import math

import numpy as np

from ringgroom_solver.arrays import Ints, distinct
from ringgroom_solver.bounds.branching import divide
from ringgroom_solver.bounds.generation import Generation
from ringgroom_solver.bounds.hops import adms_for_hops
from ringgroom_solver.bounds.market import Model
from ringgroom_solver.bounds.quick import RAISE_EITHER_LIMIT, QuickBounds
from ringgroom_solver.incumbent import Incumbent
from ringgroom_solver.options import Options
from ringgroom_solver.problem import Objective, Problem
from ringgroom_solver.ring import Architecture, Demand, Ring
from ringgroom_solver.run import Run

# It gives up when the bound has stood for this share of the run, and for as long as it took to get.
_PATIENCE = 0.25


def pattern_bound(run: Run) -> None:
    """Report the hop bound, then the pattern LP's, then what branching adds while it pays.

    It reports nothing if circuits may be split, since a circuit's ends may then be on different
    wavelengths, and it leaves the plain causes of infeasibility to `quick_bounds`.
    """
    problem, quick = run.problem, QuickBounds(run.problem)
    limit = problem.ring.max_wavelengths or math.inf
    if problem.allow_splitting or quick.most_adms < 2 or not 0 < quick.least_wavelengths <= limit:
        return
    adms = adms_for_hops(quick.traffic, quick.node_adms)
    most_adms = min(quick.most_adms, int(np.count_nonzero(quick.node_adms)))
    if problem.objective is Objective.ADMS:
        hop_bound, known, impossible = adms, quick.least_adms, limit * most_adms + 1
    else:
        hop_bound, known, impossible = (
            math.ceil(adms / most_adms),
            quick.least_wavelengths,
            limit + 1,
        )
    _report(run.stage("hop-bound"), hop_bound, impossible)
    # With an ADM at every node and no other cost, the LP is just the span-load or cut bound.
    if problem.objective is Objective.ADMS or most_adms < np.count_nonzero(quick.node_adms):
        _branch_and_price(run, Model(quick), max(hop_bound, known), impossible)


def _branch_and_price(run: Run, model: Model, bound: int, impossible: float) -> None:
    generation = Generation(model, bound, _node_sets_of_best_plan(run, model), run)
    cases = [generation.whole_case]
    began = risen = run.elapsed
    patience = _PATIENCE * run.remaining
    while bound < impossible and not run.should_stop():
        case = min(reversed(cases), key=lambda case: case.bound)
        if case.bound > bound:
            bound, risen = case.bound, run.elapsed
            _report(run, bound, impossible)
        elif run.elapsed - risen > max(patience, risen - began):
            return
        elif not case.is_settled:
            generation.advance(case)
        elif parts := divide(case, model):
            cases.remove(case)
            cases += parts
        elif case.is_accurate:
            return  # every count is whole, so the least bound can rise no further
        else:
            generation.advance(case)


def _report(run: Run, bound: int, impossible: float) -> None:
    if bound < impossible:
        run.report_bound(bound)
        return
    ring = run.problem.ring
    limits, remedy = f"the limit of {ring.max_wavelengths} wavelengths", "Raise max_wavelengths"
    if ring.max_adms_per_wavelength is not None:
        limits, remedy = f"{limits} of {ring.max_adms_per_wavelength} ADMs each", RAISE_EITHER_LIMIT
    run.report_infeasible(f"no grouping of the circuits fits {limits}. {remedy}")


def _node_sets_of_best_plan(run: Run, model: Model) -> Ints:
    plan = run.best.plan
    if plan is None:
        return np.zeros(0, np.int64)
    wavelength, node = plan.legs.adms()
    node_sets = np.zeros(wavelength[-1] + 1, np.int64)
    np.bitwise_or.at(node_sets, wavelength, 1 << np.searchsorted(model.nodes, node))
    return distinct(node_sets[node_sets != 0])


def warm_up() -> None:
    """Run each compiled loop once, on a problem that only the pattern LP can prove."""
    ring = Ring(list("ABCDE"), Architecture.UPSR, max_adms_per_wavelength=3)
    demands = [Demand(ends, ends[0], ends[1]) for ends in ("AB", "BC", "CD", "DE", "EA")]
    problem = Problem(ring, demands, slots_per_wavelength=16)
    pattern_bound(Run(Incumbent(problem, None, None), Options(work_limit=0.02), lambda: False))
