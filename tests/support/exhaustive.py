"""The optimum of a tiny problem, by trying every placement. Shares no logic with the solver."""

import itertools
import math

from ringgroom_solver import Architecture, Objective, Route


def optimum(problem, in_service=(), max_moves=None):  # noqa: C901 (closures add up)
    """The least (first measure, second measure) of any plan, or None if there is no plan.

    `in_service` holds assignments of this problem's circuits, for pins and `max_moves`.
    """
    ring, capacity = problem.ring, problem.slots_per_wavelength
    homes = {(one.demand_id, one.circuit): _home(ring, one) for one in in_service}
    circuits = [(d, homes.get((d.id, n + 1))) for d in problem.demands for n in range(d.count)]
    circuits.sort(key=lambda circuit: -circuit[0].slots)
    reserved = {leg[2] for home in homes.values() for leg in home}
    most_adms = ring.max_adms_per_wavelength or math.inf
    best = (math.inf, math.inf)

    def measures(adms):
        counts = len(adms), len({wavelength for wavelength, _ in adms})
        return counts[::-1] if problem.objective is Objective.WAVELENGTHS else counts

    def wavelengths(adms):
        known = reserved | {wavelength for wavelength, _ in adms}
        fresh = next(number for number in itertools.count() if number not in known)
        return [w for w in [*sorted(known), fresh] if w < (ring.max_wavelengths or math.inf)]

    def placements(arcs, size, held, adms):
        if measures(adms) >= best:
            return
        if not arcs:
            yield (), held, adms
            return
        start, end = arcs[0]
        for wavelength in wavelengths(adms):
            more_adms = adms | {(wavelength, start), (wavelength, end)}
            if sum(w == wavelength for w, _ in more_adms) > most_adms:
                continue
            for slot in range(0, capacity - size + 1, size):
                cells = set(
                    itertools.product(
                        [wavelength], range(slot, slot + size), spans_of(ring, *arcs[0])
                    )
                )
                if not cells & held:
                    for legs, *rest in placements(arcs[1:], size, held | cells, more_adms):
                        yield ((start, end, wavelength, slot), *legs), *rest

    def place(index, held, adms, moves_left):
        nonlocal best
        if index == len(circuits):
            best = min(best, measures(adms))
            return
        demand, home = circuits[index]
        for arcs in paths_of(problem, demand):
            for legs, more_held, more_adms in placements(arcs, demand.slots, held, adms):
                moved = home is not None and set(legs) != home
                if not (moved and (demand.pinned or moves_left == 0)):
                    place(index + 1, more_held, more_adms, moves_left - moved)

    place(0, frozenset(), frozenset(), math.inf if max_moves is None else max_moves)
    return None if best[0] == math.inf else best


def spans_of(ring, start, end):
    if ring.architecture is Architecture.UPSR:
        return [0]
    return [(start + step) % len(ring.nodes) for step in range((end - start) % len(ring.nodes))]


def paths_of(problem, demand):
    """Each way to carry a circuit, as a list of clockwise arcs."""
    ring = problem.ring
    ends = ring.nodes.index(demand.source), ring.nodes.index(demand.target)
    arcs = [ends[::-1] if demand.route is Route.COUNTERCLOCKWISE else ends]
    if ring.architecture.is_blsr and demand.route is None:
        arcs.append(ends[::-1])
    for start, end in arcs:
        between = spans_of(ring, start, end)[1:] if problem.allow_splitting else []
        for count in range(len(between) + 1):
            for stops in itertools.combinations(between, count):
                yield list(itertools.pairwise([start, *stops, end]))


def _home(ring, assignment):
    home = set()
    for leg in assignment.legs:
        ends = ring.nodes.index(leg.source), ring.nodes.index(leg.target)
        start, end = ends[::-1] if leg.route is Route.COUNTERCLOCKWISE else ends
        home.add((start, end, leg.wavelength - 1, leg.slot - 1))
    return home
