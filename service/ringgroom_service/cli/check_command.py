"""`ringgroom check`."""

import math
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NoReturn

import click

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.plurals import counted
from ringgroom_adapters.protobuf import check_plan, read_plan, read_problem
from ringgroom_adapters.reports import wording
from ringgroom_service.cli.answer_file import holds_plan, read_answer
from ringgroom_service.cli.exits import Exit
from ringgroom_service.cli.help_sections import SectionedCommand
from ringgroom_service.cli.problem_input import problem_input
from ringgroom_service.cli.saved_slots import agree_on_slots
from ringgroom_service.cli.terminal import note, printable
from ringgroom_service.cli.value_types import INPUT_FILE
from ringgroom_solver import Plan


@click.command("check", cls=SectionedCommand)
@problem_input
@click.argument("answer_file", metavar="ANSWER", type=INPUT_FILE)
def command(problem: pb.Problem, answer_file: Path) -> None:
    """Check that the plan in ANSWER obeys every rule of the problem, and that its summary agrees.

    Give the problem as for `solve`: in JSON, or as exports with the same flags. The lower bound is
    not proved again.
    """
    answer = read_answer(answer_file)
    if not holds_plan(answer):
        _reject(["the answer holds no plan"])
    agree_on_slots(problem, answer, answer_file)
    verdict = check_plan(pb.CheckPlanRequest(problem=problem, plan=answer.plan))
    if not verdict.valid:
        _reject(verdict.violations)
    plan = read_plan(read_problem(problem), answer.plan)
    if faults := list(_summary_faults(plan, answer)):
        _reject(faults)
    click.echo(
        f"Valid: {counted(len(answer.plan.assignments), 'circuit')}, "
        f"{counted(verdict.adms, 'ADM')} on {counted(verdict.wavelengths, 'wavelength')}"
    )
    if warning := wording.protocol_warning(plan):
        note(f"Warning: {warning}")


def _reject(faults: Iterable[str]) -> NoReturn:
    click.echo("\n  ".join(["Invalid:", *map(printable, faults)]))
    raise click.exceptions.Exit(Exit.NO_PLAN)


def _summary_faults(plan: Plan, answer: pb.SolveResponse) -> Iterator[str]:
    if not answer.HasField("summary"):
        return
    summary, measure = answer.summary, wording.measure(plan.problem, plan)
    for field in ("adms", "wavelengths"):
        claimed, actual = getattr(summary, field), getattr(plan, field)
        if claimed != actual:
            yield f"summary.{field} is {claimed}, but the plan has {actual}"
    has = f"the plan has {counted(measure, wording.measure_name(plan.problem))}"
    if summary.lower_bound > measure:
        yield f"summary.lower_bound is {summary.lower_bound}, but {has}"
    elif summary.status == pb.STATUS_OPTIMAL and summary.lower_bound < measure:
        yield f"summary.status says optimal, but the bound is {summary.lower_bound} and {has}"
    elif summary.gap and not math.isclose(summary.gap, _gap(summary, measure), abs_tol=1e-4):
        yield f"summary.gap is {summary.gap:g}, but the bound is {summary.lower_bound} and {has}"
    if summary.status in (pb.STATUS_INFEASIBLE, pb.STATUS_UNKNOWN):
        yield "summary.status says that there is no plan, but there is one"


def _gap(summary: pb.Summary, measure: int) -> float:
    return 1 - summary.lower_bound / measure if measure else 0.0
