"""An answer, written out for people: work orders for the field team, and a page for planners."""

from ringgroom_adapters.reports.page import render_page
from ringgroom_adapters.reports.report import Report
from ringgroom_adapters.reports.work_order import render_csv
from ringgroom_adapters.reports.workbook import render_workbook

FORMATS = {".csv": render_csv, ".xlsx": render_workbook, ".html": render_page}

__all__ = ["FORMATS", "Report"]
