"""`ringgroom check`."""

import math
from collections.abc import Iterable, Iterator
from typing import NoReturn

import click

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.plurals import counted
from ringgroom_adapters.protobuf.checks import read_checked_plan, violation
from ringgroom_service.cli.answer_file import holds_plan
from ringgroom_service.cli.exits import Exit
from ringgroom_service.cli.flag_names import faults_named_by_flag, is_about_the_ring, worded
from ringgroom_service.cli.help_sections import SectionedCommand
from ringgroom_service.cli.problem_input import problem_input
from ringgroom_service.cli.saved_input import SavedInput
from ringgroom_service.cli.terminal import note, printable
from ringgroom_service.cli.value_types import INPUT_FILE
from ringgroom_solver import Baseline, InvalidPlanError, Objective, Plan


@click.command("check", cls=SectionedCommand)
@problem_input
@click.argument("saved_file", metavar="ANSWER", type=INPUT_FILE)
def command(problem: pb.Problem, saved: SavedInput) -> None:
    """Check that the plan in ANSWER obeys every rule of the problem, and that its summary agrees.

    Give the problem as for `solve`: in JSON, or as exports. ANSWER supplies the ring and the line.
    In a programme, every window is checked. The lower bound is not proved again.
    """
    answer, earlier = saved.answer, None
    with faults_named_by_flag(baseline_file=saved.path):
        for number, window in enumerate(answer.windows, 1):
            earlier, _ = _check(problem, window, earlier, f"window {number}: ")
        plan, warnings = _check(problem, answer, None, "")
    if earlier is not None and earlier != plan:
        _reject(["the plan is not that of the last window"])
    windows = f", after {counted(len(answer.windows), 'window')}" if answer.windows else ""
    click.echo(
        f"Valid: {counted(len(answer.plan.assignments), 'circuit')}, "
        f"{counted(plan.adms, 'ADM')} on {counted(plan.wavelengths, 'wavelength')}{windows}"
    )
    for warning in warnings:
        note(f"Warning: {worded(warning)}")


def _check(
    problem: pb.Problem, answer: pb.SolveResponse, earlier: Plan | None, place: str
) -> tuple[Plan, Iterable[str]]:
    if not holds_plan(answer):
        _reject(["the answer holds no plan"], place)
    try:
        plan, warnings = read_checked_plan(problem, answer.plan)
    except InvalidPlanError as error:
        if is_about_the_ring(error.faults[0].field):  # the flags are wrong, and not the plan
            raise
        _reject(map(violation, error.faults), place)
    has_summary = answer.HasField("summary")
    if has_summary and (faults := list(_summary_faults(plan, answer.summary, earlier))):
        _reject(faults, place)
    return plan, warnings


def _reject(faults: Iterable[str], place: str = "") -> NoReturn:
    click.echo("\n  ".join(["Invalid:", *(printable(place + fault) for fault in faults)]))
    raise click.exceptions.Exit(Exit.NO_PLAN)


def _summary_faults(plan: Plan, summary: pb.Summary, earlier: Plan | None) -> Iterator[str]:
    counts = {"adms": plan.adms, "wavelengths": plan.wavelengths}
    if earlier is not None:
        pairs = zip(earlier.assignments(), plan.assignments(), strict=True)
        counts["moves"] = sum(before.legs != after.legs for before, after in pairs)
    for field, actual in counts.items():
        if (claimed := getattr(summary, field)) != actual:
            yield f"summary.{field} is {claimed}, but the plan has {actual}"
    least, most = _cost_range(plan, summary)
    if not least <= summary.cost <= most:
        costs = str(most) if least == most else f"{least} to {most}"
        yield f"summary.cost is {summary.cost}, but the plan costs {costs}"
    measure, has = {
        Objective.ADMS: (plan.adms, f"the plan has {counted(plan.adms, 'ADM')}"),
        Objective.WAVELENGTHS: (
            plan.wavelengths,
            f"the plan has {counted(plan.wavelengths, 'wavelength')}",
        ),
        Objective.COST: (summary.cost, f"the plan costs {summary.cost:,}"),
    }[plan.problem.objective]
    if summary.lower_bound > measure:
        yield f"summary.lower_bound is {summary.lower_bound}, but {has}"
    elif summary.status == pb.STATUS_OPTIMAL and summary.lower_bound < measure:
        yield f"summary.status says optimal, but the bound is {summary.lower_bound} and {has}"
    elif summary.gap and not math.isclose(summary.gap, _gap(summary, measure), abs_tol=1e-4):
        yield f"summary.gap is {summary.gap:g}, but the bound is {summary.lower_bound} and {has}"
    if summary.status in (pb.STATUS_INFEASIBLE, pb.STATUS_UNKNOWN):
        yield "summary.status says that there is no plan, but there is one"


def _cost_range(plan: Plan, summary: pb.Summary) -> tuple[int, int]:
    """An answer does not say which ADMs its baseline had: from all of them to none."""
    if not summary.HasField("baseline_adms"):
        return plan.cost(), plan.cost()
    return plan.cost(Baseline.from_plan(plan.problem, plan)), plan.cost()


def _gap(summary: pb.Summary, measure: int) -> float:
    return 1 - summary.lower_bound / measure if measure else 0.0
