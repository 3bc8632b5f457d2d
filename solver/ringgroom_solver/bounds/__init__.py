"""Lower bounds on ADMs and wavelengths, and proofs of infeasibility. See docs/bounds.md."""

from ringgroom_solver.bounds.quick import least_adms, least_wavelengths, quick_bounds

__all__ = ["least_adms", "least_wavelengths", "quick_bounds"]
