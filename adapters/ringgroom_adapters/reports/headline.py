"""What an answer comes to, in a few labelled lines."""

from ringgroom_adapters.plurals import counted
from ringgroom_adapters.reports import wording
from ringgroom_adapters.reports.changes import Changes
from ringgroom_adapters.reports.materials import cost_as_it_stands
from ringgroom_adapters.reports.report import Report
from ringgroom_solver import Objective, Status


def headline(report: Report) -> dict[str, str]:
    """With a baseline, the plan is set against what is installed, and not against first fit."""
    summary, changes = report.summary, report.changes
    lines = {"Ring": description(report)}
    if summary.baseline_adms is not None:
        lines["Installed"] = counted(summary.baseline_adms, "ADM")
    if changes:
        lines["Installed"] += f"; this plan {adm_change(changes)}"
    lines |= _plan_lines(report) if report.has_plan else {"Plan": wording.why_no_plan(summary)}
    ending = report.ending or wording.stop_reason(summary)
    lines["Stopped"] = f"{ending}, after {summary.solve_time:.2f} s"
    methods = {"plan": summary.plan_method, "bound": summary.bound_method}
    if credit := ", ".join(f"{what} by {method}" for what, method in methods.items() if method):
        lines["Methods"] = credit
    return lines


def description(report: Report) -> str:
    """The problem in a line."""
    problem, sizing = report.problem, report.sizing
    lines = " or ".join(line.name for line in problem.lines) or sizing.line_rate
    most = "up to " if len({line.slots_per_wavelength for line in problem.lines}) > 1 else ""
    slots = wording.working_slots(problem.slots_per_wavelength, sizing.slot_rate)
    circuits = counted(sum(demand.count for demand in problem.demands), "circuit")
    return (
        f"{wording.ARCHITECTURES[problem.ring.architecture]} of {len(report.nodes)} nodes, "
        f"{f'{lines} with ' if lines else ''}{most}{slots}, {circuits}"
    )


def proof(report: Report) -> str:
    """What the bound proves. With a baseline, that is only about plans within the move limit."""
    plans, bound = "plan", report.summary.lower_bound
    if report.windows:
        plans += f" within the moves of {counted(len(report.windows), 'window')}"
    elif report.baseline:
        plans += " within the allowed moves"
    if report.problem.objective is Objective.COST:
        return f"no {plans} costs less than {bound:,}"
    return f"no {plans} has fewer than {wording.amount(report.problem, bound)}"


def adm_change(changes: Changes) -> str:
    freed, new = (
        f"{len(adms):,}" if adms else "none" for adms in (changes.freed, changes.to_install)
    )
    loan = f", with {len(changes.temporary):,} temporary" if changes.temporary else ""
    return f"frees {freed} and installs {new}{loan}"


def _plan_lines(report: Report) -> dict[str, str]:
    summary, changes = report.summary, report.changes
    gap = "optimal" if summary.status is Status.OPTIMAL else f"gap {wording.percent(summary.gap)}"
    lines = {
        "Plan": f"{counted(summary.adms, 'ADM')} on {counted(summary.wavelengths, 'wavelength')}"
    }
    if report.problem.lines:
        lines["Cost"] = f"{report.bill.cost:,}"
        if changes:
            lines["Cost"] += f"; the ring in service costs {cost_as_it_stands(changes.before):,}"
    lines["Proof"] = f"{gap}: {proof(report)}"
    if summary.first_fit_adms and summary.baseline_adms is None:
        share = abs(summary.adms_saved) / summary.first_fit_adms
        change = "saves" if summary.adms_saved >= 0 else "adds"
        lines["First fit"] = (
            f"{counted(summary.first_fit_adms, 'ADM')}; "
            f"this plan {change} {abs(summary.adms_saved):,} ({share:.0%})"
        )
    if changes:
        lines["Circuits"] = changes.tally
        if report.windows:
            lines["Windows"] = (
                f"{len(report.windows):,}, with {counted(changes.moves, 'move')} in all"
            )
        if changes.port_moves:
            lines["Ports"] = f"client ports move for {counted(changes.port_moves, 'circuit')}"
    return lines
