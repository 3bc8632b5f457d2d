"""Methods that end with a proof. docs/exact-methods.md describes their models."""

from ringgroom_solver.exact.closing import can_close, close_gap
from ringgroom_solver.exact.laps import laps_apply, solve_laps

__all__ = ["can_close", "close_gap", "laps_apply", "solve_laps"]
