"""What an answer comes to, in a few labelled lines."""

from ringgroom_adapters.plurals import counted
from ringgroom_adapters.reports import wording
from ringgroom_adapters.reports.report import Report
from ringgroom_solver import Status


def headline(report: Report) -> dict[str, str]:
    summary = report.summary
    lines = {"Ring": report.description}
    if report.has_plan:
        lines |= _plan_lines(report)
    else:
        lines["Plan"] = wording.why_no_plan(summary)
    ending = report.ending or wording.stop_reason(summary)
    lines["Stopped"] = f"{ending}, after {summary.solve_time:.2f} s"
    methods = {"plan": summary.plan_method, "bound": summary.bound_method}
    if credit := ", ".join(f"{what} by {method}" for what, method in methods.items() if method):
        lines["Methods"] = credit
    return lines


def proof(report: Report) -> str:
    """What the bound proves. With a baseline, that is only about plans within the move limit."""
    bound = counted(report.summary.lower_bound, wording.measure_name(report.problem))
    plans = "plan" if report.baseline is None else "plan within the allowed moves"
    return f"no {plans} has fewer than {bound}"


def _plan_lines(report: Report) -> dict[str, str]:
    summary = report.summary
    gap = "optimal" if summary.status is Status.OPTIMAL else f"gap {wording.percent(summary.gap)}"
    lines = {
        "Plan": f"{counted(summary.adms, 'ADM')} on {counted(summary.wavelengths, 'wavelength')}",
        "Proof": f"{gap}: {proof(report)}",
    }
    if summary.first_fit_adms:
        share = abs(summary.adms_saved) / summary.first_fit_adms
        change = "saves" if summary.adms_saved >= 0 else "adds"
        lines["First fit"] = (
            f"{counted(summary.first_fit_adms, 'ADM')}; "
            f"this plan {change} {abs(summary.adms_saved):,} ({share:.0%})"
        )
    if report.changes:
        lines["Circuits"] = report.changes.tally
    return lines
