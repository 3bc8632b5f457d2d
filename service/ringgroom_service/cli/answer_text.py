"""An answer as text for the terminal."""

from collections.abc import Sequence

import click

from ringgroom_adapters.plurals import counted
from ringgroom_adapters.reports import Report, tables
from ringgroom_adapters.reports.changes import Changes
from ringgroom_adapters.reports.headline import headline
from ringgroom_adapters.reports.rows import Table
from ringgroom_adapters.reports.windows import Step
from ringgroom_service.cli.tables import print_table
from ringgroom_service.cli.terminal import note

_MAX_WAVELENGTHS = 100
_MAX_STEPS = 500
_MAX_STEPS_OF_ALL_WINDOWS = 20  # more would bury the table of windows, so only the first is listed
_FIGURES = (
    "ADMs",
    "Circuits",
    "Busiest span",
    "Step",
    "Window",
    "Quantity",
    "New",
    "Freed",
    "Cost",
)
_SHORT_HEADINGS = {"Port moves": "Ports", "Installed": "New"}
_PORT_MOVE = "changes ADMs"


def print_answer(report: Report) -> None:
    print_table((), headline(report).items())
    changes = report.changes
    if changes and report.windows:
        _print_windows(tables.windows(report, changes))
    if report.layout.lit:
        _print_wavelengths(report)
    if report.has_plan and report.problem.lines:
        header, rows = tables.bill_of_materials(report)
        _print(Table(header, ((*row[:-1], f"{row[-1]:,}") for row in rows)))
    if changes:
        _print_adms(changes)
        _print_steps(report, changes.steps)


def print_warnings(report: Report) -> None:
    """On standard error, so that they are seen wherever the answer goes."""
    for warning in report.answer_warnings:
        note(f"Warning: {warning}")


def _print_windows(table: Table) -> None:
    """Trimmed to fit 80 columns. The workbook and the page have it whole."""
    header, rows = table.without("Port moves") if "Cost" in table.header else table
    header = [_SHORT_HEADINGS.get(heading, heading) for heading in header]
    _print(Table(header, rows), right_aligned=header)


def _print_wavelengths(report: Report) -> None:
    uses = list(report.layout.uses.values())
    header = ("Wavelength", "ADMs", "Circuits", "Busiest span", "ADMs at", "Line", "Reserved slots")
    rows = (
        (
            *(use.facts.label, len(use.adms), use.circuits),
            f"{max(use.span_loads)}/{use.facts.capacity}",
            ", ".join(report.nodes[position] for position in use.adms),
            *(use.facts.line_name, tables.reserved_slots(use.facts)),
        )
        for use in uses[:_MAX_WAVELENGTHS]
    )
    numbered = () if report.layout.wavelengths.names else ("Wavelength",)
    table = Table(header, rows).without_empty("Line", "Reserved slots")
    is_crowded = table.header[-1] != "ADMs at"
    _print(table, right_aligned=(*numbered, *_FIGURES), beneath=("ADMs at",) * is_crowded)
    _say_what_is_left_out(len(uses) - _MAX_WAVELENGTHS, "wavelength")


def _print_adms(changes: Changes) -> None:
    listed = changes.after.wavelengths.listed
    for heading, by_node in changes.adm_lists.items():
        if by_node:
            rows = ((node, listed(numbers)) for node, numbers in by_node.items())
            _print(Table((heading, "Wavelengths"), rows))


def _print_steps(report: Report, steps: list[Step]) -> None:
    if not steps:
        click.echo("\nThere are no migration steps: no circuit changes.")
        return
    shown = steps[:_MAX_STEPS]
    if len(steps) > _MAX_STEPS_OF_ALL_WINDOWS:
        shown = [step for step in shown if step.window == steps[0].window]
    rows = (
        (
            *(step.window, step.number, step.action, f"{step.demand_id}#{step.circuit}", step.ends),
            *(str(step.before), str(step.after), _PORT_MOVE if step.changes_adms else ""),
        )
        for step in shown
    )
    table = Table(("Window", "Step", "Action", "Circuit", "Ends", "From", "To", "Note"), rows)
    table = table.without_empty("Note")
    _print(table if report.windows else table.without("Window"), beneath=("From", "To"))
    _say_what_is_left_out(len(steps) - len(shown), "step")


def _print(
    table: Table, right_aligned: Sequence[str] = _FIGURES, beneath: Sequence[str] = ()
) -> None:
    click.echo()
    rows = (["" if cell is None else cell for cell in row] for row in table.rows)
    print_table(table.header, rows, right_aligned=right_aligned, beneath=beneath)


def _say_what_is_left_out(count: int, noun: str) -> None:
    if count > 0:
        click.echo(f"... and {counted(count, f'more {noun}')}. --out FILE.xlsx has them all.")
