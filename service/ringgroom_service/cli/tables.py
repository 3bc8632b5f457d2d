"""Prints tables to standard output."""

import shutil
import sys
from collections.abc import Iterable, Sequence

import click
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from ringgroom_service.cli.terminal import printable

_UNWRAPPED = 100_000  # columns: in a file or a pipe, a row stays on one line


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[object]], *, right_aligned: Sequence[str] = ()
) -> None:
    """Cells are plain text, never markup. An empty header prints two columns without one."""
    columns = [
        Column(name, justify="right" if name in right_aligned else "left", overflow="fold")
        for name in header or ("", "")
    ]
    table = Table(*columns, box=None, pad_edge=False, show_header=bool(header))
    for row in rows:
        table.add_row(*(Text(printable(str(cell))) for cell in row))
    console = Console(
        width=shutil.get_terminal_size().columns if sys.stdout.isatty() else _UNWRAPPED
    )
    with console.capture() as capture:
        console.print(table)
    click.echo("\n".join(line.rstrip() for line in capture.get().splitlines()))
