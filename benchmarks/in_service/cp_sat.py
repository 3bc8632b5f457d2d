"""The peer: OR-Tools CP-SAT under a move budget. JSON in, JSON out, in its own environment.

It gets the model that makes ringgroom's own bound strong: a circuit that stays keeps both its
ADMs. That limits span loads and assigns no slots, so its plans may not be realizable, or may take
more moves than it counts. That favours the peer.
"""

import json
import sys
from collections import defaultdict

from ortools.sat.python import cp_model

from benchmarks.grooming.cp_sat import History
from benchmarks.peak import peak_mib


def build(case):
    model, nodes, slots = cp_model.CpModel(), case["nodes"], case["slots"]
    wavelengths = range(case["wavelengths"])
    adm = {(w, node): model.new_bool_var("") for w in wavelengths for node in range(nodes)}
    load, served, stays = defaultdict(list), defaultdict(list), []

    def carry(kind, start, end, w, most, hint):
        circuits = model.new_int_var(0, most, "")
        model.add_hint(circuits, hint)
        for node in (start, end):
            model.add(circuits <= most * adm[w, node])
        for step in [-start] if case["is_upsr"] else range((end - start) % nodes):
            load[w, (start + step) % nodes].append(case["types"][kind][3] * circuits)
        served[kind].append(circuits)
        return circuits

    for kind, start, end, w, count in case["in_service"]:
        stays.append(carry(kind, start, end, w, count, hint=count))
    for kind, (first, last, either_arc, size, count) in enumerate(case["types"]):
        for start, end in [(first, last), (last, first)][: 1 + either_arc]:
            for w in wavelengths:
                carry(kind, start, end, w, min(count, slots // size, case["moves"]), hint=0)
        model.add(sum(served[kind]) == count)
    model.add(sum(stays) >= sum(row[-1] for row in case["in_service"]) - case["moves"])
    for terms in load.values():
        model.add(sum(terms) <= slots)
    installed = {(w, node) for _, start, end, w, _ in case["in_service"] for node in (start, end)}
    for site, variable in adm.items():
        model.add_hint(variable, site in installed)
    model.minimize(sum(adm.values()))
    return model


def main():
    case = json.load(sys.stdin)
    model, solver = build(case), cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = case["seconds"]
    solver.parameters.num_workers = case["cores"]
    solver.parameters.subsolvers.append("max_lp")  # its default LP drops the rows that tie to ADMs
    history = History()  # building the model is not counted against the peer
    if solver.solve(model, history) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        history.note(solver)
    json.dump({"history": history.points, "peak_mib": peak_mib()}, sys.stdout)


if __name__ == "__main__":
    main()
