"""`ringgroom consolidate`."""

import click

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import read_consolidate_request, write_response
from ringgroom_adapters.reports import Report
from ringgroom_service.cli.answer_file import as_programme
from ringgroom_service.cli.baseline_flags import baseline_flags
from ringgroom_service.cli.first_run import easing_a_first_run
from ringgroom_service.cli.flag_names import faults_named_by_flag, worded_result
from ringgroom_service.cli.help_sections import SectionedCommand
from ringgroom_service.cli.limit_flags import limit_flags
from ringgroom_service.cli.local import consolidate_here
from ringgroom_service.cli.output_flags import Output, output_flags
from ringgroom_service.cli.problem_input import problem_input
from ringgroom_service.cli.server_flags import Server, server_flags
from ringgroom_service.cli.value_types import whole_number
from ringgroom_service.cli.watching import Watch, catching_ctrl_c


@click.command("consolidate", cls=SectionedCommand)
@click.option(
    "--moves-per-window",
    type=whole_number,
    required=True,
    metavar="N",
    help="How many circuits may move in one maintenance window.",
)
@click.option(
    "--max-windows",
    type=whole_number,
    metavar="N",
    help="Plan at most N windows.  [default: as many as still gain something]",
)
@problem_input
@limit_flags
@baseline_flags(usual_moves="any")
@output_flags
@server_flags
def command(
    *,
    problem: pb.Problem,
    options: pb.Options,
    baseline: pb.Baseline | None,
    output: Output,
    server: Server | None,
    moves_per_window: int,
    max_windows: int | None,
) -> None:
    """Free the ADMs of a ring in service, one maintenance window after another.

    FILE is a circuit list that says where each circuit is. For any other, give the plan in service
    with --from. The limits are for the whole programme. Ctrl-C ends the run with the best so far.
    """
    if baseline is None:
        raise click.UsageError("FILE does not say where its circuits are; give --from FILE.")
    message = pb.ConsolidateRequest(problem=problem, options=options, baseline=baseline)
    message.moves_per_window, message.max_windows = moves_per_window, max_windows or 0
    answer, ending, failure = None, "", None
    with faults_named_by_flag(baseline_file=output.baseline_file):
        checked = read_consolidate_request(message)
        request = checked.request
        if server is None:
            with (
                easing_a_first_run(),
                catching_ctrl_c() as interrupted,
                Watch("Planning the windows", ""),
            ):
                results = consolidate_here(checked, interrupted)
        else:
            from ringgroom_service.cli.remote import consolidate_there  # loads gRPC

            with catching_ctrl_c() as interrupted, Watch("Planning the windows", ""):
                results, answer, ending, failure = consolidate_there(
                    server, message, request, interrupted
                )
    windows = [worded_result(result, request.grid) for result in results]
    facts = request.problem, request.sizing, windows[-1], request.baseline
    report = Report(*facts, grid=output.grid, windows=windows, ending=ending)
    output.send(
        report,
        lambda: answer or as_programme([write_response(one, request) for one in results]),
        failure,
    )
