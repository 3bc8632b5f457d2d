"""A plan that is valid by construction."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import Self

import numpy as np

from ringgroom_solver.core import Legs
from ringgroom_solver.model.assignments import Adm, Assignment, index_legs, name_adms, name_legs
from ringgroom_solver.model.checker import broken_rules, missing_circuits
from ringgroom_solver.model.errors import InvalidPlanError, raise_faults
from ringgroom_solver.model.paths import in_order
from ringgroom_solver.model.problem import Problem


@dataclass(frozen=True, eq=False)
class Plan:
    """Every circuit of `problem`, placed. Construction runs the checker.

    Callers get plans from `solve` or `Plan.from_assignments`. The constructor and `legs` are
    internal.
    """

    problem: Problem = field(repr=False)
    legs: Legs = field(repr=False)

    def __post_init__(self) -> None:
        legs = in_order(self.problem, self.legs)
        faults = chain(missing_circuits(self.problem, legs), broken_rules(self.problem, legs))
        raise_faults(faults, InvalidPlanError)
        for column in legs:
            column.setflags(write=False)
        object.__setattr__(self, "legs", legs)

    @classmethod
    def from_assignments(cls, problem: Problem, assignments: Iterable[Assignment]) -> Self:
        """Check a plan made elsewhere. Raises `InvalidPlanError` with the rules that it breaks."""
        return cls(problem, index_legs(problem, assignments))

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

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Plan):
            return NotImplemented
        return self.problem == other.problem and all(map(np.array_equal, self.legs, other.legs))
