"""Column generation: step the duals, find the patterns that pay at them, and prove bounds."""

import math
from dataclasses import dataclass

import numpy as np

from ringgroom_solver.bounds.patterns.column_pool import ColumnPool
from ringgroom_solver.bounds.patterns.master import Limits, Master
from ringgroom_solver.bounds.patterns.pricing import ROUNDING_MARGIN, UNHURRIED_SHARE, Pricer
from ringgroom_solver.bounds.patterns.rows import Rows
from ringgroom_solver.core import Floats, Ints
from ringgroom_solver.engine import Run

_USUAL_ROWS = 150
_STRIDE = 4.0  # a row that has nothing moves its dual by this many times the dual's typical size
_TYPICAL_COUNT_DUAL = 0.15  # as a share of the cost of the smallest pattern
_CENTRE_PULL, _AVERAGE_PULL = 0.7, 0.25
_DOUBT = 2.0
_ACCURACY = 0.02  # of an ADM: an LP value this little above the bound may be left unproved
_CONVERGED_GAP = 0.005
_LEAST_OTHER_STARTS = 50
_HEURISTIC_WORK = 6e-4  # in each round
_PROVING_SHARE, _CONVERGED_PROVING_SHARE = 0.4, 0.8  # of the pricing work
_LEAST_PROVING_WORK = 0.2
_CLEARANCE = 1e-4  # by which a proof aims to pass a whole number


@dataclass(eq=False)
class Case:
    """The plans whose rows keep within `limits`, and how far the LP has got with them."""

    limits: Limits
    bound: int  # proved
    centre: Floats  # where the next step of the duals starts
    average: Floats  # of the recent duals, at which no pattern yields as much as at the worst
    totals: Floats
    accuracy: float
    cost: float = math.inf  # of the LP's last solution
    repairs: float = math.inf  # a guess at the cost of making that solution keep its limits

    @property
    def is_settled(self) -> bool:
        """Whether the LP has no more to prove."""
        return self.cost + self.repairs <= self.bound + self.accuracy

    @property
    def is_accurate(self) -> bool:
        return self.repairs <= self.accuracy


class Generation:
    """Works on any case of one model. The cases share their patterns."""

    def __init__(self, model: Rows, bound: int, node_sets: Ints, run: Run) -> None:
        """`bound` is known already, and `node_sets` are good places to look for patterns."""
        self._run, self._adm_cost = run, model.adm_cost
        self._master, self._pricers = Master(run), [Pricer(line, run) for line in model.lines]
        self._recent = node_sets
        _, low, high = np.nonzero(np.triu(model.lines[-1].bundles.bundle + 1))
        self._pairs = 1 << low | 1 << high
        self._proving_work, self._proofs_are_slow = 0.0, False
        # Start from even duals that would just prove `bound`.
        typical = np.zeros_like(model.needs)
        typical[: model.bundle_rows] = np.sqrt(model.capacities)
        typical *= bound / (typical * model.needs).sum()
        most = np.full_like(model.needs, np.inf)
        most[model.wavelength_row] = run.problem.ring.max_wavelengths or np.inf
        even = typical.copy()
        self.whole_case = Case(
            Limits(model.needs, most), bound, even, even, model.needs, _ACCURACY * model.adm_cost
        )
        typical[model.bundle_rows :] = _TYPICAL_COUNT_DUAL * model.lines[-1].bundles.cost[2]
        # A larger LP has more patterns to find, so it looks for longer and takes shorter steps.
        scale = max(len(model.needs) / _USUAL_ROWS, 0.5)
        self._heuristic_work = _HEURISTIC_WORK * scale**1.5
        self._stride = _STRIDE / scale**0.7 * typical / np.maximum(model.needs, 1.0)

    def advance(self, case: Case) -> None:
        """One round. It may raise the case's bound, or settle it."""
        limits = case.limits
        is_limited = (limits.least > 0) | (limits.most < np.inf)
        solution = self._master.step(limits, case.centre, self._stride * is_limited)
        self._explore(solution.duals)
        case.centre = case.centre + _CENTRE_PULL * (solution.duals - case.centre)
        case.average = case.average + _AVERAGE_PULL * (solution.duals - case.average)
        case.totals, case.cost = solution.totals, solution.cost
        # While a row is far from its limits, its dual is likely to be far below its last value.
        breaches = limits.breaches(solution.totals)
        doubt = _DOUBT * self._adm_cost * breaches / np.maximum(limits.least, 1.0)
        case.repairs = float((breaches * (np.abs(solution.duals) + doubt)).sum())
        if not case.is_settled:
            self._prove_if_due(case)

    def _explore(self, duals: Floats) -> float:
        """Add the patterns that quick pricing finds, and return the highest yield that it met."""
        rng, known = self._run.rng, self._master.node_sets_in_use
        others = rng.choice(
            np.concatenate([self._master.node_sets, self._pairs]), len(known) + _LEAST_OTHER_STARTS
        )
        starts = np.concatenate([self._recent, rng.permutation(np.concatenate([known, others]))])
        self._recent, top_yield = self._recent[:0], 0.0
        for pricer in self._pricers:
            pool = pricer.new_pool()
            top_yield = max(top_yield, pricer.explore(duals, starts, self._heuristic_work, pool))
            self._add(pricer, pool)
        return top_yield

    def _prove_if_due(self, case: Case) -> None:
        """Price exactly at the average duals, if that may raise the bound and work is left."""
        terms = case.limits.terms(case.average)
        worth = float(terms.sum() - ROUNDING_MARGIN * np.abs(terms).sum())
        if worth <= case.bound + _CLEARANCE:
            return
        has_converged = abs(case.cost + case.repairs - worth) < _CONVERGED_GAP * worth
        share = _CONVERGED_PROVING_SHARE if has_converged else _PROVING_SHARE
        if self._proving_work > share * self._pricing_work:
            return
        goal = math.ceil(worth / max(self._explore(case.average), 1.0) - _CLEARANCE)
        if goal <= case.bound:
            return
        if self._proofs_are_slow:
            goal -= (goal - case.bound) // 2
        top_yield, useless = worth / (goal - 1 + _CLEARANCE / 2), worth / case.bound
        before = self._pricing_work
        work = max(_LEAST_PROVING_WORK, before / 2)
        self._recent = self._recent[:0]
        for pricer in self._pricers:
            if top_yield < useless:
                pool = pricer.new_pool()
                top_yield = pricer.prove(case.average, top_yield, useless, work, pool)
                self._add(pricer, pool)
        self._proving_work += self._pricing_work - before
        self._proofs_are_slow = self._pricing_work - before > UNHURRIED_SHARE * work
        if top_yield < useless:
            case.bound = max(case.bound, math.ceil(worth / top_yield))

    @property
    def _pricing_work(self) -> float:
        return sum(pricer.work for pricer in self._pricers)

    def _add(self, pricer: Pricer, pool: ColumnPool) -> None:
        found = np.argsort(-pool.yields, kind="stable")[: np.count_nonzero(pool.nodes)]
        nodes = pool.nodes[found]
        self._master.add(*pricer.line.columns(pool.shares[found], nodes), nodes)
        self._recent = np.append(self._recent, nodes[: len(found) // 3])
