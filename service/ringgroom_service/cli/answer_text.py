"""An answer as text for the terminal."""

import click

from ringgroom_adapters.plurals import counted
from ringgroom_adapters.reports import Report
from ringgroom_adapters.reports.changes import Changes
from ringgroom_adapters.reports.headline import headline
from ringgroom_adapters.reports.wording import as_ranges
from ringgroom_service.cli.tables import print_table
from ringgroom_service.cli.terminal import note

_MAX_WAVELENGTHS = 100
_MAX_STEPS = 500


def print_answer(report: Report) -> None:
    print_table((), headline(report).items())
    if report.wavelengths:
        _print_wavelengths(report)
    if report.changes:
        _print_changes(report.changes)


def print_warnings(report: Report) -> None:
    for warning in report.summary.warnings:
        note(f"Warning: {warning}")


def _print_wavelengths(report: Report) -> None:
    counts = ("Wavelength", "ADMs", "Circuits", "Busiest span")
    rows = (
        (
            use.number,
            len(use.adms),
            len({(leg.demand_id, leg.circuit) for leg in use.legs}),
            f"{max(use.span_loads)}/{use.capacity}",
            ", ".join(report.nodes[position] for position in use.adms),
        )
        for use in report.wavelengths[:_MAX_WAVELENGTHS]
    )
    click.echo()
    print_table((*counts, "ADMs at"), rows, right_aligned=counts)
    _say_what_is_left_out(len(report.wavelengths) - _MAX_WAVELENGTHS, "wavelength")


def _print_changes(changes: Changes) -> None:
    for heading, by_node in changes.adm_lists.items():
        if by_node:
            click.echo()
            rows = ((node, as_ranges(wavelengths)) for node, wavelengths in by_node.items())
            print_table((heading, "Wavelengths"), rows)
    click.echo()
    if not changes.steps:
        click.echo("There are no migration steps: nothing changes.")
        return
    steps = (
        (number, action, f"{demand_id}#{circuit}", *places)
        for number, action, demand_id, circuit, *places in changes.steps[:_MAX_STEPS]
    )
    print_table(("Step", "Action", "Circuit", "Ends", "From", "To"), steps, right_aligned=["Step"])
    _say_what_is_left_out(len(changes.steps) - _MAX_STEPS, "step")


def _say_what_is_left_out(count: int, noun: str) -> None:
    if count > 0:
        click.echo(f"... and {counted(count, f'more {noun}')}. --out plan.xlsx has them all.")
