"""`ringgroom compare`."""

import dataclasses
from collections.abc import Iterator

import click

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import Request, read_request
from ringgroom_adapters.reports import wording
from ringgroom_service.cli.exits import Exit
from ringgroom_service.cli.first_run import easing_a_first_run
from ringgroom_service.cli.flag_names import worded, worded_result
from ringgroom_service.cli.help_sections import SectionedCommand
from ringgroom_service.cli.limit_flags import limit_flags
from ringgroom_service.cli.local import solve_here
from ringgroom_service.cli.problem_input import problem_input
from ringgroom_service.cli.tables import print_table
from ringgroom_service.cli.terminal import note
from ringgroom_service.cli.watching import Watch, catching_ctrl_c
from ringgroom_solver import ALGORITHMS, Result

_FIGURES = ("ADMs", "Wavelengths", "Bound", "Gap", "Seconds")


@click.command("compare", cls=SectionedCommand)
@problem_input
@limit_flags
def command(problem: pb.Problem, options: pb.Options) -> None:
    """Run the default solver and every published algorithm that applies, one after another.

    Each gets the whole of each limit. Ctrl-C prints the results so far.
    """
    request = read_request(pb.SolveRequest(problem=problem, options=options))
    results = dict(_run_each(request))
    best_bound = max(result.summary.lower_bound for result in results.values())
    rows = (_row(name, result, best_bound) for name, result in results.items())
    print_table(("Algorithm", *_FIGURES, "Stopped"), rows, right_aligned=_FIGURES)
    if not any(result.plan for result in results.values()):
        note(wording.why_no_plan(worded_result(results["default"]).summary))
        raise click.exceptions.Exit(Exit.NO_PLAN)
    bound = wording.amount(request.problem, best_bound)
    click.echo(f"\nGaps are to the best bound of any row: {bound}.")
    for warning in request.warnings:
        note(f"Warning: {worded(warning)}")


def _run_each(request: Request) -> Iterator[tuple[str, Result]]:
    names = ["", *(one.name for one in ALGORITHMS if one.applies_to(request.problem))]
    if len(names) == 1:
        note("No published algorithm applies to this problem: see `ringgroom algorithms`.")
    with easing_a_first_run(), catching_ctrl_c() as interrupted:
        for number, name in enumerate(names, 1):
            if number > 1 and interrupted.is_set():
                note(f"Interrupted. Not run: {', '.join(names[number - 1 :])}.")
                return
            chosen = request._replace(options=dataclasses.replace(request.options, algorithm=name))
            with Watch(f"{name or 'default'} ({number} of {len(names)})") as watch:
                result = solve_here(chosen, watch, interrupted)
            yield name or "default", result


def _row(name: str, result: Result, best_bound: int) -> list[object]:
    summary = result.summary
    ending = [f"{summary.solve_time:.3f}", wording.stop_reason(summary)]
    if result.plan is None:
        return [name, "no plan", "", "", "", *ending]
    measure = wording.measure(result.plan.problem, summary)
    gap = "optimal" if measure == best_bound else wording.percent(1 - best_bound / measure)
    return [name, summary.adms, summary.wavelengths, summary.lower_bound, gap, *ending]
