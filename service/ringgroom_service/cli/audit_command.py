"""`ringgroom audit`."""

from collections.abc import Sequence
from typing import Any

import click

from ringgroom.v1 import inventory_pb2
from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory.as_built.fill import fills
from ringgroom_adapters.plurals import counted
from ringgroom_adapters.protobuf import read_request
from ringgroom_service.cli.exits import Exit
from ringgroom_service.cli.findings import require_baseline, where
from ringgroom_service.cli.first_run import easing_a_first_run
from ringgroom_service.cli.flag_names import faults_named_by_flag, worded
from ringgroom_service.cli.help_sections import SectionedCommand
from ringgroom_service.cli.limit_flags import limit_flags
from ringgroom_service.cli.local import solve_here
from ringgroom_service.cli.problem_input import audited_input
from ringgroom_service.cli.tables import print_table
from ringgroom_service.cli.terminal import printable
from ringgroom_service.cli.watching import Watch, catching_ctrl_c
from ringgroom_solver import Baseline, Result


@click.command("audit", cls=SectionedCommand)
@audited_input
@limit_flags
def command(response: pb.ImportInventoryResponse, options: pb.Options) -> None:
    """List what is untidy in the records of a ring, how full it is, and what could be freed.

    FILE is a circuit list that says where each circuit is. The exit code is 1 if there is a
    finding.
    """
    names = ", ".join(file.name for file in response.report.files)
    require_baseline(names, response)
    findings = response.report.findings
    _print_findings(findings)

    problem, baseline = response.problem, response.baseline
    unplaced = sum(demand.count or 1 for demand in problem.demands) - len(baseline.plan.assignments)
    if not unplaced:
        baseline.max_new_adms = 0
    problem.objective = pb.OBJECTIVE_ADMS
    with faults_named_by_flag(baseline_file=names):
        request = read_request(pb.SolveRequest(problem=problem, options=options, baseline=baseline))
    assert request.baseline is not None
    _print_fill(request.baseline, unplaced)
    with (
        easing_a_first_run(),
        catching_ctrl_c() as interrupted,
        Watch("Looking for ADMs to free") as watch,
    ):
        result = solve_here(request, watch, interrupted)
    click.echo(f"\n{_what_could_be_freed(request.baseline, result, unplaced)}")
    if findings:
        raise click.exceptions.Exit(Exit.NO_PLAN)


def _print_findings(findings: Sequence[inventory_pb2.Finding]) -> None:
    click.echo(counted(len(findings), "finding") if findings else "No findings")
    for one in findings:
        click.echo(printable(f"  {where(one)}: {one.message}"))


def _print_fill(baseline: Baseline, unplaced: int) -> None:
    rows = fills(baseline)
    if not rows:
        return
    fill = sum(row.held for row in rows) / sum(row.offered for row in rows)
    click.echo(
        f"\n{counted(len(baseline.installed_adms), 'ADM')} on {counted(len(rows), 'wavelength')}. "
        f"Circuits fill {fill:.0%} of their working slots"
        + (f"; these figures leave out {unplaced:,} with no sure place." if unplaced else ".")
    )
    cells: list[Sequence[Any]] = [
        (
            row.name or row.wavelength,
            *(row.adms, row.circuits, f"{row.held / row.offered:.0%}"),
            ", ".join(row.lightly_used),
        )
        for row in rows
    ]
    numbers = ("ADMs", "Circuits", "Fill")
    print_table(("Wavelength", *numbers, "ADMs with one circuit"), cells, right_aligned=numbers)


def _what_could_be_freed(baseline: Baseline, result: Result, unplaced: int) -> str:
    summary, installed = result.summary, len(baseline.installed_adms)
    if result.migration is None:
        return f"No other plan was found: {printable(worded(summary.no_plan_reason))}"
    freed, most = installed - summary.adms, installed - summary.lower_bound
    new = len(result.migration.adms_to_install)
    terms = f"With {counted(unplaced, 'circuit')} placed afresh" if unplaced else "With no new ADM"
    if freed <= 0:
        limit = "none can be" if most <= 0 else f"at most {most:,} can be"
        return f"{terms}, no ADM was found that could be freed, and {limit}."
    limit = "That is the most possible" if most == freed else f"No plan frees more than {most:,}"
    left = counted(summary.adms, "ADM") + (f" ({new:,} of them new)" if new else "")
    return (
        f"{terms}, {freed:,} of the {installed:,} ADMs could be freed: "
        f"{counted(summary.moves, 'move')} would leave {left} on "
        f"{counted(summary.wavelengths, 'wavelength')}.\n"
        f"{limit}. `ringgroom consolidate` plans the work in windows."
    )
