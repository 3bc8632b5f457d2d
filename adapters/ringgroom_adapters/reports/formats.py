"""The files that a report can be written as."""

from collections.abc import Callable
from typing import NamedTuple

from ringgroom_adapters.protobuf import to_json
from ringgroom_adapters.reports.page import render_page
from ringgroom_adapters.reports.report import Report
from ringgroom_adapters.reports.work_order import render_csv, render_workbook


class Format(NamedTuple):
    render: Callable[[Report], bytes]
    needs_plan: bool
    shows_channels: bool


def _render_json(report: Report) -> bytes:
    return f"{to_json(report.answer).rstrip()}\n".encode()


FORMATS = {
    ".json": Format(_render_json, needs_plan=False, shows_channels=False),
    ".csv": Format(render_csv, needs_plan=True, shows_channels=True),
    ".xlsx": Format(render_workbook, needs_plan=True, shows_channels=True),
    ".html": Format(render_page, needs_plan=False, shows_channels=True),
}
