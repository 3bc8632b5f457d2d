"""`ringgroom solve`."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import click

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.channels import GRID_NAMES, Grid
from ringgroom_adapters.protobuf import read_request, to_json, write_response
from ringgroom_adapters.protobuf.plans import read_assignments
from ringgroom_adapters.protobuf.results import read_result
from ringgroom_adapters.reports import Report
from ringgroom_service.cli.answer_file import holds_plan, read_answer
from ringgroom_service.cli.answer_text import print_answer
from ringgroom_service.cli.exits import Exit
from ringgroom_service.cli.flag_names import faults_named_by_flag, worded_result
from ringgroom_service.cli.help_sections import SectionedCommand
from ringgroom_service.cli.limit_flags import limit_flags
from ringgroom_service.cli.local import solve_here, warm_up
from ringgroom_service.cli.output_files import check_outputs, write_outputs
from ringgroom_service.cli.problem_input import problem_input
from ringgroom_service.cli.saved_slots import agree_on_slots
from ringgroom_service.cli.server_flags import Server, server_flags
from ringgroom_service.cli.terminal import note, printable
from ringgroom_service.cli.value_types import INPUT_FILE
from ringgroom_service.cli.watching import Watch, catching_ctrl_c
from ringgroom_solver import Fault, InvalidInputError

_ANY_NUMBER = "any"
_SERVER_ENDINGS = {
    pb.STOP_REASON_SHUTDOWN: "the server shut down",
    pb.STOP_REASON_WORKER_LOST: "the server lost its worker",
}


@click.command("solve", cls=SectionedCommand)
@problem_input
@limit_flags
@click.option("--algorithm", default="", metavar="NAME", help="One from `ringgroom algorithms`.")
@click.option(
    "--from",
    "baseline_file",
    type=INPUT_FILE,
    metavar="ANSWER.json",
    help="Start from the plan in service, and give the steps to the new one.",
)
@click.option(
    "--max-moves",
    metavar=f"N|{_ANY_NUMBER}",
    help="With --from: how many circuits in service may move.  [default: 0]",
)
@click.option(
    "--out",
    "outputs",
    multiple=True,
    type=click.Path(path_type=Path, readable=False),
    metavar="FILE",
    help="Write the answer (.json), a work order (.csv, .xlsx) or a page (.html). Repeatable.",
)
@click.option(
    "--grid",
    "grid_name",
    type=click.Choice(GRID_NAMES, case_sensitive=False),
    default=Grid.name,
    show_default=True,
    help="The ITU grid of the channels in --out files: a DWDM spacing in GHz, or CWDM.",
)
@click.option(
    "--first-channel",
    type=float,
    metavar="CHANNEL",
    help="The channel of wavelength 1.  [default: 17, at 191.7 THz; 1471 on CWDM]",
)
@click.option("--json", "as_json", is_flag=True, help="Print only the answer, in JSON.")
@server_flags
def command(
    *,
    problem: pb.Problem,
    options: pb.Options,
    algorithm: str,
    baseline_file: Path | None,
    max_moves: str | None,
    outputs: tuple[Path, ...],
    grid_name: str,
    first_channel: float | None,
    as_json: bool,
    server: Server | None,
) -> None:
    """Plan a ring, and prove how close to the optimum the plan is.

    FILE is a problem in JSON or an inventory export. Ctrl-C ends the run with the best plan so far.
    """
    grid = Grid(grid_name, first_channel)
    check_outputs(outputs, _input_files())
    baseline = _read_baseline(baseline_file, max_moves, problem)
    request = pb.SolveRequest(problem=problem, options=options, baseline=baseline)
    request.options.algorithm = printable(algorithm)  # protobuf refuses bytes that are no text
    with faults_named_by_flag(baseline_file=baseline_file):
        report, answer, failure = _solve(request, server, grid)

    in_json = cache(lambda: to_json(answer or write_response(report.result, report.sizing)))
    try:  # files first, so that a reader who closes the pipe does not cost them
        write_outputs(outputs, report, in_json, baseline_file)
    finally:
        _print(report, in_json() if as_json else None)
    if failure:
        raise failure
    if not report.has_plan:
        raise click.exceptions.Exit(Exit.NO_PLAN)


def _solve(
    request: pb.SolveRequest, server: Server | None, grid: Grid
) -> tuple[Report, pb.SolveResponse | None, Exception | None]:
    """The report, a server's own answer, and the failure if its call broke after a plan."""
    checked = read_request(request)
    answer, failure, ending = None, None, ""
    if server is None:
        warm_up()
        with catching_ctrl_c() as interrupted, Watch("Planning") as watch:
            result = solve_here(checked, watch, interrupted)
    else:
        from ringgroom_service.cli.remote import solve_there  # loads gRPC
        from ringgroom_solver.migration import plan_migration

        with catching_ctrl_c() as interrupted, Watch("Planning") as watch:
            answer, failure = solve_there(server, request, watch, interrupted)
        result = read_result(checked.problem, answer)
        if checked.baseline and result.plan and not result.migration:  # cut short before the steps
            result = replace(result, migration=plan_migration(checked.baseline, result.plan))
            answer.migration.CopyFrom(write_response(result, checked.sizing).migration)
        ending = _SERVER_ENDINGS.get(answer.summary.stop_reason, "")
    in_service = read_assignments(request.baseline.plan)
    facts = (
        checked.problem,
        checked.sizing,
        worded_result(result),
        checked.baseline,
        watch.history,
        grid,
    )
    return Report(*facts, ending=ending, in_service=in_service), answer, failure


def _print(report: Report, in_json: str | None) -> None:
    if in_json:
        click.echo(in_json)
    else:
        print_answer(report)
    for warning in filter(None, (report.protocol_warning, report.teardown_warning)):
        note(f"Warning: {warning}")


def _input_files() -> list[Path]:
    """Every file that was named to be read. The answer in --from may be replaced by its heir."""
    flags = click.get_current_context().params
    given = (flags[name] for name in flags.keys() - {"outputs", "baseline_file"})
    values = (one for value in given for one in (value if isinstance(value, tuple) else [value]))
    return [value for value in values if isinstance(value, Path)]


def _read_baseline(
    path: Path | None, max_moves: str | None, problem: pb.Problem
) -> pb.Baseline | None:
    if path is None:
        if max_moves is not None:
            raise click.UsageError("--max-moves needs --from ANSWER.json, the plan in service.")
        return None
    answer = read_answer(path)
    if not holds_plan(answer):
        raise InvalidInputError([Fault(str(path), "holds no plan to start from")])
    agree_on_slots(problem, answer, path)
    try:
        limit = None if max_moves == _ANY_NUMBER else int(0 if max_moves is None else max_moves)
        return pb.Baseline(plan=answer.plan, max_moves=limit)
    except ValueError:
        message = f"use a whole number from 0 to 2^32 - 1, or {_ANY_NUMBER}"
        raise click.BadParameter(message, param_hint="--max-moves") from None
