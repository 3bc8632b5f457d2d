"""An answer, written out for people: work orders for the field team, and a page for planners."""

from ringgroom_adapters.reports.formats import FORMATS
from ringgroom_adapters.reports.grid import Grid
from ringgroom_adapters.reports.report import Report

__all__ = ["FORMATS", "Grid", "Report"]
