"""What a plan costs. An objective is two sets of weights, of which the second breaks ties."""

from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

import numpy as np

from ringgroom_solver.core import Circuits, Ints, Legs
from ringgroom_solver.model.equipment import Line
from ringgroom_solver.model.wavelengths import ANY_LINE, WavelengthTable


class Objective(Enum):
    """The first measure of a plan. The second is wavelengths after ADMs, and otherwise ADMs."""

    ADMS = "adms"
    WAVELENGTHS = "wavelengths"
    COST = "cost"


def tie_break_of(objective: Objective) -> Objective:
    return Objective.WAVELENGTHS if objective is Objective.ADMS else Objective.ADMS


class Score(NamedTuple):
    """Lower is better: the objective's two measures, then the work in the field."""

    first: int
    second: int
    new_adms: int = 0
    moves: int = 0
    adm_changes: int = 0  # the moves that take a circuit to other ADMs


class Usage(NamedTuple):
    """One row for each wavelength that carries a circuit."""

    number: Ints
    adms: Ints
    new_adms: Ints
    line: Ints


class Weights(NamedTuple):
    """What each thing adds to a measure, by line. Without lines there is one row."""

    adm: Ints
    new_adm: Ints
    wavelength: Ints

    def of(self, line: Ints, adms: Ints, new_adms: Ints) -> Ints:
        return self.adm[line] * adms + self.new_adm[line] * new_adms + self.wavelength[line]

    def total(self, usage: Usage) -> int:
        return int(self.of(usage.line, usage.adms, usage.new_adms).sum())


class CostEvaluator:
    """Scores legs. A wavelength that is free to do so takes the cheapest line that holds them."""

    def __init__(self, objective: Objective, lines: Sequence[Line], circuits: Circuits) -> None:
        prices = [(one.adm_price, one.new_adm_price, one.wavelength_price) for one in lines]
        self.prices = Weights(*np.array(prices or [(0, 0, 0)], np.int64).T)
        one, none = np.ones_like(self.prices.adm), np.zeros_like(self.prices.adm)
        self.weights = {
            Objective.ADMS: Weights(one, none, none),
            Objective.WAVELENGTHS: Weights(none, none, one),
            Objective.COST: self.prices,
        }
        self.tie_break = tie_break_of(objective)
        self.first, self.second = self.weights[objective], self.weights[self.tie_break]
        self.line_slots = np.array([line.slots_per_wavelength for line in lines], np.int64)
        self._width = circuits.width

    def score(self, legs: Legs, table: WavelengthTable) -> Score:
        usage = self.usage(legs, table)
        return Score(self.first.total(usage), self.second.total(usage), int(usage.new_adms.sum()))

    def usage(self, legs: Legs, table: WavelengthTable) -> Usage:
        numbers, nodes = legs.node_sets()
        rows = table.rows(numbers)
        adms, new_adms = np.bitwise_count([nodes, nodes & ~rows.installed]).astype(np.int64)
        if len(self.line_slots) < 2:
            return Usage(numbers, adms, new_adms, np.zeros_like(numbers))
        top, lines = np.zeros_like(numbers), np.argsort(self.line_slots, kind="stable")
        past = legs.slot + self._width[legs.circuit]
        np.maximum.at(top, np.searchsorted(numbers, legs.wavelength), past)
        holds = self.line_slots[lines, None] >= top
        cost = np.where(holds, self.prices.of(lines[:, None], adms, new_adms), np.inf)
        cheapest = lines[cost.argmin(axis=0)]
        return Usage(numbers, adms, new_adms, np.where(rows.line == ANY_LINE, cheapest, rows.line))
