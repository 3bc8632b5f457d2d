"""A window that takes circuits to their final wavelengths, on whatever slots are free there.

A circuit's final slots are often held by others that have no hurry to move. Its wavelength is what
frees an ADM. So a small integer program picks the circuits by loads alone, and each takes its final
slots only if they are free. The target must then be fitted again around those that did not.
"""

import numpy as np

from ringgroom_solver.core import MAX_NODES, Ints, Legs, distinct
from ringgroom_solver.engine import Run
from ringgroom_solver.model import Baseline, Objective, Plan
from ringgroom_solver.model.placement import busy_table
from ringgroom_solver.programs import Program, optimize

_ATTEMPTS = 4
_MOST_MOVERS = 3000
_GOOD_ENOUGH, _MOST_NODES = 0.3, 20  # in ADMs, and in branching
_PROGRESS = 0.3  # what a move is worth, as a share of the part of an ADM that it empties


def shortcut_window(run: Run, baseline: Baseline, target: Plan, moves: int) -> Legs | None:
    """The legs after at most so many moves. None unless each circuit is one block, in service."""
    old, new = baseline.legs, target.legs
    has_one_row_each = len(old.circuit) == len(new.circuit) == len(baseline.in_service)
    if not has_one_row_each or target.problem.has_strands:
        return None
    movers = np.flatnonzero(old.wavelength != new.wavelength)
    if not 0 < len(movers) <= _MOST_MOVERS:
        return None
    program, chosen = _choose(baseline, new, movers, moves)
    unplaced = np.zeros(0, np.int64)
    for _ in range(_ATTEMPTS):
        program.upper[chosen[np.searchsorted(movers, unplaced)]] = 0
        mip = program.load_mip(program.costs[Objective.COST], {})
        mip.setOptionValue("mip_abs_gap", _GOOD_ENOUGH)
        mip.setOptionValue("mip_max_nodes", _MOST_NODES)
        optimize(mip, run)
        if not mip.getSolution().value_valid:
            return None
        is_chosen = np.array(mip.getSolution().col_value)[chosen] > 0.5
        legs, unplaced = _place(baseline, new, movers[is_chosen])
        if not len(unplaced):
            return legs
    while len(unplaced):
        stays = np.setdiff1d(np.flatnonzero(legs.wavelength != old.wavelength), unplaced)
        legs, unplaced = _place(baseline, new, stays)
    return legs


def _choose(baseline: Baseline, new: Legs, movers: Ints, moves: int) -> tuple[Program, Ints]:
    problem, program = baseline.problem, Program()
    old, size = baseline.legs, problem.circuits.size
    now, final = (
        np.array([side.start, side.end]) + side.wavelength * MAX_NODES for side in (old, new)
    )
    adms, index = np.unique([now, final], return_inverse=True)
    now, final = index.reshape(2, 2, -1)
    users = np.bincount(now.ravel(), minlength=len(adms))
    is_final = np.bincount(final.ravel(), minlength=len(adms)) > 0
    progress = (~is_final / np.maximum(users, 1))[now[:, movers]].sum(axis=0)
    chosen = program.add_columns(len(movers), 1, cost=-_PROGRESS * progress - 0.01)
    has_adm = program.add_columns(len(adms), 1, cost=~is_final | (users == 0))
    program.add(program.add_rows(1, upper=moves), chosen)
    for ends, sign in ((now, 1), (final, -1)):
        needs_adm = program.add_rows((2, len(movers)), lower=max(sign, 0))
        program.add(needs_adm, has_adm[ends[:, movers]])
        program.add(needs_adm, chosen, sign)
    numbers, row = np.unique([old.wavelength, new.wavelength], return_inverse=True)
    row = row.reshape(2, -1)
    held = [problem.ring.spans_held(side.start, side.end) for side in (old, new)]
    load = np.zeros((len(numbers), held[0].shape[1]))
    np.add.at(load, row[0], held[0] * size[:, None])
    fits = program.add_rows(load.shape, upper=baseline.table.rows(numbers).slots[:, None] - load)
    for side, sign in ((0, -1), (1, 1)):
        mover, span = np.nonzero(held[side][movers])
        program.add(fits[row[side, movers[mover]], span], chosen[mover], sign * size[movers[mover]])
    return program, chosen


def _place(baseline: Baseline, new: Legs, chosen: Ints) -> tuple[Legs, Ints]:
    """The legs with these circuits moved, and those of them that found no slots."""
    problem, old = baseline.problem, baseline.legs
    size, numbers = problem.circuits.size, distinct(new.wavelength[chosen])
    is_staying = ~np.isin(old.circuit, chosen)
    busy = busy_table(problem, baseline.table, numbers, old.select(is_staying))
    # The slots that wide circuits will need in the end are the last to be taken by others.
    wanted = busy_table(problem, baseline.table, numbers, new.select(size > 1))
    legs = Legs(
        *(np.where(is_staying, before, after) for before, after in zip(old, new, strict=True))
    )
    spans = problem.ring.held_masks(new.start, new.end)
    rows = np.searchsorted(numbers, new.wavelength)
    displaced, unplaced = [], []

    def take(circuit: int, slot: int) -> None:
        busy[rows[circuit], slot : slot + size[circuit]] |= spans[circuit]
        legs.slot[circuit] = slot

    for width in distinct(size[chosen])[::-1]:
        alike = chosen[size[chosen] == width]
        for circuit in alike:
            slot = new.slot[circuit]
            if (busy[rows[circuit], slot : slot + width] & spans[circuit]).any():
                displaced.append(circuit)
            else:
                take(circuit, slot)
        while displaced:
            shape = problem.circuits.shape(circuit := displaced.pop())
            is_free = busy[rows[circuit]] & spans[circuit] == 0
            for choice in (is_free & (wanted[rows[circuit]] & spans[circuit] == 0), is_free):
                if shape.fits(choice[None])[0]:
                    take(circuit, shape.lowest_strands(choice)[0])
                    break
            else:
                unplaced.append(circuit)
    return legs, np.array(unplaced, np.int64)
