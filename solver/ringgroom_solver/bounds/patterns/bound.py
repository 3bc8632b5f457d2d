"""The pattern bound: cover the traffic with whole-wavelength patterns at least cost.

`master` finds duals for the `rows`, `heuristic_pricing` finds the patterns that pay at them, and
`exact_pricing` proves how much any pattern can. Both value a node set with `load_simplex`.
`generation` takes these in turn, and `branching` goes past the LP, weakest case first.
"""

import math

import numpy as np

from ringgroom_solver.bounds.hop_lp import hop_lp_bound
from ringgroom_solver.bounds.hops import adms_for_hops
from ringgroom_solver.bounds.offers import Offer, offers_of
from ringgroom_solver.bounds.patterns.branching import divide
from ringgroom_solver.bounds.patterns.generation import Generation
from ringgroom_solver.bounds.patterns.rows import Rows
from ringgroom_solver.bounds.quick import QuickBounds
from ringgroom_solver.core import Ints, distinct
from ringgroom_solver.engine import Incumbent, Run, supports
from ringgroom_solver.model import (
    FREE_POSITIONS,
    RESTRICTIONS,
    Architecture,
    Demand,
    Feature,
    Kind,
    Objective,
    Options,
    Problem,
    Ring,
)
from ringgroom_solver.model.messages import counted

# It gives up when the bound has stood for this share of the run, and for as long as it took to get.
_PATIENCE = 0.25
_WORTH_WAITING_FOR, _MOST_NODES_TO_WAIT_FOR = 0.05, 36


@supports(Feature.SPLITTING, Feature.PRICES, *RESTRICTIONS, *FREE_POSITIONS)
def pattern_bound(run: Run) -> None:
    """Report the hop bound, then the pattern LP's, then what branching adds while it pays.

    With splitting, patterns fall apart into hops, and the hop LP stands in. The plain causes of
    infeasibility are left to `quick_bounds`.
    """
    problem, quick, offers = run.problem, QuickBounds(run.problem), offers_of(run)
    if not has_patterns(quick, offers):
        return
    # A node with no traffic of its own has an ADM only to relay.
    sites = len(quick.node_adms) if problem.allow_splitting else np.count_nonzero(quick.node_adms)
    adms, most_adms = max(adms_for_hops(quick), quick.least_adms), min(quick.most_adms, int(sites))
    wavelengths = max(quick.least_wavelengths, math.ceil(adms / most_adms))
    bound = adms * min(one.adm for one in offers)
    bound += wavelengths * min(one.wavelength for one in offers)
    dearest = max(one.adm * most_adms + one.wavelength for one in offers)
    most = (problem.ring.max_wavelengths or math.inf) * dearest
    report_within(run.stage("hop-bound"), bound, most)
    if run.should_stop() or (problem.objective is Objective.WAVELENGTHS and most_adms == sites):
        return  # with free ADMs at every node, either LP is just the span-load or cut bound
    if problem.allow_splitting:
        hop_lp_bound(run.stage("hop-lp"), quick, offers)
    else:
        _branch_and_price(run, Rows(quick, offers), max(bound, 1), most)


def has_patterns(quick: QuickBounds, offers: list[Offer]) -> bool:
    """Whether there is traffic, no plain cause of infeasibility, and a cost to every wavelength."""
    limit = quick.problem.ring.max_wavelengths or math.inf
    is_plausible = quick.most_adms >= 2 and 0 < quick.least_wavelengths <= limit
    return is_plausible and all(offer.adm or offer.wavelength for offer in offers)


def _branch_and_price(run: Run, model: Rows, known: int, most: float) -> None:
    bound = -(-known // model.unit)
    generation = Generation(model, bound, _node_sets_of_best_plan(run, model), run)
    cases = [generation.whole_case]
    began = risen = run.elapsed
    patience = _PATIENCE * run.remaining

    def is_lp_owed() -> bool:
        """Whether much of the LP's value is unproved, on a ring where pricing can prove it."""
        unproved = cases[0].cost - bound > _WORTH_WAITING_FOR * bound
        return unproved and len(cases) == 1 and len(model.nodes) <= _MOST_NODES_TO_WAIT_FOR

    while not run.should_stop():
        case = min(reversed(cases), key=lambda case: case.bound)
        if case.bound > bound:
            bound, risen = case.bound, run.elapsed
            report_within(run, bound * model.unit, most)
        elif run.elapsed - risen > max(patience, risen - began) and not is_lp_owed():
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


def report_within(run: Run, bound: int, most: float) -> None:
    """Report a bound. If it passes the `most` that the ring's limits let a plan cost, none does."""
    if bound <= most:
        run.report_bound(bound)
        return
    ring = run.problem.ring
    limits, remedy = (
        f"the limit of {counted(ring.max_wavelengths or 0, 'wavelength')}",
        Kind.RAISE_WAVELENGTHS,
    )
    if ring.max_adms_per_wavelength is not None:
        limits += f" of {ring.max_adms_per_wavelength} ADMs each"
        remedy = Kind.RAISE_EITHER_LIMIT
    run.report_infeasible(Kind.NO_GROUPING(limits=limits, remedy=remedy()))


def _node_sets_of_best_plan(run: Run, model: Rows) -> Ints:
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
