"""Two-phase grooming (Wan, Liu and Frieder, section IV).

First put the circuits on *primitive rings*, each one circuit wide, by Close Segment First and
first fit. Then group the rings, at most g to a wavelength, by merging along heaviest matchings, an
edge weighing the ADMs that two groups would share. Both of the paper's groupings are offered:

- Restricted, if g is a power of two: log g perfect matchings, for the fewest groups.
- Unrestricted: merge only groups that share an ADM, and then pack them into wavelengths.

The better for the objective is kept. At g = 2 the grouping is exact for its primitive rings.
A circuit with a choice of route takes the shorter. On a UPSR each circuit is a primitive ring.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ringgroom_solver.core import Legs
from ringgroom_solver.engine import Run
from ringgroom_solver.model import Architecture, Objective
from ringgroom_solver.published.arcs import whole_legs
from ringgroom_solver.published.closed_segment_first import circles_then_matchings
from ringgroom_solver.published.matching import Kinds, heaviest_matching
from ringgroom_solver.published.reporting import offer
from ringgroom_solver.published.scopes import granularity


class Group(NamedTuple):
    """Primitive rings that share a wavelength, and the nodes of their ADMs as bits."""

    rings: tuple[int, ...]
    adms: int

    def joined(self, other: "Group") -> "Group":
        return Group(self.rings + other.rings, self.adms | other.adms)


def two_phase(run: Run) -> None:
    problem, capacity = run.problem, granularity(run.problem)
    is_upsr = problem.ring.architecture is Architecture.UPSR
    legs = whole_legs(problem)
    if not is_upsr:
        legs = circles_then_matchings(run).place(legs)
    rings = _primitive_rings(legs)
    groups = group_unrestricted(run, rings, capacity)
    offer(run, _on_wavelengths(run, legs, groups))
    if run.should_stop():
        return
    if capacity == 2:  # the two groupings are the same, and the best for these rings
        if is_upsr and problem.objective is Objective.ADMS:
            run.report_bound(sum(group.adms.bit_count() for group in groups))
    elif capacity.bit_count() == 1:
        offer(run, _on_wavelengths(run, legs, group_restricted(run, rings, capacity)))


def group_unrestricted(run: Run, groups: list[Group], capacity: int) -> list[Group]:
    while not run.should_stop():
        merged, single = _match(run, groups, capacity)
        if not merged:
            break
        groups = merged + single
    return _pack(groups, capacity)


def group_restricted(run: Run, groups: list[Group], capacity: int) -> list[Group]:
    """An odd group waits a round, as if it were matched with one of empty rings."""
    for _ in range(capacity.bit_length() - 1):
        merged, single = ([], groups) if run.should_stop() else _match(run, groups, capacity)
        odd = [single.pop()] if len(single) % 2 else []
        groups = [*merged, *map(Group.joined, single[::2], single[1::2]), *odd]
    return groups


def _match(run: Run, groups: list[Group], capacity: int) -> tuple[list[Group], list[Group]]:
    """The groups that a heaviest matching makes, and those that it leaves single."""
    by_kind: defaultdict[tuple[int, int], list[Group]] = defaultdict(list)
    for group in groups:
        by_kind[group.adms, len(group.rings)].append(group)
    members = list(by_kind.values())
    adms, size = np.array(list(by_kind), np.uint64).reshape(-1, 2).T
    copies = np.array([len(alike) for alike in members], np.int64)
    shared = np.bitwise_count(adms[:, None] & adms).astype(np.int64)
    left, right = np.nonzero(np.triu((shared > 0) & (size[:, None] + size <= capacity)))
    times = heaviest_matching(run, Kinds(copies, left, right, shared[left, right]))
    pairs = zip(left.repeat(times), right.repeat(times), strict=True)
    merged = [members[one].pop().joined(members[other].pop()) for one, other in pairs]
    return merged, [group for alike in members for group in alike]


def _pack(groups: list[Group], capacity: int) -> list[Group]:
    """Bin packing by first fit decreasing."""
    bins = [Group((), 0)] * len(groups)
    room = np.full(len(groups), capacity)
    for group in sorted(groups, key=lambda group: -len(group.rings)):
        first = int((room >= len(group.rings)).argmax())
        bins[first] = bins[first].joined(group)
        room[first] -= len(group.rings)
    return [group for group in bins if group.rings]


def _primitive_rings(legs: Legs) -> list[Group]:
    adms = [0] * legs.count_wavelengths()
    for ring, node in np.transpose(legs.adms()).tolist():
        adms[ring] |= 1 << node
    return [Group((ring,), nodes) for ring, nodes in enumerate(adms)]


def _on_wavelengths(run: Run, legs: Legs, groups: list[Group]) -> Legs:
    """Move each leg from its primitive ring to that ring's wavelength and slots."""
    places = np.zeros((2, legs.count_wavelengths()), np.int64)
    for wavelength, group in enumerate(groups):
        for position, ring in enumerate(group.rings):
            places[:, ring] = wavelength, position
    wavelengths, positions = places[:, legs.wavelength]
    slots = positions * run.problem.circuits.size[legs.circuit]
    return legs._replace(wavelength=wavelengths, slot=slots)
