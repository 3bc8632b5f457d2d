"""How much of each wavelength in service is used."""

from collections import Counter
from typing import NamedTuple

from ringgroom_solver import Adm, Baseline, Route


class Fill(NamedTuple):
    """`held` and `offered` count a slot once on each span."""

    wavelength: int
    name: str
    adms: int
    circuits: int
    held: int
    offered: int
    lightly_used: list[str]  # the nodes whose ADM ends only one circuit


def fills(baseline: Baseline) -> list[Fill]:
    """One for each wavelength that has an ADM, in order."""
    problem = baseline.problem
    nodes, position = problem.ring.nodes, problem.ring.position
    held: Counter[int] = Counter()
    circuits: Counter[int] = Counter()
    ends: Counter[Adm] = Counter()
    for one in baseline.assignments():
        size = problem.demands[problem.demand_index[one.demand_id]].slots
        for leg in one.legs:
            ahead = position[leg.target] - position[leg.source]
            spans = (-ahead if leg.route is Route.COUNTERCLOCKWISE else ahead) % len(nodes)
            held[leg.wavelength] += size * (spans if leg.route else len(nodes))
            circuits[leg.wavelength] += 1
            ends.update(Adm(node, leg.wavelength) for node in (leg.source, leg.target))
    labels = {one.number: one for one in baseline.wavelengths}
    slots = {line.name: line.slots_per_wavelength for line in problem.lines}
    found = []
    for number in sorted({adm.wavelength for adm in baseline.installed_adms}):
        adms = [adm for node in nodes if (adm := Adm(node, number)) in baseline.installed_adms]
        name, line = (label.name, label.line) if (label := labels.get(number)) else ("", "")
        offered = slots.get(line, problem.slots_per_wavelength) * len(nodes)
        light = [adm.node for adm in adms if ends[adm] == 1]
        found.append(Fill(number, name, len(adms), circuits[number], held[number], offered, light))
    return found
