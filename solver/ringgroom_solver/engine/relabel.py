"""Renumbering that leaves a plan's cost alone and keeps as many circuits in place as it can.

Wavelengths can trade numbers, so can the slots of a wavelength whose circuits are of one size,
and circuits of one type can trade places.
"""

from collections.abc import Iterator
from operator import itemgetter

import numpy as np

from ringgroom_solver.core import (
    MAX_CIRCUITS,
    MAX_NODES,
    MAX_SLOTS,
    Ints,
    Legs,
    distinct,
    node_masks,
    occurrence,
    pair_equals,
    run_starts,
)
from ringgroom_solver.model import Baseline, Plan, Problem, Score, in_order

_MOST_PAIRS_TO_COMPARE, _MOST_LEGS_TO_COMPARE = 40_000, 200_000


def closest_to_previous(problem: Problem, legs: Legs, previous: Plan | None) -> Legs:
    """The same plan on the lowest plain wavelengths, differing little from `previous`."""
    table = problem.table

    def ranked(side: Legs) -> Legs:
        plain = side.select(~np.isin(side.wavelength, table.listed))
        return plain._replace(wavelength=table.plain_rank(plain.wavelength))

    plain = ranked(legs) if len(table.listed) else legs
    _, rank = np.unique(plain.wavelength, return_inverse=True)
    if previous is not None:
        old = ranked(previous.legs) if len(table.listed) else previous.legs
        old = old.select(old.wavelength <= rank.max(initial=0))
        rank = _trade_wavelengths(problem, plain, old).wavelength
    wavelength = legs.wavelength.copy()
    wavelength[~np.isin(wavelength, table.listed)] = table.plain_numbers(rank)
    legs = legs._replace(wavelength=wavelength)
    if problem.has_strands:
        legs = _gather_strands(problem, legs)
    elif previous is not None:
        legs = _trade_slots(problem, legs, previous.legs)
    return legs if previous is None else _trade_circuits(problem, legs, previous.legs)


def closest_to_baseline(baseline: Baseline, legs: Legs) -> tuple[Score, Legs] | None:
    """The numbering of a plan that scores best, `in_order`. None if the baseline allows none."""
    problem, old = baseline.problem, baseline.legs
    candidates = [legs := in_order(problem, legs)]
    if baseline.moved(legs).any():
        renumbered = [_trade_wavelengths(problem, legs, old)]
        if not baseline.limits_moves:
            renumbered += _onto_installed_adms(baseline, legs)
        for one in (legs, *(_trade_slots(problem, one, old) for one in renumbered)):
            candidates.append(in_order(problem, _trade_circuits(problem, one, old)))
    scored = [(score, one) for one in candidates if (score := baseline.score(one)) is not None]
    return min(scored, key=itemgetter(0), default=None)


def _onto_installed_adms(baseline: Baseline, legs: Legs) -> list[Legs]:
    """Greedily give each wavelength the number that has most of its ADMs, if they are not many."""
    table, old = baseline.table, baseline.legs
    (numbers, nodes), rows = legs.node_sets(), table.rows(table.open)
    if not 0 < len(numbers) * len(rows.number) <= _MOST_PAIRS_TO_COMPARE:
        return []
    shared = np.bitwise_count(nodes[:, None] & rows.installed).astype(np.int64)
    gain = shared * (len(old.circuit) + 1)
    if len(numbers) * len(old.circuit) <= _MOST_LEGS_TO_COMPARE:
        # Of two that have as many, the better is the one where more circuits could stay.
        old = old.select(np.isin(old.wavelength, rows.number))
        ends = node_masks(old.start) | node_masks(old.end)
        holder, leg = np.nonzero(nodes[:, None] & ends == ends)
        np.add.at(gain, (holder, np.searchsorted(rows.number, old.wavelength[leg])), 1)
    gain[nodes[:, None] & rows.barred != 0] = 0
    new = np.full(len(numbers), -1)
    while gain.max() > 0:
        one, row = divmod(int(gain.argmax()), gain.shape[1])
        new[one], gain[one], gain[:, row] = rows.number[row], 0, 0
    unused = np.setdiff1d(rows.number, new)
    spare = np.append(table.lowest_plain(len(new)), unused)
    if len(spare) < (wanted := np.count_nonzero(new < 0)):
        return []
    new[new < 0] = spare[:wanted]
    return [legs._replace(wavelength=new[np.searchsorted(numbers, legs.wavelength)])]


def _trade_wavelengths(problem: Problem, legs: Legs, old: Legs) -> Legs:
    """Give each wavelength the number of the old one most like it, or else the lowest free one."""
    numbers, group = np.unique(legs.wavelength, return_inverse=True)
    old_numbers, old_group = np.unique(old.wavelength, return_inverse=True)
    partner = _match(_kinds(problem, legs), group, _kinds(problem, old), old_group)
    matched = partner >= 0
    numbers[matched] = old_numbers[partner[matched]]
    free = np.setdiff1d(np.arange(len(numbers)), numbers[matched])
    numbers[~matched] = free[: np.count_nonzero(~matched)]
    return legs._replace(wavelength=numbers[group])


def _slots_are_alike(problem: Problem) -> bool:
    return not (problem.lines or problem.ring.reservations or problem.vt_groups)


def _gather_strands(problem: Problem, legs: Legs) -> Legs:
    """Where a wavelength has no wide block, put each circuit's slots side by side if possible."""
    if not _slots_are_alike(problem):
        return legs
    has_blocks = legs.wavelength[problem.circuits.width[legs.circuit] > 1]
    rows = np.flatnonzero(~np.isin(legs.wavelength, has_blocks))
    cells, cell = np.unique(
        legs.wavelength[rows] * MAX_SLOTS + legs.slot[rows], return_inverse=True
    )
    circuit, holders = legs.circuit[rows], np.zeros((2, len(cells)), np.int64)
    np.maximum.at(holders[0], cell, problem.circuits.size[circuit] * MAX_CIRCUITS + circuit)
    np.add.at(holders[1], cell, circuit + 1)
    order = np.lexsort((holders[1], -holders[0], cells // MAX_SLOTS))
    cells[order] = occurrence(cells[order] // MAX_SLOTS)
    slot = legs.slot.copy()
    slot[rows] = cells[cell]
    return legs._replace(slot=slot)


def _trade_slots(problem: Problem, legs: Legs, old: Legs) -> Legs:
    """On each wavelength with circuits of one size, give each slot the old number most like it."""
    if not _slots_are_alike(problem):
        return legs
    size = problem.circuits.width[legs.circuit]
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
    """Hand each placement to the circuit of its type that had it, or else that had its ADMs."""
    circuit_type = problem.types.of_circuit
    count = len(circuit_type)

    def keys(side: Legs) -> Iterator[Ints]:
        place = _mix(_mix(_kinds(problem, side), side.wavelength), side.slot)
        for detail in (place, _mix(side.wavelength, side.start + side.end)):
            # The type stays exact in the key, so that a collision of hashes can do no harm.
            yield (_sum_by(side.circuit, detail, count) & (2**44 - 1)) + (circuit_type << 44)
        yield circuit_type

    heir, givers, takers = np.full(count, -1), np.arange(count), np.arange(count)
    for new_key, old_key in zip(keys(legs), keys(old), strict=True):
        giver, taker = pair_equals(new_key[givers], old_key[takers])
        heir[givers[giver]] = takers[taker]
        givers, takers = np.delete(givers, giver), np.delete(takers, taker)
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
