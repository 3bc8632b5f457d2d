"""The master LP of the tree search, as a dense tableau for the primal simplex method.

It has about a hundred rows, changes after every few dozen pivots, and is copied at each branch.
A tableau does those in microseconds, and gives exact steepest-edge pricing for nothing. No proof
rests on the pivots: any duals give a bound.
"""

import copy
from typing import NamedTuple, Self

import numpy as np

from ringgroom_solver.core import Flags, Floats, Ints
from ringgroom_solver.core.compiled import holds_tables, kernel, vectorized

# What a column is, if not a pattern.
SLACK, ARTIFICIAL = 0, -1

_LEAST_PIVOT, _FEASIBILITY, _NEGLIGIBLE = 1e-7, 1e-9, 1e-12
_PERTURBATION = 1e-6  # by which needs are eased, each differently, so that no pivot stalls
_GOLDEN_RATIO = 1.618033988749895
_MOST_PIVOTS_PER_ROW = 10
_UNUSED_COST, _MOST_DUAL = 1e15, 1e18


@holds_tables
class Tableau(NamedTuple):
    """The least cost at which every row gets at least its need.

    The last columns are the slacks, one for each row, and so hold the inverse of the basis. The
    others are places for patterns, and for *artificial* columns, which supply one row at a price.
    """

    body: Floats  # by column and row
    cost: Floats
    reduced: Floats
    norm: Floats  # of each column's edge, squared
    key: Ints  # a pattern's, or SLACK or ARTIFICIAL
    basis: Ints
    values: Floats
    needs: Floats

    @classmethod
    def start(cls, needs: Floats, prices: Floats, places: int) -> Self:
        """With an artificial column for each row, at these prices."""
        rows = len(needs)
        body, key = np.zeros((places + rows, rows)), np.full(places + rows, SLACK)
        body[:rows], body[places:], key[:rows] = np.eye(rows), -np.eye(rows), ARTIFICIAL
        cost = np.concatenate([prices, np.full(places - rows, _UNUSED_COST), np.zeros(rows)])
        values = needs * (1 - _PERTURBATION * (np.arange(rows) * _GOLDEN_RATIO % 1))
        return cls(body, cost, cost.copy(), np.ones_like(cost), key, np.arange(rows), values, needs)

    def copy(self) -> "Tableau":
        return copy.deepcopy(self)

    def with_row(self, entries: Floats, need: float, price: float) -> "Tableau":
        """A copy with one more row, which an artificial column at `price` makes up if need be."""
        columns, rows = self.body.shape
        supplied = entries[self.basis]
        surplus = supplied @ self.values - need + _PERTURBATION / 10
        body = np.zeros((columns + 1, rows + 1))
        body[:columns, :rows] = self.body
        body[:, rows] = np.append(np.einsum("ij,j", self.body, supplied) - entries, 1)
        ends = 0.0, 0.0, 1.0, SLACK, columns, abs(surplus), need
        wider = Tableau(body, *map(np.append, self[1:], ends))
        if surplus < 0:
            wider.basis[rows] = place = self._poorest_places(1)[0]
            body[:, rows] *= -1
            body[place] = np.arange(rows + 1) == rows
            wider.cost[place], wider.key[place] = price, ARTIFICIAL
        return wider

    def optimize(self, entries: Floats, costs: Floats, keys: Ints, tolerance: float) -> int:
        """Put these columns in place of the poorest, and pivot. Returns the cells visited."""
        places = self._poorest_places(len(keys))
        self.cost[places], self.key[places] = costs[: len(places)], keys[: len(places)]
        pivots = _optimize(self, entries, places, tolerance, np.empty_like(self.values))
        return (pivots + len(places) // 3 + 3) * self.body.size

    @property
    def duals(self) -> Floats:
        """Finite and not negative, whatever the pivots did."""
        return np.fmin(np.fmax(self.reduced[-len(self.needs) :], 0.0), _MOST_DUAL)

    def artificials_in_use(self) -> Ints:
        used: Ints = self.basis[self.values > 10 * _PERTURBATION]
        return used[np.flatnonzero(self.key[used] == ARTIFICIAL)]

    def patterns_in_use(self) -> tuple[Ints, Floats]:
        """The key and the amount of each."""
        keys = self.key[self.basis]
        return keys[keys > 0], self.values[keys > 0]

    def ease_of_moving(self, entries: Flags, unit: float, edge_cost: float) -> Floats:
        """For each of some new rows, how far one unit of cost can lower its total, and raise it.

        `entries` is by column and new row. A column's edge costs what the LP says, and so much for
        its length, which stands for the limits that it would soon meet. It is only an estimate.
        """
        supplied = np.ascontiguousarray(entries[self.basis].T, np.float32)
        falls = np.einsum("ij,kj->ki", self.body.astype(np.float32), supplied) - entries.T
        falls /= np.maximum(self.reduced, 0) / unit + edge_cost * np.sqrt(self.norm)
        moves = np.maximum([falls, -falls], 0)
        ease: Floats = np.sqrt(1 + np.einsum("ijk,ijk->ij", moves, moves))
        return ease

    def _poorest_places(self, count: int) -> Ints:
        merit = -self.reduced / np.sqrt(self.norm)
        merit[self.basis] = np.inf
        merit = merit[: -len(self.needs)]
        return np.argsort(merit, kind="stable")[: min(count, np.count_nonzero(merit < np.inf))]


@kernel
@vectorized
def _optimize(lp: Tableau, entries: Floats, places: Ints, tolerance: float, spare: Floats) -> int:
    columns, rows = lp.body.shape
    for new in range(len(places)):
        _write_column(lp, places[new], entries[new])
    for row in range(rows):
        spare[row] = lp.cost[lp.basis[row]]
    for column in range(columns):
        norm, reduced = 1.0, lp.cost[column]
        for row in range(rows):
            norm += lp.body[column, row] ** 2
            reduced -= lp.body[column, row] * spare[row]
        lp.norm[column], lp.reduced[column] = norm, reduced
    most_pivots = _MOST_PIVOTS_PER_ROW * len(lp.basis)
    for pivots in range(most_pivots):
        entering, steepest = -1, 0.0
        for column in range(columns):
            reduced = lp.reduced[column]
            if reduced < -tolerance and reduced**2 > steepest * lp.norm[column]:
                entering, steepest = column, reduced**2 / lp.norm[column]
        leaving = _leaving_row(lp, entering) if entering >= 0 else -1
        if leaving < 0:
            return pivots
        _pivot(lp, entering, leaving, spare)
    return most_pivots


@vectorized
def _write_column(lp: Tableau, place: int, entries: Floats) -> None:
    columns, rows = lp.body.shape
    for row in range(rows):
        lp.body[place, row] = 0.0
    for source in range(rows):
        entry, slack = entries[source], columns - rows + source
        for row in range(rows if entry != 0 else 0):
            lp.body[place, row] -= entry * lp.body[slack, row]


@vectorized
def _leaving_row(lp: Tableau, column: int) -> int:
    """The largest pivot among the rows that nearly limit the step (Harris's ratio test)."""
    body, values, step = lp.body, lp.values, np.inf
    for row in range(len(values)):
        if body[column, row] > _LEAST_PIVOT:
            step = min(step, (max(values[row], 0.0) + _FEASIBILITY) / body[column, row])
    leaving, largest = -1, _LEAST_PIVOT
    for row in range(len(values)):
        if body[column, row] > largest and values[row] <= step * body[column, row]:
            leaving, largest = row, body[column, row]
    return leaving


@vectorized
def _pivot(lp: Tableau, entering: int, leaving: int, direction: Floats) -> None:
    body, scale = lp.body, 1 / lp.body[entering, leaving]
    lp.values[leaving] = step = max(lp.values[leaving], 0.0)
    for row in range(len(direction)):
        direction[row] = (body[entering, row] - (row == leaving)) * scale
        lp.values[row] -= step * direction[row]
    gain = lp.reduced[entering] * scale
    for column in range(len(body)):
        factor = body[column, leaving]
        if abs(factor) > _NEGLIGIBLE:
            norm = 1.0
            for row in range(len(direction)):
                cell = body[column, row] - factor * direction[row]
                body[column, row] = cell
                norm += cell * cell
            lp.norm[column] = norm
            lp.reduced[column] -= factor * gain
    lp.basis[leaving] = entering
