"""An integer program whose solutions are plans, built up from arrays."""

import math
from functools import cached_property
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike

from ringgroom_solver.core import Floats, Ints
from ringgroom_solver.model import Objective
from ringgroom_solver.programs.highs import INFINITY, new_program

_ROUNDING_ERROR = 1e-12  # relative to the terms of a sum, and far above what doubles lose


class _Entries(NamedTuple):
    row: Ints
    column: Ints
    value: Floats


class Program:
    """Columns from 0 to a finite limit, each adding to a plan's measures, and rows on them.

    Blocks of columns and rows come back as arrays of their indexes, in the shape asked for.
    """

    def __init__(self) -> None:
        self.upper = np.zeros(0)
        self.is_integer = np.zeros(0, np.bool_)
        self.costs = {measure: np.zeros(0) for measure in Objective}
        self._row_lower, self._row_upper = np.zeros((2, 0))
        self._blocks: list[list[Floats]] = []

    def add_columns(
        self,
        shape: int | tuple[int, ...],
        upper: ArrayLike,
        *,
        adms: ArrayLike = 0,
        wavelengths: ArrayLike = 0,
        cost: ArrayLike = 0,
        is_integer: ArrayLike = True,
    ) -> Ints:
        first = len(self.upper)
        self.upper = _extended(self.upper, upper, shape)
        self.is_integer = np.append(self.is_integer, np.full(shape, is_integer))
        for measure, weight in zip(Objective, (adms, wavelengths, cost), strict=True):
            self.costs[measure] = _extended(self.costs[measure], weight, shape)
        return np.arange(first, len(self.upper)).reshape(shape)

    def add_rows(
        self,
        shape: int | tuple[int, ...],
        lower: ArrayLike = -INFINITY,
        upper: ArrayLike = INFINITY,
    ) -> Ints:
        first = len(self._row_lower)
        self._row_lower = _extended(self._row_lower, lower, shape)
        self._row_upper = _extended(self._row_upper, upper, shape)
        return np.arange(first, len(self._row_lower)).reshape(shape)

    def add(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike = 1) -> None:
        """Add to the matrix. The arguments broadcast, and entries in one place are summed."""
        self._blocks.append([part.ravel() for part in np.broadcast_arrays(rows, columns, values)])

    def load(self, costs: Floats, limits: dict[Objective, int]) -> highspy.Highs:
        """The LP relaxation, in HiGHS. From here on the program must not grow."""
        entries, lower, upper = self._with_limits(limits)
        return new_program(costs, self.upper, entries, lower, upper)

    def load_mip(self, costs: Floats, limits: dict[Objective, int]) -> highspy.Highs:
        mip = self.load(costs, limits)
        columns = np.flatnonzero(self.is_integer).astype(np.int32)
        mip.changeColsIntegrality(len(columns), columns, np.ones(len(columns), np.uint8))
        # These cost more than they find here.
        for heuristic in ("rens", "rins", "root_reduced_cost", "feasibility_jump"):
            mip.setOptionValue(f"mip_heuristic_run_{heuristic}", False)
        mip.setOptionValue("mip_pscost_minreliable", 0)  # no strong branching
        mip.setOptionValue("mip_allow_cut_separation_at_nodes", False)
        return mip

    def proved_bound(self, measure: Objective, limits: dict[Objective, int], duals: Floats) -> int:
        """A lower bound that holds for any duals at all, however inexact or unfinished.

        It is the Lagrangian value, less what rounding can have added (Neumaier and Shcherbina).
        """
        (row, column, value), lower, upper = self._with_limits(limits)
        side = np.where(duals > 0, lower, upper)
        usable = np.isfinite(side) & np.isfinite(duals)
        duals, side = np.where(usable, duals, 0), np.where(usable, side, 0)
        costs, terms = self.costs[measure], value * duals[row]
        reduced = costs - np.bincount(column, terms, len(costs))
        reduced -= _ROUNDING_ERROR * (costs + np.bincount(column, abs(terms), len(costs)))
        parts = np.concatenate([duals * side, np.minimum(reduced, 0) * self.upper])
        return math.ceil(math.fsum(parts.tolist()) - _ROUNDING_ERROR * float(abs(parts).sum()))

    @cached_property
    def _entries(self) -> _Entries:
        row, column, value = map(np.concatenate, zip(*self._blocks, strict=True))
        rows = len(self._row_lower)
        places, place = np.unique(column * rows + row, return_inverse=True)
        total = np.bincount(place, value)
        column, row = np.divmod(places[total != 0], rows)
        return _Entries(row, column, total[total != 0].astype(float))

    def _with_limits(self, limits: dict[Objective, int]) -> tuple[_Entries, Floats, Floats]:
        """The entries and the row limits, with one more row for each measure that is limited."""
        blocks = [self._entries]
        for row, measure in enumerate(limits, start=len(self._row_lower)):
            columns = np.flatnonzero(self.costs[measure])
            blocks.append(
                _Entries(np.full(len(columns), row), columns, self.costs[measure][columns])
            )
        return (
            _Entries(*map(np.concatenate, zip(*blocks, strict=True))),
            np.append(self._row_lower, [-INFINITY] * len(limits)),
            np.append(self._row_upper, list(limits.values())),
        )


def _extended(array: Floats, values: ArrayLike, shape: int | tuple[int, ...]) -> Floats:
    return np.append(array, np.broadcast_to(values, shape))
