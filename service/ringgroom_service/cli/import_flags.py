"""The flags that say how exports are read, and the account of how they were."""

from typing import Any

import click

from ringgroom.v1 import inventory_pb2
from ringgroom_adapters.rates.names import find_rate
from ringgroom_service.cli.terminal import note
from ringgroom_service.cli.value_types import text_option, whole_number
from ringgroom_solver import Fault, InvalidInputError

# Where a flag is not spelled as its field of ImportOptions.
FLAG_OF_OPTION = {
    "columns": "--column",
    "statuses": "--status",
    "types": "--type",
    "sheets": "--sheet",
    "blocks": "--block",
    "renamed_nodes": "--rename",
}

# Each flag's value is named as the field of ImportOptions that it fills.
IMPORT_FLAGS = (
    text_option(
        "--column",
        "columns",
        metavar="ROLE=NAME",
        multiple=True,
        about="The column that holds id, source, target, rate, slots, count, unit, status, type, "
        "route, pinned, scatter, wavelength, direction or timeslot, or that counts a rate, as in "
        "DS3=Voice. Repeatable.",
    ),
    text_option(
        "--ignore-column",
        "ignored_columns",
        metavar="NAME",
        multiple=True,
        about="A column that holds no traffic. Repeatable.",
    ),
    text_option(
        "--status",
        "statuses",
        metavar="STATUS",
        multiple=True,
        about="Import only rows of this status. Repeatable.  [default: all but decommissioned]",
    ),
    text_option(
        "--type",
        "types",
        metavar="TYPE",
        multiple=True,
        about="Import only rows of this type. Repeatable.",
    ),
    text_option(
        "--unit", metavar="UNIT", about="What bare numbers count: Mbit/s, STS-1, circuits, ..."
    ),
    text_option("--default-rate", metavar="RATE", about="The rate of rows that have none."),
    text_option("--encoding", metavar="NAME", about="Of text that is not UTF-8, such as cp1251."),
    text_option(
        "--sheet", "sheets", metavar="NAME", multiple=True, about="A sheet to read. Repeatable."
    ),
    click.option(
        "--block",
        "blocks",
        type=whole_number,
        metavar="N",
        multiple=True,
        help="A table to read, of several in one file or sheet. Repeatable.",
    ),
    click.option("--skip-hidden", is_flag=True, help="Leave out hidden rows, columns and sheets."),
    click.option("--skip-struck-out", is_flag=True, help="Leave out what is struck out."),
    click.option(
        "--merge-directions", is_flag=True, help="A row and its way back are one duplex circuit."
    ),
    click.option(
        "--skip-unusable", is_flag=True, help="Import the rest if some rows are faulty or missing."
    ),
)


def take_import_options(values: dict[str, Any]) -> inventory_pb2.ImportOptions:
    """Remove from a command's `values` those that are fields of ImportOptions."""
    fields = inventory_pb2.ImportOptions.DESCRIPTOR.fields_by_name
    given = {field: values.pop(field) for field in fields if field in values}
    choices = [choice.partition("=") for choice in given["columns"]]
    if not all(equals for _, equals, _ in choices):
        raise InvalidInputError([Fault("--column", "write ROLE=NAME, as in source=Origin")])
    counted = {name: role for role, _, name in choices if find_rate(role)}
    given["columns"] = {
        role.strip().lower(): name for role, _, name in choices if not find_rate(role)
    }
    return inventory_pb2.ImportOptions(**given, counted_columns=counted)


def tell_report(report: inventory_pb2.ImportReport) -> None:
    for file in report.files:
        rows = file.imported_rows + file.filtered_rows + file.unusable_rows
        if rows and file.format != "Problem":
            note(
                f"{file.name} ({file.format}): {file.imported_rows:,} imported, "
                f"{file.filtered_rows:,} filtered, {file.unusable_rows:,} unusable"
            )
        for row in file.unusable:
            note(f"Skipped {file.name}:{row.line}: {row.reason}")
    for text in report.notes:
        note(text)
