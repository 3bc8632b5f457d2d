"""The subset model: how many wavelengths have their ADMs at each set of nodes.

It holds the load of each span within a wavelength's slots but does not hand the slots out, so it
is a relaxation, and exact on a UPSR with circuits of one size. Unlike the slot model it has no
interchangeable wavelengths, which is why it proves far more.
"""

import numpy as np

from ringgroom_solver.core import Flags, Floats, Ints
from ringgroom_solver.model import Architecture, Problem
from ringgroom_solver.programs import Program

MOST_NODES = 16


class SubsetModel:
    """The program of a problem without splitting, over `subsets`: a row of nodes for each."""

    def __init__(self, problem: Problem, subsets: Flags) -> None:
        self.program = program = Program()
        self._problem, self._subsets = problem, subsets
        types = problem.types
        inside = subsets[:, types.start] & subsets[:, types.end]
        holds_all = _holds_all(problem, inside)
        most = np.where(holds_all, 1, inside @ types.number)
        self._uses = program.add_columns(len(subsets), most, adms=subsets.sum(1), wavelengths=1)
        self._carried = program.add_rows(len(types.number), lower=1)
        subset, kind = np.nonzero(inside & holds_all[:, None])
        program.add(self._carried[kind], self._uses[subset])
        self._add_shares(*np.nonzero(inside & ~holds_all[:, None]))
        self._add_rounded_counts(inside)

    def sites(self, values: Floats) -> Flags:
        """The nodes of each wavelength of an integer solution."""
        return np.repeat(self._subsets, np.rint(values[self._uses]).astype(np.int64), axis=0)

    def _add_shares(self, subset: Ints, kind: Ints) -> None:
        """Columns for the share of a type that a subset carries, where not everything fits."""
        program, types, uses = self.program, self._problem.types, self._uses
        slots = self._problem.slots_per_wavelength
        unit = np.gcd.reduce(types.size)
        arcs = 1 + types.either_arc[kind]
        only_if_used = program.add_rows(len(kind), upper=0)
        fitting = arcs * (slots // types.size[kind]) / types.number[kind]
        program.add(only_if_used, uses[subset], -np.minimum(fitting, 1))

        way = np.append(np.arange(len(kind)), np.flatnonzero(arcs == 2))
        subset, kind, is_reversed = subset[way], kind[way], np.arange(len(way)) >= len(arcs)
        share = program.add_columns(len(way), 1, is_integer=False)
        program.add(only_if_used[way], share)
        program.add(self._carried[kind], share)
        ends = types.start[kind], types.end[kind]
        held = self._problem.ring.spans_held(*np.where(is_reversed, ends[::-1], ends))
        if held.shape[1] > 1:
            held &= self._subsets[subset]  # the load changes only at an ADM
        way, span = np.nonzero(held)
        cells, cell = np.unique(subset[way] * held.shape[1] + span, return_inverse=True)
        within_slots = program.add_rows(len(cells), upper=0)
        program.add(within_slots, uses[cells // held.shape[1]], -(slots // unit))
        program.add(within_slots[cell], share[way], (types.size // unit * types.number)[kind[way]])

    def _add_rounded_counts(self, inside: Flags) -> None:
        """Cuts against the fractions of a wavelength with which the LP would serve each node."""
        problem, types = self._problem, self._problem.types
        load, slots = types.size * types.number, problem.slots_per_wavelength
        is_upsr = problem.ring.architecture is Architecture.UPSR
        for node in np.union1d(types.start, types.end):
            ends_here = (types.start == node) | (types.end == node)
            most = np.minimum(inside @ (load * ends_here), slots if is_upsr else 2 * slots)
            self._round_cover(most, load @ ends_here)
            partners = np.setdiff1d([types.start[ends_here], types.end[ends_here]], node)
            reached = self._subsets[:, partners].sum(axis=1) * self._subsets[:, node]
            self._round_cover(reached, len(partners))
        if is_upsr:
            self._round_cover(np.minimum(inside @ load, slots), load.sum())

    def _round_cover(self, supply: Ints, need: int) -> None:
        """Chvatal-Gomory cuts from: the supplies of the subsets in use add up to the need.

        Each cuts the need into parts, of which a subset covers a whole number.
        """
        fewest = max(2, -(-need // max(supply.max(), 1)))
        subsets = np.flatnonzero(supply)
        for parts in (fewest, fewest + 1):
            row = self.program.add_rows(1, lower=parts)
            self.program.add(row, self._uses[subsets], (parts - 1) * supply[subsets] // need + 1)


def useful_subsets(problem: Problem, connected: bool) -> Flags:
    """The sets of nodes that a wavelength could have, each node ending a circuit of the set.

    If wavelengths are free, those whose circuits fall into separate groups of nodes can be left
    out: `connected` does that.
    """
    types, nodes = problem.types, len(problem.ring.nodes)
    active = np.union1d(types.start, types.end)
    masks = np.arange(1, 1 << len(active))
    most_adms = problem.ring.max_adms_per_wavelength or nodes
    if problem.ring.architecture is Architecture.UPSR:
        circuits = problem.slots_per_wavelength // int(types.size.min())
        most_adms = min(most_adms, circuits + 1 if connected else 2 * circuits)
    masks = masks[np.bitwise_count(masks) <= most_adms]

    partners = np.zeros(len(active), np.int64)
    ends = np.searchsorted(active, [types.start, types.end])
    np.bitwise_or.at(partners, ends, 1 << ends[::-1])
    partners_of_set = np.zeros(1, np.int64)
    for of_node in partners:
        partners_of_set = np.append(partners_of_set, partners_of_set | of_node)
    masks = masks[partners_of_set[masks] & masks == masks]
    if connected:
        reached = masks & -masks
        for _ in active:
            reached |= partners_of_set[reached] & masks
        masks = masks[reached == masks]
    subsets = np.zeros((len(masks), nodes), np.bool_)
    subsets[:, active] = masks[:, None] >> np.arange(len(active)) & 1
    return subsets


def count_columns(problem: Problem, subsets: Flags) -> int:
    types = problem.types
    inside = subsets[:, types.start] & subsets[:, types.end]
    return len(subsets) + int((inside[~_holds_all(problem, inside)] @ (1 + types.either_arc)).sum())


def _holds_all(problem: Problem, inside: Flags) -> Flags:
    """For each subset, whether one wavelength has the slots for all the circuits inside it."""
    load: Ints = inside @ (problem.types.size * problem.types.number)
    return load <= problem.slots_per_wavelength
