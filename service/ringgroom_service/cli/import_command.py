"""`ringgroom import`."""

import click

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import to_json
from ringgroom_service.cli.help_sections import SectionedCommand
from ringgroom_service.cli.problem_input import draft_input
from ringgroom_service.cli.terminal import note


@click.command("import", cls=SectionedCommand)
@draft_input
def command(problem: pb.Problem) -> None:
    """Turn inventory exports into a problem, and print it in JSON.

    FILE is a circuit table or traffic matrix (CSV, TSV, XLSX, XLS), a NetBox, SNDlib or GNPy
    export, a GML or GraphML network, or a problem in JSON. Its content tells which. An account of
    every row goes to standard error.
    """
    if not problem.ring.architecture:
        note("The problem has no architecture yet: give --architecture here or when solving it.")
    click.echo(to_json(problem))
