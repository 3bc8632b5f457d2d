"""The plan as one web page that needs nothing else: no network, and no script to be read."""

from base64 import b64encode
from hashlib import sha256
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.plurals import counted
from ringgroom_adapters.reports import headline, wording
from ringgroom_adapters.reports.history_figure import draw_history
from ringgroom_adapters.reports.report import Report
from ringgroom_adapters.reports.ring_figure import draw_ring
from ringgroom_adapters.reports.slot_figure import draw_slots, load_runs


def render_page(report: Report) -> bytes:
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
        "short": "{:g}".format,
    }
    summary, changes = report.answer.summary, report.changes
    script = (files(__package__) / "templates" / "page.js").read_text(encoding="utf-8")
    installs = changes.adms_to_install.items() if changes else ()
    page = environment.get_template("page.html").render(
        report=report,
        summary=summary,
        is_optimal=summary.status == pb.STATUS_OPTIMAL,
        measure_name=wording.measure_name(report.problem),
        lines=headline.headline(report),
        proof=headline.proof(report),
        verdict=wording.verdict(summary),
        no_plan_reason=wording.no_plan_reason(summary),
        new_adms={(node, number) for node, numbers in installs for number in numbers},
        draw_ring=draw_ring,
        draw_history=draw_history,
        draw_slots=draw_slots,
        load_runs=load_runs,
        from_to=wording.from_to,
        script=script,
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
    )
    return page.encode()
