"""Replays a migration slot by slot, from the rules in planner.proto and with none of the solver."""

from collections import Counter

from ringgroom.v1 import planner_pb2 as pb


class Field:
    """A ring as the field team sees it: who holds each slot of each span."""

    def __init__(self, problem, slots):
        self.problem, self.slots = problem, slots
        self.nodes = list(problem.ring.nodes)
        self.demands = {demand.id: demand for demand in problem.demands}
        self.holder = {}
        self.legs = {}

    def spans(self, leg):
        count = len(self.nodes)
        if self.problem.ring.architecture == pb.ARCHITECTURE_UPSR:
            return range(count)
        start, end = self.nodes.index(leg.source), self.nodes.index(leg.target)
        if leg.route == pb.ROUTE_COUNTERCLOCKWISE:
            start, end = end, start
        return [(start + step) % count for step in range((end - start) % count)]

    def cells(self, legs, size):
        return [
            (leg.wavelength, slot, span)
            for leg in legs
            for slot in range(leg.slot, leg.slot + size)
            for span in self.spans(leg)
        ]

    def bring_up(self, key, legs, size):
        """Make, and only then break."""
        self.check_path(self.demands[key[0]], legs, size)
        cells = self.cells(legs, size)
        clashes = {self.holder[cell] for cell in cells if cell in self.holder}
        assert not clashes, f"{key} takes slots of {clashes}"
        if key in self.legs:
            self.take_down(key, size)
        self.holder.update(dict.fromkeys(cells, key))
        self.legs[key] = list(legs)

    def take_down(self, key, size):
        for cell in self.cells(self.legs.pop(key), size):
            del self.holder[cell]

    def check_path(self, demand, legs, size):
        ring = self.problem.ring
        assert [demand.source, *(leg.target for leg in legs)] == [
            *(leg.source for leg in legs),
            demand.target,
        ]
        assert len(legs) == 1 or self.problem.allow_splitting
        routes = {
            pb.ARCHITECTURE_UPSR: [pb.ROUTE_UNSPECIFIED],
            pb.ARCHITECTURE_CLOCKWISE: [pb.ROUTE_CLOCKWISE],
        }.get(ring.architecture, [demand.route] if demand.route else pb.Route.values()[1:])
        for leg in legs:
            assert leg.route == legs[0].route
            assert leg.route in routes
            assert 1 <= leg.wavelength <= (ring.max_wavelengths or leg.wavelength)
            assert (leg.slot - 1) % size == 0
            assert 1 <= leg.slot <= self.slots - size + 1


def by_circuit(plan):
    return {(one.demand_id, one.circuit): one for one in plan.assignments}


def adms_of(legs):
    return {(node, leg.wavelength) for leg in legs for node in (leg.source, leg.target)}


def adms_in(plan):
    return adms_of(leg for one in plan.assignments for leg in one.legs)


def replay(problem, slots, before, after, migration, *, dropped=()):
    """Assert that the steps lead from plan `before` to plan `after`. Returns the circuits moved.

    `dropped` holds the ids of demands whose old circuits are torn down although the id lives on.
    """
    field, final = Field(problem, slots), by_circuit(after)
    for key, one in by_circuit(before).items():
        if key in final and key[0] not in dropped:
            field.bring_up(key, one.legs, one.slots)
    in_service = set(field.legs)
    moved = {key for key in in_service if field.legs[key] != list(final[key].legs)}

    kinds = {}
    for step in migration.steps:
        key = step.demand_id, step.circuit
        kinds.setdefault(key, []).append(pb.StepKind.Name(step.kind).removeprefix("STEP_KIND_"))
        assert list(step.from_legs) == field.legs.get(key, [])
        assert bool(step.to_legs) == (step.kind != pb.STEP_KIND_OUTAGE)
        if step.to_legs:
            field.bring_up(key, step.to_legs, final[key].slots)
        else:
            field.take_down(key, final[key].slots)

    assert field.legs == {key: list(one.legs) for key, one in final.items()}
    assert kinds.keys() == moved | (final.keys() - in_service)
    ways_to_move = (["ROLL"], ["ROLL_TO_SPARE", "ROLL"], ["OUTAGE", "RESTORE"])
    for key, sequence in kinds.items():
        assert sequence in (ways_to_move if key in moved else (["ADD"],))
    _check_adms(problem.ring, adms_in(before), adms_in(after), migration)
    return moved


def _check_adms(ring, old, new, migration):
    def listed(adms):
        return sorted((adm.node, adm.wavelength) for adm in adms)

    temporary = adms_of(leg for step in migration.steps for leg in step.to_legs) - old - new
    assert listed(migration.adms_to_install) == sorted(new - old)
    assert listed(migration.adms_freed) == sorted(old - new)
    assert listed(migration.temporary_adms) == sorted(temporary)
    if ring.max_adms_per_wavelength:
        counts = Counter(wavelength for _, wavelength in old | new | temporary)
        assert all(counts[one] <= ring.max_adms_per_wavelength for _, one in temporary)
