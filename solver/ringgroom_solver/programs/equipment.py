"""The part of a program that says which wavelengths are lit, on which line, with which ADMs."""

from typing import NamedTuple, Self

import numpy as np

from ringgroom_solver.core import Flags, Ints, node_masks
from ringgroom_solver.engine import Run
from ringgroom_solver.model import ANY_LINE, Baseline, Feature, Objective, Problem, WavelengthTable
from ringgroom_solver.programs.program import Program


class Candidates(NamedTuple):
    """One row for each line that a wavelength could take."""

    number: Ints
    line: Ints
    slots: Ints
    adm_limit: Ints
    installed: Flags  # by row and node
    sites: Flags  # likewise: where it may have an ADM
    copies: Ints  # the plain wavelengths that the row stands for, or 1

    @property
    def is_equipped(self) -> Flags:
        return np.asarray(self.installed.any(axis=1))

    @classmethod
    def of(cls, problem: Problem, table: WavelengthTable, plain: int, pooled: bool = False) -> Self:
        """The open wavelengths that have an identity, and so many plain ones.

        If those are `pooled` into one row a line, the program is a relaxation.
        """
        plain = min(plain, table.plain_count)
        numbers = table.plain_numbers(np.arange(min(plain, 1) if pooled else plain))
        rows = table.rows(np.sort(np.append(table.open, numbers)))
        line_slots = problem.evaluator.line_slots if problem.lines else rows.slots[:1]
        own_line = rows.line[:, None]
        may_take = (own_line == np.arange(len(line_slots))) | (own_line == ANY_LINE)
        row, line = np.nonzero(may_take)
        nodes = node_masks(np.arange(len(problem.ring.nodes)))
        return cls(
            rows.number[row],
            line,
            line_slots[line],
            rows.adm_limit[row],
            rows.installed[row, None] & nodes != 0,
            rows.barred[row, None] & nodes == 0,
            np.where(pooled & np.isin(rows.number[row], numbers), plain, 1),
        )

    @classmethod
    def at(cls, problem: Problem, sites: Flags, slots: Ints) -> Self:
        """A plain wavelength for each row of `sites`, on some line of so many slots."""
        line = np.zeros_like(slots)
        if problem.lines:
            line = (problem.evaluator.line_slots == slots[:, None]).argmax(axis=1)
        numbers = problem.table.plain_numbers(np.arange(len(sites)))
        return cls(
            numbers,
            line,
            slots,
            sites.sum(axis=1),
            np.zeros_like(sites),
            sites,
            np.ones_like(slots),
        )


class Equipment:
    """`adm` has a column for each candidate and node, and `lit` one for each candidate."""

    def __init__(
        self, program: Program, problem: Problem, rows: Candidates, baseline: Baseline | None
    ) -> None:
        prices, line, copies = problem.evaluator.prices, rows.line[:, None], rows.copies[:, None]
        adm_cost = prices.adm[line] + prices.new_adm[line] * ~rows.installed
        self.adm = adm = program.add_columns(
            rows.sites.shape, rows.sites * copies, adms=1, cost=adm_cost
        )
        self.lit = lit = program.add_columns(
            line.shape, copies, wavelengths=1, cost=prices.wavelength[line]
        )
        only_if_lit = program.add_rows(adm.shape, upper=0)
        program.add(only_if_lit, adm)
        program.add(only_if_lit, lit, -1)
        limited = np.flatnonzero(rows.adm_limit < len(problem.ring.nodes))
        within_limit = program.add_rows((len(limited), 1), upper=0)
        program.add(within_limit, adm[limited])
        program.add(within_limit, lit[limited], -rows.adm_limit[limited, None])
        if len(problem.lines) > 1:
            _, first, wavelength = np.unique(rows.number, return_index=True, return_inverse=True)
            one_line = program.add_rows(len(first), upper=rows.copies[first])
            program.add(one_line[wavelength], lit[:, 0])
        if baseline is not None and baseline.max_new_adms is not None:
            program.add(program.add_rows(1, upper=baseline.max_new_adms), adm[~rows.installed])


def binding_baseline(run: Run) -> Baseline | None:
    """The baseline, if it has a bearing on the objective's measures."""
    bearing = {Feature.MOVE_LIMITS, Feature.EQUIPMENT_LIMITS, Feature.LINES, Feature.PRICES}
    return run.baseline if run.features & bearing else None


def _most_wavelengths(run: Run) -> int:
    """A plan with more than these is worse than one that is known, or than one leg on each."""
    problem, score = run.problem, run.best.score
    legs_a_circuit = len(problem.ring.nodes) - 1 if problem.allow_splitting else 1
    legs = legs_a_circuit * len(problem.circuits.size)
    weights = problem.evaluator.first
    least_each = int((2 * weights.adm + weights.wavelength).min())
    if score is not None and least_each:
        legs = min(legs, score.first // least_each)
    if problem.objective is not Objective.COST:
        legs = min(legs, len(problem.circuits.size))
    return legs


def most_plain_wavelengths(run: Run) -> int:
    cap = run.baseline.max_new_adms if run.baseline else None
    most = _most_wavelengths(run)
    return most if cap is None else min(most, cap // 2)
