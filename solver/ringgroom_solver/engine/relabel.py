"""Renumbering that leaves a plan's cost alone and keeps as many circuits in place as it can.

Wavelengths can trade numbers, so can the slots of a wavelength whose circuits are of one size,
and circuits of one type can trade places.
"""

import numpy as np

from ringgroom_solver.core import (
    MAX_NODES,
    MAX_SLOTS,
    Ints,
    Legs,
    distinct,
    pair_equals,
    run_starts,
)
from ringgroom_solver.model import Baseline, Plan, Problem, in_order


def closest_to_previous(problem: Problem, legs: Legs, previous: Plan | None) -> Legs:
    """The same plan on wavelengths numbered without gaps, differing little from `previous`."""
    _, compact = np.unique(legs.wavelength, return_inverse=True)
    if previous is None:
        return legs._replace(wavelength=compact)
    legs = _trade_wavelengths(problem, legs, previous.legs, below=int(compact.max(initial=0)) + 1)
    return _trade_circuits(problem, _trade_slots(problem, legs, previous.legs), previous.legs)


def closest_to_baseline(baseline: Baseline, legs: Legs) -> Legs:
    """The same plan, `in_order`, renumbered if that moves fewer circuits in service."""
    problem, old = baseline.problem, baseline.legs
    legs = in_order(problem, legs)
    if not baseline.moved(legs).any():
        return legs
    renumbered = _trade_wavelengths(problem, legs, old, below=None)
    candidates = [legs] + [
        in_order(problem, _trade_circuits(problem, candidate, old))
        for candidate in (legs, _trade_slots(problem, renumbered, old))
    ]

    def disturbance(candidate: Legs) -> tuple[bool, int]:
        moved = baseline.moved(candidate)
        return not baseline.allows(moved), int(moved.sum())

    return min(candidates, key=disturbance)


def _trade_wavelengths(problem: Problem, legs: Legs, old: Legs, below: int | None) -> Legs:
    """Give each wavelength the number of the old one most like it, or else the lowest free one."""
    if below is not None:
        old = old.select(old.wavelength < below)
    numbers, group = np.unique(legs.wavelength, return_inverse=True)
    old_numbers, old_group = np.unique(old.wavelength, return_inverse=True)
    partner = _match(_kinds(problem, legs), group, _kinds(problem, old), old_group)
    matched = partner >= 0
    numbers[matched] = old_numbers[partner[matched]]
    free = np.setdiff1d(np.arange(len(numbers)), numbers[matched])
    numbers[~matched] = free[: np.count_nonzero(~matched)]
    return legs._replace(wavelength=numbers[group])


def _trade_slots(problem: Problem, legs: Legs, old: Legs) -> Legs:
    """On each wavelength with circuits of one size, give each slot the old number most like it."""
    size = problem.circuits.size[legs.circuit]
    wavelengths = distinct(legs.wavelength * (MAX_SLOTS + 1) + size) // (MAX_SLOTS + 1)
    rows = np.flatnonzero(~np.isin(legs.wavelength, wavelengths[~run_starts(wavelengths)]))
    if problem.slots_per_wavelength == 1 or not len(rows):
        return legs
    new = legs.select(rows)
    cells, group = np.unique(new.wavelength * MAX_SLOTS + new.slot, return_inverse=True)
    old_cells, old_group = np.unique(old.wavelength * MAX_SLOTS + old.slot, return_inverse=True)
    kinds, old_kinds = (_mix(_kinds(problem, side), side.wavelength) for side in (new, old))
    partner = _match(kinds, group, old_kinds, old_group)
    taken = old_cells[partner[partner >= 0]]
    # A slot without a partner keeps its number, or takes one that its wavelength just gave up.
    displaced = np.flatnonzero((partner < 0) & np.isin(cells, taken))
    vacated = np.setdiff1d(cells[partner >= 0], taken)
    in_displaced, in_vacated = pair_equals(cells[displaced] // MAX_SLOTS, vacated // MAX_SLOTS)
    cells[displaced[in_displaced]] = vacated[in_vacated]
    cells[partner >= 0] = taken
    slot = legs.slot.copy()
    slot[rows] = cells[group] % MAX_SLOTS
    return legs._replace(slot=slot)


def _trade_circuits(problem: Problem, legs: Legs, old: Legs) -> Legs:
    """Hand each placement to the circuit of its type that had it before, if there is one."""
    circuit_type = problem.types.of_circuit
    count = len(circuit_type)
    new_place, old_place = (
        _sum_by(side.circuit, _mix(_mix(_kinds(problem, side), side.wavelength), side.slot), count)
        for side in (legs, old)
    )
    # The type stays exact in the key, so that a collision of hashes can do no harm.
    giver, taker = pair_equals(
        *((place & (2**44 - 1)) + (circuit_type << 44) for place in (new_place, old_place))
    )
    heir = np.full(count, -1)
    heir[giver] = taker
    other_givers = np.flatnonzero(heir < 0)
    other_takers = np.setdiff1d(np.arange(count), taker, assume_unique=True)
    giver, taker = pair_equals(circuit_type[other_givers], circuit_type[other_takers])
    heir[other_givers[giver]] = other_takers[taker]
    return legs._replace(circuit=heir[legs.circuit])


def _match(kinds: Ints, group: Ints, old_kinds: Ints, old_group: Ints) -> Ints:
    """For each group of legs, an old group that shares many kinds with it, or -1. One to one."""
    partner = np.full(group.max(initial=-1) + 1, -1)
    is_taken = np.zeros(old_group.max(initial=-1) + 1, np.bool_)
    same, old_same = pair_equals(
        _sum_by(group, kinds, len(partner)), _sum_by(old_group, old_kinds, len(is_taken))
    )
    partner[same], is_taken[old_same] = old_same, True
    for _ in range(3):
        rows, old_rows = np.flatnonzero(partner[group] < 0), np.flatnonzero(~is_taken[old_group])
        if not len(rows) or not len(old_rows):
            break
        left, right = pair_equals(kinds[rows], old_kinds[old_rows])
        pairs = group[rows[left]] * len(is_taken) + old_group[old_rows[right]]
        pairs, shared = np.unique(pairs, return_counts=True)
        new, old = np.divmod(pairs[np.argsort(-shared, kind="stable")], len(is_taken))
        best = np.sort(np.unique(new, return_index=True)[1])
        best = best[np.unique(old[best], return_index=True)[1]]
        partner[new[best]], is_taken[old[best]] = old[best], True
    return partner


def _kinds(problem: Problem, legs: Legs) -> Ints:
    """A hash that is equal for legs that could take each other's place."""
    return _mix(problem.types.of_circuit[legs.circuit], legs.start * MAX_NODES + legs.end)


def _mix(left: Ints, right: Ints) -> Ints:
    mixed: Ints = (left * 0x5851F42D4C957F2D + right + 1) * 0x2545F4914F6CDD1D
    return (mixed ^ (mixed >> 29)) * 0x5851F42D4C957F2D


def _sum_by(group: Ints, values: Ints, groups: int) -> Ints:
    total = np.zeros(groups, np.int64)
    np.add.at(total, group, values)
    return total
