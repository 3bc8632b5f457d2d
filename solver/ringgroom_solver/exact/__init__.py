"""Integer programs that end with a proof. docs/proofs.md describes their models."""

from ringgroom_solver.exact.filling import fill_wavelengths
from ringgroom_solver.exact.laps import laps_apply, solve_laps
from ringgroom_solver.exact.slots import solve_slot_model

__all__ = ["fill_wavelengths", "laps_apply", "solve_laps", "solve_slot_model"]
