"""`ringgroom solve`."""

import click

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import read_request, write_response
from ringgroom_adapters.reports import Report
from ringgroom_service.cli.baseline_flags import baseline_flags
from ringgroom_service.cli.first_run import easing_a_first_run
from ringgroom_service.cli.flag_names import faults_named_by_flag, worded_result
from ringgroom_service.cli.help_sections import SectionedCommand
from ringgroom_service.cli.limit_flags import limit_flags
from ringgroom_service.cli.local import solve_here
from ringgroom_service.cli.output_flags import Output, output_flags
from ringgroom_service.cli.problem_input import problem_input
from ringgroom_service.cli.server_flags import Server, server_flags
from ringgroom_service.cli.terminal import printable
from ringgroom_service.cli.watching import Watch, catching_ctrl_c


@click.command("solve", cls=SectionedCommand)
@problem_input
@limit_flags
@click.option("--algorithm", default="", metavar="NAME", help="One from `ringgroom algorithms`.")
@baseline_flags(usual_moves="0")
@output_flags
@server_flags
def command(
    *,
    problem: pb.Problem,
    options: pb.Options,
    algorithm: str,
    baseline: pb.Baseline | None,
    output: Output,
    server: Server | None,
) -> None:
    """Plan a ring, and prove how close to the optimum the plan is.

    FILE is a problem in JSON or an inventory export. Ctrl-C ends the run with the best plan so far.
    """
    message = pb.SolveRequest(problem=problem, options=options, baseline=baseline)
    message.options.algorithm = printable(algorithm)  # protobuf refuses bytes that are no text
    answer, ending, failure = None, "", None
    with faults_named_by_flag(baseline_file=output.baseline_file):
        request = read_request(message)
        if server is None:
            with (
                easing_a_first_run(),
                catching_ctrl_c() as interrupted,
                Watch("Planning") as watch,
            ):
                result = solve_here(request, watch, interrupted)
        else:
            from ringgroom_service.cli.remote import solve_there  # loads gRPC

            with catching_ctrl_c() as interrupted, Watch("Planning") as watch:
                [result], answer, ending, failure = solve_there(
                    server, message, request, watch, interrupted
                )
    facts = request.problem, request.sizing, worded_result(result, request.grid), request.baseline
    report = Report(*facts, watch.history, output.grid, ending=ending)
    output.send(report, lambda: answer or write_response(result, request), failure)
