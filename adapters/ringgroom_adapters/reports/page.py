"""The plan as one web page that needs nothing else: no network, and no script to be read."""

from base64 import b64encode
from functools import cache
from hashlib import sha256
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from ringgroom_adapters.plurals import counted
from ringgroom_adapters.reports import headline, tables, wording
from ringgroom_adapters.reports.history_figure import draw_history
from ringgroom_adapters.reports.materials import cost_as_it_stands
from ringgroom_adapters.reports.moves_figure import draw_moves
from ringgroom_adapters.reports.report import Report
from ringgroom_adapters.reports.ring_figure import draw_ring
from ringgroom_adapters.reports.slot_figure import draw_slots, load_runs


def render_page(report: Report) -> bytes:
    page = _template().render(
        report=report,
        summary=report.summary,
        layout=report.layout,
        changes=report.changes,
        new_adms=report.changes.to_install if report.changes else (),
        lines=headline.headline(report),
    )
    return page.encode()


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "counted": counted,
        "percent": wording.percent,
        "ranges": wording.as_ranges,
        "thousands": "{:,}".format,
    }
    script = (files(__package__) / "templates" / "page.js").read_text(encoding="utf-8")
    environment.globals.update(
        headline=headline,
        tables=tables,
        wording=wording,
        cost_as_it_stands=cost_as_it_stands,
        draw_history=draw_history,
        draw_moves=draw_moves,
        draw_ring=draw_ring,
        draw_slots=draw_slots,
        load_runs=load_runs,
        script=script,
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
    )
    return environment.get_template("page.html")
