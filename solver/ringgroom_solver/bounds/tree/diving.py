"""Plans that the annealing misses: fix the node sets that the LP is surest of, one at a time."""

import numpy as np

from ringgroom_solver.bounds.tree.branching import LEAST_FRACTION, wavelengths_of
from ringgroom_solver.bounds.tree.cases import AT_LEAST, Case, CaseSolver
from ringgroom_solver.bounds.tree.counts import NODE_BITS, Count
from ringgroom_solver.engine import Run

_SECOND_THOUGHTS = 1  # how many times a dive may take the next best set instead
_NOISE = 1.5


def dive(run: Run, solver: CaseSolver, case: Case, target: int, adm_cost: float) -> Case | None:
    """A part of a solved case whose LP meets the target with whole wavelengths, if one is met."""
    stack: list[tuple[Case, tuple[int, ...], int]] = [(case, (), _SECOND_THOUGHTS)]
    while stack and not run.should_stop():
        case, fixed, second_thoughts = stack.pop()
        if fixed:
            price = 2 * (target - case.value) + adm_cost / 5
            case = case.limited(Count.exactly(fixed[-1]), AT_LEAST, fixed.count(fixed[-1]), price)
            if solver.rules_out(run, case, target):
                continue
        keys, amounts = wavelengths_of(case)
        if np.abs(amounts - amounts.round()).max(initial=0) <= LEAST_FRACTION:
            return case
        unfixed = amounts - (keys[:, None] == fixed).sum(axis=1)
        # A large set settles much, and the small ones are easily fitted round it.
        merit = unfixed * np.bitwise_count(keys & NODE_BITS) ** 2.0
        order = np.argsort(-merit * run.rng.uniform(1, _NOISE, len(keys)))[: second_thoughts + 1]
        for rank, choice in reversed([*enumerate(order[unfixed[order] > LEAST_FRACTION])]):
            stack.append((case, (*fixed, int(keys[choice])), second_thoughts - rank))
    return None
