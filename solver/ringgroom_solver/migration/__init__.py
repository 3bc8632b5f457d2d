"""The order in which to get from the plan in service to a new one, make before break."""

from ringgroom_solver.migration.steps import plan_migration

__all__ = ["plan_migration"]
