"""The peer: OR-Tools CP-SAT on the textbook model. JSON in, JSON out, in its own environment.

The model counts each type's circuits on each wavelength and arc, and limits span loads. It does
not assign slots, so its plans may not be realizable: that favours the peer.
"""

import json
import sys
import time
from collections import Counter, defaultdict

from ortools.sat.python import cp_model

from benchmarks.peak import peak_mib


def build(case):
    model, nodes, slots = cp_model.CpModel(), case["nodes"], case["slots"]
    hint = Counter(map(tuple, case["hint"]))
    hinted_adms = {(w, node) for _, start, end, w in hint for node in (start, end)}
    wavelengths = range(case["wavelengths"])
    adm = {(w, node): model.new_bool_var("") for w in wavelengths for node in range(nodes)}
    load = defaultdict(list)
    for kind, (first, last, either_arc, size, count) in enumerate(case["types"]):
        shares, most = [], min(count, slots // size)
        for start, end in [(first, last), (last, first)][: 1 + either_arc]:
            spans = [(start + step) % nodes for step in range((end - start) % nodes)]
            for w in wavelengths:
                share = model.new_int_var(0, most, "")
                model.add_hint(share, hint[kind, start, end, w])
                model.add(share <= most * adm[w, start])
                model.add(share <= most * adm[w, end])
                shares.append(share)
                for span in [0] if case["is_upsr"] else spans:
                    load[w, span].append(size * share)
        model.add(sum(shares) == count)
    for terms in load.values():
        model.add(sum(terms) <= slots)
    for site, variable in adm.items():
        model.add_hint(variable, site in hinted_adms)
    model.minimize(sum(adm.values()))
    return model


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
    model, solver = build(case), cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = case["seconds"]
    solver.parameters.num_workers = case["cores"]
    history = History()  # building the model is not counted against the peer
    if solver.solve(model, history) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        sys.exit("CP-SAT found no plan")
    history.note(solver)
    json.dump({"history": history.points, "peak_mib": peak_mib()}, sys.stdout)


if __name__ == "__main__":
    main()
