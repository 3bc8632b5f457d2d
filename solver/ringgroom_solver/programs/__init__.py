"""Linear and integer programs in HiGHS: building them, limits, and safe bounds from duals."""

from ringgroom_solver.programs.best_first import best_first
from ringgroom_solver.programs.equipment import (
    Candidates,
    Equipment,
    binding_baseline,
    most_plain_wavelengths,
)
from ringgroom_solver.programs.goal import Goal, branch_and_bound
from ringgroom_solver.programs.highs import INFINITY, Outcome, follow_mip, optimize, round_up
from ringgroom_solver.programs.program import Program
