"""Tiny rings in service with every kind of equipment, and their optimum by trying everything.

The rules are written here from the API's comments, and share no logic with the solver.
"""

import itertools
import math
import random
from collections import Counter
from dataclasses import dataclass, field, replace

from ringgroom_solver import (
    Adm,
    Architecture,
    Assignment,
    Baseline,
    Demand,
    Leg,
    Line,
    Objective,
    Problem,
    Reservation,
    Ring,
    Route,
    ScatteredLeg,
    Wavelength,
)
from tests.support.exhaustive import paths_of, spans_of


@dataclass
class Case:
    """A placement is a tuple of legs, each a start, an end, a wavelength and its slots, from 1."""

    problem: Problem
    homes: dict = field(default_factory=dict)  # placements by demand id and number
    lines: dict = field(default_factory=dict)  # of the wavelengths with an installed ADM
    idle: tuple = ()
    retire: tuple = ()
    max_moves: int | None = None
    max_new_adms: int | None = None
    usual_adm_limit: int | None = None
    in_service: bool = False

    @property
    def installed(self):
        nodes = self.problem.ring.nodes
        return adms(self.homes.values()) | {
            (one.wavelength, nodes.index(one.node)) for one in self.idle
        }

    def baseline(self):
        if not self.in_service:
            return None
        return Baseline.from_assignments(
            self.problem,
            [self._named(key, placement) for key, placement in self.homes.items()],
            self.max_moves,
            wavelengths=[Wavelength(number, line.name) for number, line in self.lines.items()],
            idle_adms=self.idle,
            max_new_adms=self.max_new_adms,
            retire=self.retire,
            usual_adm_limit=self.usual_adm_limit,
        )

    def _named(self, key, placement):
        nodes, demand = self.problem.ring.nodes, demand_of(self.problem, key)
        forward = nodes[placement[0][0]] == demand.source
        route = Route.CLOCKWISE if forward else Route.COUNTERCLOCKWISE
        if self.problem.ring.architecture is Architecture.UPSR:
            route = None
        legs = []
        for start, end, wavelength, slots in placement if forward else placement[::-1]:
            place = (
                *(nodes[one] for one in ((start, end) if forward else (end, start))),
                route,
                wavelength,
            )
            legs.append(ScatteredLeg(*place, slots) if demand.scatter else Leg(*place, slots[0]))
        return Assignment(*key, tuple(legs), demand.slots)


def demand_of(problem, key):
    return next(demand for demand in problem.demands if demand.id == key[0])


def adms(placements):
    return {(leg[2], node) for placement in placements for leg in placement for node in leg[:2]}


def placement_of(problem, demand, legs):
    rows = []
    for leg in legs:
        ends = problem.ring.nodes.index(leg.source), problem.ring.nodes.index(leg.target)
        slots = leg.slots or tuple(range(leg.slot, leg.slot + demand.slots))
        rows.append(
            (*(ends[::-1] if leg.route is Route.COUNTERCLOCKWISE else ends), leg.wavelength, slots)
        )
    return tuple(rows[::-1] if legs and legs[0].route is Route.COUNTERCLOCKWISE else rows)


def placements_of(plan):
    return {
        one[:2]: placement_of(plan.problem, demand_of(plan.problem, one), one.legs)
        for one in plan.assignments()
    }


def fits(problem, placements, by_load=False):
    """Whether circuits keep clear of each other and of the reservations."""
    ring, held, kinds = problem.ring, Counter(), {}
    for start, end, wavelength, slots in itertools.chain(*placements):
        for one in ring.reservations:
            if one.wavelength == wavelength and (not one.slots or set(one.slots) & set(slots)):
                return False
        for span, slot in itertools.product(spans_of(ring, start, end), slots):
            held[wavelength, span, 0 if by_load else slot] += 1
            is_vt2 = len(slots) == 4
            if (
                problem.vt_groups
                and kinds.setdefault((wavelength, span, (slot - 1) // 12), is_vt2) != is_vt2
            ):
                return False
    return max(held.values(), default=0) <= (problem.slots_per_wavelength if by_load else 1)


def score(case, placed, by_load=False, lines=None):
    """The two measures, new ADMs and moves of some placements, or None if they break a rule."""
    problem, sites, installed = case.problem, adms(placed.values()), case.installed
    ring, new = problem.ring, sites - installed
    moved = [key for key, home in case.homes.items() if placed.get(key, home) != home]
    retired = {
        (one.wavelength, at)
        for one in case.retire
        for at, node in enumerate(ring.nodes)
        if one.node in ("", node)
    }
    if (
        not fits(problem, placed.values(), by_load)
        or sites & retired
        or any(demand_of(problem, key).pinned for key in moved)
        or (case.max_moves is not None and len(moved) > case.max_moves)
        or (case.max_new_adms is not None and len(new) > case.max_new_adms)
    ):
        return None
    cost, counts = 0, Counter(wavelength for wavelength, _ in sites)
    for wavelength, count in counts.items():
        usual = max(case.usual_adm_limit or math.inf, sum(w == wavelength for w, _ in installed))
        top = max(leg[3][-1] for leg in itertools.chain(*placed.values()) if leg[2] == wavelength)
        choices = problem.lines or [Line("", problem.slots_per_wavelength)]
        for fixed in (case.lines, lines or {}):
            choices = [line for line in choices if fixed.get(wavelength, line) == line]
        bought = sum(w == wavelength for w, _ in new)
        prices = [
            line.adm_price * count + line.new_adm_price * bought + line.wavelength_price
            for line in choices
            if line.slots_per_wavelength >= top
        ]
        is_crowded = count > min(ring.max_adms_per_wavelength or math.inf, usual)
        if not prices or is_crowded or wavelength > (ring.max_wavelengths or math.inf):
            return None
        cost += min(prices)
    measures = {
        Objective.ADMS: (len(sites), len(counts)),
        Objective.WAVELENGTHS: (len(counts), len(sites)),
        Objective.COST: (cost, len(sites)),
    }
    return *measures[problem.objective], len(new), len(moved)


def choices(problem, demand, wavelengths):
    slots = range(1, problem.slots_per_wavelength + 1)
    blocks = [
        tuple(slots[at : at + demand.slots])
        for at in range(0, len(slots) - demand.slots + 1, demand.slots)
    ]
    sets = list(itertools.combinations(slots, demand.slots)) if demand.scatter else blocks
    for arcs in paths_of(problem, demand):
        for places in itertools.product(itertools.product(wavelengths, sets), repeat=len(arcs)):
            yield tuple((*arc, *place) for arc, place in zip(arcs, places, strict=True))


def best_score(case, by_load=False):
    """The least score of any plan, or None. `by_load` lets slots change from span to span."""
    problem, best = case.problem, None
    keys = [
        (one.id, n + 1)
        for one in sorted(problem.demands, key=lambda one: -one.slots)
        for n in range(one.count)
    ]
    known = {w for w, _ in case.installed} | {
        one.wavelength for one in (*case.retire, *problem.ring.reservations)
    }

    def place(placed):
        nonlocal best
        found = score(case, placed, by_load)
        if found is None or (best is not None and found >= best):
            return
        if len(placed) == len(keys):
            best = found
            return
        key, used = keys[len(placed)], known | {w for w, _ in adms(placed.values())}
        fresh = [w for w in range(1, 12) if w not in used][: 2 if problem.allow_splitting else 1]
        for placement in choices(problem, demand_of(problem, key), [*used, *fresh]):
            place(placed | {key: placement})

    place({})
    return best


def random_case(seed, *, in_service=None):
    """Each feature is drawn on its own, so that every pair of them turns up."""
    rng = random.Random(seed)
    case = Case(_random_problem(rng))
    if not (rng.random() < 0.65 if in_service is None else in_service):
        return case
    problem, ring = case.problem, case.problem.ring
    numbers = range(1, min(ring.max_wavelengths or 3, 3) + 1)
    lines = {w: rng.choice(problem.lines) for w in numbers if problem.lines}
    for demand in problem.demands:
        for number in range(demand.count if rng.random() < 0.85 else 0):
            options = list(choices(problem, demand, numbers))
            for option in rng.sample(options, min(len(options), 12)):
                if score(
                    Case(problem, lines=lines),
                    homes := case.homes | {(demand.id, number + 1): option},
                ):
                    case.homes = homes
                    break

    def some_adms(chance, nodes):
        count = rng.randint(1, 2) if rng.random() < chance else 0
        return tuple(Adm(rng.choice(nodes), rng.choice(numbers)) for _ in range(count))

    case = replace(
        case,
        in_service=True,
        idle=some_adms(0.3, ring.nodes),
        retire=some_adms(0.25, ["", *ring.nodes]),
        max_moves=rng.choice([None, None, 0, 1, 1, 2]),
        max_new_adms=rng.choice([None, None, None, 0, 1, 2]),
        usual_adm_limit=rng.choice([None] * 7 + [2]),
    )
    case.lines = {w: lines[w] for w, _ in case.installed if lines}
    return case


def _random_problem(rng):
    architecture, vt_groups = rng.choice(list(Architecture)), rng.random() < 0.12
    splits = architecture is not Architecture.UPSR and rng.random() < 0.12
    nodes, slots = (
        "ABCD"[: 3 if splits else rng.randint(2, 4)],
        12 if vt_groups else rng.randint(1, 3 if splits else 4),
    )
    may_scatter, demands, left = (
        not vt_groups and rng.random() < 0.4,
        [],
        rng.randint(2, 3 if splits or vt_groups else 4),
    )
    while left:
        count, size = (
            min(left, rng.choice([1, 1, 2])),
            rng.choice([3, 4] if vt_groups else [1, rng.randint(1, slots)]),
        )
        route = rng.choice([None, None, None, *Route]) if architecture.is_blsr else None
        flags = rng.random() < 0.12, may_scatter and rng.random() < 0.7
        demands.append(
            Demand(f"d{len(demands)}", *rng.sample(nodes, 2), count, size, route, *flags)
        )
        left -= count
    lines = [
        Line(
            f"L{at}",
            size,
            rng.randint(0, 3 * size),
            rng.choice([0, 0, 2, 9]),
            rng.choice([0, 0, 4]),
        )
        for at, size in enumerate(
            [slots, *rng.choices([12] if vt_groups else range(1, slots + 1), k=rng.randint(0, 2))]
        )
    ] * (rng.random() < 0.4)
    limit = rng.choice([None, None, 2, 3])
    reservations = [
        Reservation(
            rng.randint(1, 2),
            () if vt_groups else rng.sample(range(1, slots + 1), rng.randint(0, 1)),
        )
        for _ in range(rng.choice([0, 0, 0, 1, 2]))
    ]
    return Problem(
        Ring(nodes, architecture, limit, rng.choice([None, None, None, 2, 3]), reservations),
        demands,
        slots,
        rng.choice(
            [Objective.ADMS, Objective.ADMS, Objective.WAVELENGTHS]
            + [Objective.COST] * 6 * bool(lines)
        ),
        splits,
        lines=lines,
        renumbers_slots=may_scatter and not lines and not reservations and rng.random() < 0.4,
        vt_groups=vt_groups,
    )


def replay(case, migration, plan):
    """Make the steps one by one. Each takes free slots, at ADMs that are there by then."""
    problem, now = case.problem, dict(case.homes)
    added = {
        (one.wavelength, problem.ring.nodes.index(one.node))
        for one in (*migration.adms_to_install, *migration.temporary_adms)
    }
    assert case.max_new_adms is None or len(added) <= case.max_new_adms
    lines = case.lines | lines_of(plan)
    for step in migration.steps:
        key = step.demand_id, step.circuit
        before, after = (placement_of(problem, demand_of(problem, key), legs) for legs in step[3:])
        assert now.get(key, ()) == before
        assert fits(problem, [*now.values(), after])
        assert adms([after]) <= case.installed | added
        assert all(
            slots[-1] <= lines[w].slots_per_wavelength for _, _, w, slots in after if w in lines
        )
        if after and key in case.homes:
            assert step.changes_adms == (adms([before or case.homes[key]]) != adms([after]))
        now[key] = after
    assert now == placements_of(plan)


def lines_of(plan):
    lines = {line.name: line for line in plan.problem.lines}
    return {one.number: lines[one.line] for one in plan.wavelength_labels() if one.line}
