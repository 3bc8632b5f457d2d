"""The flags that say where an answer goes, and the sending of it."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.channels import GRID_NAMES, Grid
from ringgroom_adapters.protobuf import to_json
from ringgroom_adapters.reports import Report
from ringgroom_service.cli.annex import Annex
from ringgroom_service.cli.answer_file import with_every_name
from ringgroom_service.cli.answer_text import print_answer, print_warnings
from ringgroom_service.cli.exits import Exit
from ringgroom_service.cli.flag_names import faults_named_by_flag
from ringgroom_service.cli.output_files import check_outputs, write_outputs
from ringgroom_service.cli.value_types import Choice, check_text


@dataclass(frozen=True)
class Output:
    paths: tuple[Path, ...]
    as_json: bool
    grid: Grid
    baseline_file: Path | None
    annex: Annex

    def send(
        self, report: Report, answer: Callable[[], pb.SolveResponse], failure: Exception | None
    ) -> None:
        """Write and print the answer, and end the command. `failure` is a server's, after it."""
        report = self.annex.added_to_report(report)

        @functools.cache
        def in_json() -> str:
            return to_json(with_every_name(self.annex.added_to_answer(answer()), report.baseline))

        try:  # files first, so that a reader who closes the pipe does not cost them
            write_outputs(self.paths, report, in_json, self.baseline_file)
        finally:
            if self.as_json:
                click.echo(in_json())
            else:
                print_answer(report)
            print_warnings(report)
        if failure:
            raise failure
        if not report.has_plan:
            raise click.exceptions.Exit(Exit.NO_PLAN)


def output_flags(function: Callable[..., None]) -> Callable[..., None]:
    """Add the flags to a command, under `baseline_flags`, and pass it `output: Output`."""

    @click.option(
        "--out",
        "outputs",
        multiple=True,
        type=click.Path(path_type=Path, readable=False),
        metavar="FILE",
        help="Write the answer (.json), a work order (.csv, .xlsx) or a page (.html). Repeatable.",
    )
    @click.option(
        "--carry",
        "carried_columns",
        metavar="NAME",
        multiple=True,
        callback=check_text,
        help="Copy this column of the export, such as the customer, to work orders. Repeatable.",
    )
    @click.option(
        "--grid",
        "grid_name",
        type=Choice(GRID_NAMES),
        help="The ITU grid of the channels in --out files: a DWDM spacing in GHz, or CWDM.  "
        f"[default: {Grid.name}]",
    )
    @click.option(
        "--first-channel",
        type=float,
        metavar="CHANNEL",
        help="The channel of wavelength 1.  [default: 17, at 191.7 THz; 1471 on CWDM]",
    )
    @click.option("--json", "as_json", is_flag=True, help="Print only the answer, in JSON.")
    @functools.wraps(function)
    def with_output(
        *,
        problem: pb.Problem,
        baseline_file: Path | None,
        annex: Annex,
        outputs: tuple[Path, ...],
        grid_name: str | None,
        first_channel: float | None,
        as_json: bool,
        **flags: Any,
    ) -> None:
        grid = _settle_grid(problem.ring, grid_name, first_channel)
        check_outputs(outputs, [*_input_files(), *annex.exports])
        output = Output(outputs, as_json, grid, baseline_file, annex)
        function(problem=problem, output=output, **flags)

    return with_output


def _settle_grid(ring: pb.Ring, name: str | None, first_channel: float | None) -> Grid:
    """The ring's grid, with the flags laid over it. The ring then names it, if anything does."""
    own_name = ring.grid.name.lower() or Grid.name
    if first_channel is None and (name or own_name).isalpha() == own_name.isalpha():
        first_channel = ring.grid.first_channel or None  # CWDM numbers its channels otherwise
    with faults_named_by_flag("options."):
        grid = Grid(name or own_name, first_channel)
    if name or first_channel:
        ring.grid.CopyFrom(pb.Grid(name=grid.name, first_channel=first_channel or 0))
    return grid


def _input_files() -> list[Path]:
    """Every file that was named to be read. The plan in --from may be replaced by its heir."""
    flags = click.get_current_context().params
    given = (flags[name] for name in flags.keys() - {"outputs", "saved_file"})
    values = (one for value in given for one in (value if isinstance(value, tuple) else [value]))
    return [value for value in values if isinstance(value, Path)]
