"""A plan that is valid by construction."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Self

import numpy as np

from ringgroom_solver.core import Legs, distinct
from ringgroom_solver.model.assignments import Assignment, labels_of, name_adms, name_legs
from ringgroom_solver.model.checker import broken_rules, missing_circuits
from ringgroom_solver.model.cost import Usage
from ringgroom_solver.model.equipment import Adm, Wavelength
from ringgroom_solver.model.errors import InvalidPlanError, raise_faults
from ringgroom_solver.model.indexing import index_legs, line_indexes, type_faults
from ringgroom_solver.model.paths import in_order
from ringgroom_solver.model.problem import Problem
from ringgroom_solver.model.wavelengths import WavelengthTable

if TYPE_CHECKING:
    from ringgroom_solver.model.baseline import Baseline


@dataclass(frozen=True, eq=False)
class Plan:
    """Every circuit of `problem`, placed. Construction runs the checker.

    Callers get plans from `solve` or `Plan.from_assignments`. The constructor, `legs` and `labels`
    are internal.
    """

    problem: Problem = field(repr=False)
    legs: Legs = field(repr=False)
    labels: Sequence[Wavelength] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        problem, legs = self.problem, in_order(self.problem, self.legs)
        in_use = (distinct(legs.wavelength) + 1).tolist() if self.labels or problem.lines else []
        lines = line_indexes(problem, self.labels, in_use)
        object.__setattr__(self, "labels", labels_of(problem, in_use, lines, self.labels))
        faults = chain(missing_circuits(problem, legs), broken_rules(problem, legs, lines))
        raise_faults(faults, InvalidPlanError)
        for column in legs:
            column.setflags(write=False)
        object.__setattr__(self, "legs", legs)

    @classmethod
    def from_assignments(
        cls,
        problem: Problem,
        assignments: Iterable[Assignment],
        wavelengths: Iterable[Wavelength] = (),
    ) -> Self:
        """Check a plan made elsewhere. Raises `InvalidPlanError` with the rules that it breaks."""
        listed = list(assignments)
        raise_faults(type_faults(listed), InvalidPlanError)
        return cls(problem, index_legs(problem, enumerate(listed)), tuple(wavelengths))

    @cached_property
    def adms(self) -> int:
        return self.legs.count_adms()

    @cached_property
    def wavelengths(self) -> int:
        return self.legs.count_wavelengths()

    def assignments(self) -> Iterator[Assignment]:
        """Every circuit's placement, in the order of the demands."""
        return name_legs(self.problem, self.legs)

    def adm_sites(self) -> list[Adm]:
        """Every ADM, by wavelength and then round the ring."""
        return name_adms(self.problem.ring, self.legs)

    def wavelength_labels(self) -> list[Wavelength]:
        """Each wavelength in use that has a line or a name."""
        return list(self.labels)

    def cost(self, baseline: "Baseline | None" = None) -> int:
        """At the prices of the problem's lines. Without a baseline, every ADM is new."""
        if not self.problem.lines:
            return 0
        return self.problem.evaluator.prices.total(self.usage((baseline or self.problem).table))

    def usage(self, table: WavelengthTable) -> Usage:
        """Internal: what each wavelength has, on the line that the plan gives it."""
        usage = self.problem.evaluator.usage(self.legs, table)
        if not self.problem.lines:
            return usage
        index = {line.name: at for at, line in enumerate(self.problem.lines)}
        return usage._replace(line=np.array([index[one.line] for one in self.labels], np.int64))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Plan):
            return NotImplemented
        is_alike = (self.problem, self.labels) == (other.problem, other.labels)
        return is_alike and all(map(np.array_equal, self.legs, other.legs))
