"""The bounds that take no search, and the plain causes of infeasibility."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ringgroom_solver.bounds.efficiency import adms_for_arcs
from ringgroom_solver.bounds.nodes import (
    adms_for_ends,
    adms_for_neighbours,
    adms_for_overlaps,
    visits,
)
from ringgroom_solver.bounds.spans import wavelengths_for_cuts, wavelengths_for_spans
from ringgroom_solver.bounds.traffic import measures
from ringgroom_solver.core import Ints
from ringgroom_solver.engine import Run, supports
from ringgroom_solver.model import (
    FREE_POSITIONS,
    RESTRICTIONS,
    Feature,
    Kind,
    Objective,
    Problem,
    quote,
)


class WavelengthNeed(NamedTuple):
    """A bound on wavelengths, with the words that explain it if it passes the limit."""

    method: str
    wavelengths: int
    who_needs: str
    remedy: Kind = Kind.RAISE_CAPACITY


class QuickBounds:
    """Every quick bound of one problem, each worked out when first asked for."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._measures = measures(problem)
        self.traffic = self._measures[0]
        self.most_adms = problem.ring.most_adms

    @cached_property
    def adms_by_node(self) -> dict[str, Ints]:
        """For each method that applies, the ADMs that each node needs."""
        bounds = {"node-bound": np.maximum.reduce([*map(adms_for_ends, self._measures)])}
        if not self.problem.allow_splitting:
            bounds["matching-bound"] = np.maximum.reduce([*map(adms_for_overlaps, self._measures)])
            if self.problem.ring.max_adms_per_wavelength:
                neighbours = adms_for_neighbours(self.traffic, self.most_adms)
                bounds["neighbour-bound"] = np.maximum(neighbours, bounds["matching-bound"])
        return bounds

    @property
    def node_adms(self) -> Ints:
        """The most ADMs that each node is known to need."""
        return list(self.adms_by_node.values())[-1]

    @cached_property
    def adms(self) -> dict[str, int]:
        """For each method that applies, its bound on ADMs."""
        bounds = {method: int(adms.sum()) for method, adms in self.adms_by_node.items()}
        sizes = self.problem.types.size
        if len(sizes) and not self.problem.allow_splitting:
            bounds["efficiency-bound"] = adms_for_arcs(self.traffic, int(sizes.min()))
        for need in self._load_needs:
            bounds[need.method] = 2 * need.wavelengths
        return bounds

    @cached_property
    def wavelengths(self) -> list[WavelengthNeed]:
        """Every bound on wavelengths, those with the plainest causes first."""
        return [*self._load_needs, *self._node_needs(), *self._adm_limit_needs()]

    @cached_property
    def _load_needs(self) -> list[WavelengthNeed]:
        ring = self.problem.ring
        spans = np.maximum.reduce([*map(wavelengths_for_spans, self._measures)])
        busiest = f"span {_shown(ring.span_name(int(spans.argmax())))}"
        who = (
            "the UPSR, whose circuits each go all the way round,"
            if self.traffic.is_upsr
            else busiest
        )
        needs = [WavelengthNeed("span-load-bound", int(spans.max()), f"{who} needs")]
        if self.traffic.free.any():
            cuts = np.maximum.reduce([*map(wavelengths_for_cuts, self._measures)])
            one, other = (_shown(ring.span_name(s)) for s in divmod(int(cuts.argmax()), len(cuts)))
            who = f"however circuits are routed, span {one} or span {other}"
            needs.append(WavelengthNeed("cut-bound", int(cuts.max()), f"{who} needs"))
        return needs

    def _node_needs(self) -> Iterator[WavelengthNeed]:
        for method, adms in self.adms_by_node.items():
            node = f"node {_shown(self.problem.ring.nodes[int(adms.argmax())])}"
            if method == "neighbour-bound":
                who = f"to reach its far ends with {self.most_adms} ADMs a wavelength, {node} needs"
                yield WavelengthNeed(method, int(adms.max()), who, Kind.RAISE_EITHER_LIMIT)
            else:
                yield WavelengthNeed(method, int(adms.max()), f"the circuits of {node} need")

    def _adm_limit_needs(self) -> Iterator[WavelengthNeed]:
        limit = self.most_adms
        if not 1 < limit < len(self.problem.ring.nodes):
            return
        method, adms = max(self.adms.items(), key=lambda bound: bound[1])
        who = f"at least {adms} ADMs, at {limit} a wavelength, need"
        yield WavelengthNeed(method, math.ceil(adms / limit), who, Kind.RAISE_EITHER_LIMIT)
        if not self.problem.allow_splitting:
            needed = math.ceil(visits(self.traffic).sum() / (limit * (limit - 1)))
            pairs = np.count_nonzero(self.traffic.between) // 2
            who = f"with {limit} ADMs a wavelength, the circuits of {pairs} node pairs need"
            yield WavelengthNeed("pair-bound", needed, who, Kind.RAISE_EITHER_LIMIT)

    @property
    def least_adms(self) -> int:
        return max(self.adms.values())

    @property
    def least_wavelengths(self) -> int:
        return max(need.wavelengths for need in self.wavelengths)

    @property
    def least_cost(self) -> int:
        """Each node pays the lowest price for each ADM that it needs, or for each slot it ends."""
        evaluator, traffic = self.problem.evaluator, self.traffic
        prices, ends = evaluator.prices, traffic.between.sum(axis=1)
        slots = evaluator.line_slots[:, None] * (1 if traffic.is_upsr else 2)
        by_slots = (-(-ends * prices.adm[:, None] // slots)).min(axis=0)
        by_node = np.maximum(by_slots, self.node_adms * prices.adm.min()).sum()
        adms = max(by_node, self.least_adms * prices.adm.min())
        return int(adms + self.least_wavelengths * prices.wavelength.min())


def least_adms(problem: Problem) -> int:
    """The best quick bound on ADMs, whatever the objective."""
    return QuickBounds(problem).least_adms


def least_wavelengths(problem: Problem) -> int:
    """The best quick bound on wavelengths, whatever the objective."""
    return QuickBounds(problem).least_wavelengths


@supports(Feature.SPLITTING, Feature.PRICES, *RESTRICTIONS, *FREE_POSITIONS)
def quick_bounds(run: Run) -> None:
    """Report the best quick bound under its own name, or a plain cause of infeasibility."""
    problem, bounds = run.problem, QuickBounds(run.problem)
    if bounds.most_adms == 1 and len(problem.types.size):
        run.stage("node-bound").report_infeasible(Kind.ONE_ADM())
        return
    if bounds.least_wavelengths > run.best.table.plain_count + len(run.best.table.open):
        need = max(bounds.wavelengths, key=lambda need: need.wavelengths)
        run.stage(need.method).report_too_few_wavelengths(
            need.who_needs, need.wavelengths, need.remedy
        )
        return
    if problem.objective is Objective.ADMS:
        found = list(bounds.adms.items())
    elif problem.objective is Objective.COST:
        found = [("price-bound", bounds.least_cost)]
    else:
        found = [(need.method, need.wavelengths) for need in bounds.wavelengths]
    method, bound = max(found, key=lambda pair: pair[1])
    run.stage(method).report_bound(bound)


def _shown(name: str) -> str:
    """A name as it is if that is safe, and otherwise quoted."""
    quoted = quote(name)
    return name if quoted[1:-1] == name else quoted
