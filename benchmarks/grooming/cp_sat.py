"""The peer: OR-Tools CP-SAT. JSON in, JSON out, in its own environment.

The model counts each type's circuits on each wavelength and arc, and limits span loads. It does
not assign slots, so its plans may not be realizable: that favours the peer. Each line has
wavelengths of its own.
"""

import itertools
import json
import math
import sys
import time
from collections import Counter, defaultdict

from ortools.sat.python import cp_model

from benchmarks.peak import peak_mib


class Model:
    """The textbook model, to which the methods add what a practitioner would."""

    def __init__(self, case):
        self.case, self.model = case, cp_model.CpModel()
        self.nodes, self.lines = range(case["nodes"]), case["wavelengths"]
        self.wavelengths = range(len(self.lines))
        self.adm = {
            site: self.model.new_bool_var("")
            for site in itertools.product(self.wavelengths, self.nodes)
        }
        self.load, self.ending = defaultdict(list), defaultdict(list)
        self.hint = Counter(map(tuple, case["hint"]))
        for kind, one in enumerate(case["types"]):
            self._add_type(kind, *one)
        for (w, _), terms in self.load.items():
            self.model.add(sum(terms) <= self.lines[w]["slots"])
        self._add_cost()

    def _add_type(self, kind, first, last, either_arc, size, count):
        shares, nodes = [], len(self.nodes)
        for start, end in [(first, last), (last, first)][: 1 + either_arc]:
            spans = [(start + step) % nodes for step in range((end - start) % nodes)]
            spans = [0] if self.case["is_upsr"] else spans
            for w in self.wavelengths:
                most = min(count, self.lines[w]["slots"] // size)
                shares.append(share := self.model.new_int_var(0, most, ""))
                self.model.add_hint(share, self.hint[kind, start, end, w])
                for node, span in (start, spans[0]), (end, spans[-1]):
                    self.model.add(share <= most * self.adm[w, node])
                    self.ending[w, node, span].append(size * share)
                for span in spans:
                    self.load[w, span].append(size * share)
        self.model.add(sum(shares) == count)

    def _add_cost(self):
        hinted = {(w, node) for _, start, end, w in self.hint for node in (start, end)}
        cost = []
        for (w, node), adm in self.adm.items():
            self.model.add_hint(adm, (w, node) in hinted)
            cost.append(self.lines[w]["adm_price"] * adm)
        for w, line in enumerate(self.lines):
            if line["wavelength_price"]:
                is_lit = self.model.new_bool_var("")
                self.model.add_hint(is_lit, any((w, node) in hinted for node in self.nodes))
                self.model.add_max_equality(is_lit, [self.adm[w, node] for node in self.nodes])
                cost.append(line["wavelength_price"] * is_lit)
        self.model.minimize(sum(cost))

    def add_node_bounds(self):
        """An ADM ends at most a line's worth on each side, so a node needs so many."""
        for (w, node, _), terms in self.ending.items():
            self.model.add(sum(terms) <= self.lines[w]["slots"] * self.adm[w, node])
        largest = max(line["slots"] for line in self.lines)
        for node, peak in enumerate(self.case["node_peaks"]):
            adms = [self.adm[w, node] for w in self.wavelengths]
            self.model.add(sum(adms) >= math.ceil(peak / largest))
            slots = [line["slots"] for line in self.lines]
            self.model.add(cp_model.LinearExpr.weighted_sum(adms, slots) >= peak)

    def break_symmetry(self):
        """A line's wavelengths come in falling order of their ADMs, as the hint's do."""
        adms = [sum(self.adm[w, node] for node in self.nodes) for w in self.wavelengths]
        for w, following in itertools.pairwise(self.wavelengths):
            if self.lines[w] == self.lines[following]:
                self.model.add(adms[w] >= adms[following])


class History(cp_model.CpSolverSolutionCallback):
    def __init__(self):
        super().__init__()
        self.began, self.points = time.monotonic(), []

    def on_solution_callback(self):
        self.note(self)

    def note(self, solver):
        seconds = time.monotonic() - self.began
        self.points.append(
            (seconds, round(solver.objective_value), round(solver.best_objective_bound))
        )


def main():
    case = json.load(sys.stdin)
    model, solver = Model(case), cp_model.CpSolver()
    for addition in case["additions"]:
        getattr(model, addition)()
    solver.parameters.max_time_in_seconds = case["seconds"]
    solver.parameters.num_workers = case["cores"]
    if case["additions"]:  # or the LP leaves out the rows that tie circuits to ADMs
        solver.parameters.subsolvers.append("max_lp")
    history = History()  # building the model is not counted against the peer
    if solver.solve(model.model, history) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        history.note(solver)
    json.dump({"history": history.points, "peak_mib": peak_mib()}, sys.stdout)


if __name__ == "__main__":
    main()
