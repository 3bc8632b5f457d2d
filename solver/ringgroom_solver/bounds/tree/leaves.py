"""Where the tree ends: whole wavelengths, with room for the traffic if circuits were divisible."""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from ringgroom_solver.bounds.patterns.rows import Rows
from ringgroom_solver.bounds.tree.branching import wavelengths_of
from ringgroom_solver.bounds.tree.cases import AT_LEAST, AT_MOST, Case
from ringgroom_solver.bounds.tree.counts import NODE_BITS, Count, line_of
from ringgroom_solver.core import Flags, Ints
from ringgroom_solver.engine import Run, Verdict

# Given the ADM sites of some wavelengths and their slots, it reports a plan on them if it can.
Fill = Callable[[Run, Flags, Ints], Verdict]

_FIRST_SECONDS, _GROWTH = 0.4, 3  # for each try at filling a leaf


class Leaf(NamedTuple):
    keys: Ints  # one for each wavelength
    cost: int
    tries: int = 0

    @classmethod
    def of(cls, case: Case, rows: Rows) -> Self:
        keys, amounts = wavelengths_of(case)
        keys = keys.repeat(np.rint(amounts).astype(np.int64))
        costs = np.array([line.bundles.cost for line in rows.lines])
        return cls(keys, int(costs[line_of(keys), np.bitwise_count(keys & NODE_BITS)].sum()))

    def try_to_fill(self, run: Run, rows: Rows, fill: Fill) -> Verdict:
        sites = np.zeros((len(self.keys), len(run.problem.ring.nodes)), np.bool_)
        sites[:, rows.nodes] = self.keys[:, None] >> np.arange(len(rows.nodes)) & 1
        slots = np.array([line.offer.slots for line in rows.lines])[line_of(self.keys)]
        stage = run.stage(run.method, _FIRST_SECONDS * _GROWTH**self.tries)
        cost = self.cost * rows.unit

        def is_matched() -> bool:
            return run.best.score is not None and run.best.score.first <= cost

        return fill(stage.until(is_matched), sites, slots)

    def rest_of(self, case: Case, price: float) -> list[Case]:
        """Unsolved parts with every plan of the case but those that have just these wavelengths."""
        parts, (keys, numbers) = [], np.unique(self.keys, return_counts=True)
        for key, number in zip(keys.tolist(), numbers.tolist(), strict=True):
            parts.append(case.limited(Count.exactly(key), AT_MOST, number - 1, price))
            case = case.limited(Count.exactly(key), AT_LEAST, number, price)
        return [*parts, case.limited(Count(), AT_LEAST, len(self.keys) + 1, price)]
