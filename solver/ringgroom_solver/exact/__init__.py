"""Methods that end with a proof. docs/exact-methods.md describes their models."""

from ringgroom_solver.exact.laps import laps_apply, solve_laps

__all__ = ["laps_apply", "solve_laps"]
