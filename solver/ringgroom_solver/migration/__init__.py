"""The order in which to get from the plan in service to a new one, make before break."""

from ringgroom_solver.migration.shortcut import shortcut_window
from ringgroom_solver.migration.staging import first_window
from ringgroom_solver.migration.steps import plan_migration

__all__ = ["first_window", "plan_migration", "shortcut_window"]
