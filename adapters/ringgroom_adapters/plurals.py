"""A number with its noun, for messages and reports."""

from ringgroom_solver.model.messages import counted

__all__ = ["counted"]
