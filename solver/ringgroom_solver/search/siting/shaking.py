"""Where a round starts: the best plan's sites, with a change that the moves would hardly make."""

import numpy as np

from ringgroom_solver.core import Ints, Masks
from ringgroom_solver.model import Plan
from ringgroom_solver.search.lines import next_line

MOST_ADDED = 4  # wavelengths
_OTHER_LINE, _ONE_FEWER, _ONE_MORE = 0.5, 0.15, 0.25  # chances


def shaken(
    plan: Plan, fewest_wavelengths: int, rng: np.random.Generator, is_stuck: bool
) -> tuple[Masks, Ints]:
    """A node set and a line for each wavelength. Only a search that is stuck gets a change."""
    problem, order = plan.problem, rng.permutation(plan.wavelengths)
    node_sets = plan.legs.node_sets()[1][order]
    line = problem.evaluator.usage(plan.legs, problem.table).line[order]
    if problem.has_choice_of_lines:
        if is_stuck and rng.random() < _OTHER_LINE:
            node_sets, line = _change_line(node_sets, line, problem.evaluator.line_slots, rng)
    elif problem.lines:
        line[:] = problem.evaluator.line_slots.argmax()
    if not is_stuck:
        return node_sets, line
    luck = rng.random()
    if luck < _ONE_FEWER and len(line) > fewest_wavelengths:
        node_sets, line = node_sets[:-1], line[:-1]
    elif luck > 1 - _ONE_MORE:
        node_sets, line = np.append(node_sets, node_sets[-1]), np.append(line, rng.choice(line))
    return node_sets[: problem.ring.last_wavelength], line[: problem.ring.last_wavelength]


def _change_line(
    node_sets: Masks, line: Ints, line_slots: Ints, rng: np.random.Generator
) -> tuple[Masks, Ints]:
    """The first wavelength becomes a few on a smaller line, or takes in a few on a larger one."""
    new, few = next_line(line_slots, line[0], rng), int(rng.integers(1, MOST_ADDED + 1))
    if line_slots[new] < line_slots[line[0]]:
        return np.append(np.repeat(node_sets[0], few), node_sets[1:]), np.append(
            [new] * few, line[1:]
        )
    shared = np.bitwise_count(node_sets & node_sets[0]).astype(np.int64)
    smaller = np.flatnonzero(line_slots[line] <= line_slots[line[0]])
    merged = smaller[np.argsort(-shared[smaller], kind="stable")[:few]]
    union = np.bitwise_or.reduce(node_sets[merged])
    return np.append(union, np.delete(node_sets, merged)), np.append(new, np.delete(line, merged))
