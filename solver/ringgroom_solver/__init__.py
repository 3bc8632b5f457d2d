"""Plans SONET/SDH-over-WDM rings, with no server.

>>> ring = Ring(["A", "B", "C"], Architecture.UPSR)
>>> demands = [Demand("ab", "A", "B", count=2), Demand("bc", "B", "C")]
>>> summary = solve(Problem(ring, demands, slots_per_wavelength=3)).summary
>>> summary.status.name, summary.adms
('OPTIMAL', 3)

The names listed here are the public API. Submodules are internal.
"""

from ringgroom_solver.model import (
    Adm,
    Architecture,
    Assignment,
    Baseline,
    Demand,
    Fault,
    InvalidInputError,
    InvalidPlanError,
    Leg,
    Line,
    Migration,
    MigrationStep,
    Objective,
    Options,
    Plan,
    Problem,
    Reservation,
    Result,
    Ring,
    Route,
    ScatteredLeg,
    Status,
    StepKind,
    StopReason,
    Summary,
    Wavelength,
)
from ringgroom_solver.planning.algorithms import ALGORITHMS, Algorithm
from ringgroom_solver.planning.solving import consolidate, solve, warm_up

__all__ = [
    "ALGORITHMS",
    "Adm",
    "Algorithm",
    "Architecture",
    "Assignment",
    "Baseline",
    "Demand",
    "Fault",
    "InvalidInputError",
    "InvalidPlanError",
    "Leg",
    "Line",
    "Migration",
    "MigrationStep",
    "Objective",
    "Options",
    "Plan",
    "Problem",
    "Reservation",
    "Result",
    "Ring",
    "Route",
    "ScatteredLeg",
    "Status",
    "StepKind",
    "StopReason",
    "Summary",
    "Wavelength",
    "consolidate",
    "solve",
    "warm_up",
]
