"""Prints tables to standard output."""

import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from textwrap import wrap

import click
from rich.cells import cell_len
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from ringgroom_service.cli.terminal import printable

_UNWRAPPED = 100_000  # columns: in a file or a pipe, a row stays on one line
_GAP = "  "
_INDENT = " " * 8


def print_table(
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    *,
    right_aligned: Sequence[str] = (),
    beneath: Sequence[str] = (),
) -> None:
    """Cells are plain text, never markup. An empty header prints two columns without one.

    Where the terminal is too narrow, the columns named in `beneath` go on lines under their row.
    """
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else _UNWRAPPED
    cells = [[printable(str(cell)) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(header or ("", ""), *cells, strict=True)]
    if beneath and sum(widths) + len(_GAP) * (len(widths) - 1) > width:
        lines = _stacked(header, cells, widths, right_aligned, beneath, width)
    else:
        lines = _side_by_side(header, cells, right_aligned, width)
    click.echo("\n".join(line.rstrip() for line in lines))


def _side_by_side(
    header: Sequence[str], rows: list[list[str]], right_aligned: Sequence[str], width: int
) -> Iterator[str]:
    columns = [
        Column(name, justify="right" if name in right_aligned else "left", overflow="fold")
        for name in header or ("", "")
    ]
    table = Table(*columns, box=None, pad_edge=False, show_header=bool(header))
    for row in rows:
        table.add_row(*map(Text, row))
    console = Console(width=width)
    with console.capture() as capture:
        console.print(table)
    yield from capture.get().splitlines()


def _stacked(
    header: Sequence[str],
    rows: list[list[str]],
    widths: list[int],
    right_aligned: Sequence[str],
    beneath: Sequence[str],
    width: int,
) -> Iterator[str]:
    label_width = max(map(len, beneath)) + len(_GAP)
    for row in (header, *rows):
        columns = list(zip(header, row, widths, strict=True))
        line = _GAP.join(
            _padded(cell, room, name in right_aligned)
            for name, cell, room in columns
            if name not in beneath
        )
        yield from _wrapped(line, "", _INDENT, width)
        for name, cell, _ in columns:
            if name in beneath and row is not header:
                label = _INDENT + name.ljust(label_width)
                yield from _wrapped(cell, label, " " * len(label), width)


def _padded(cell: str, room: int, is_right_aligned: bool) -> str:
    padding = " " * (room - cell_len(cell))
    return padding + cell if is_right_aligned else cell + padding


def _wrapped(text: str, first: str, later: str, width: int) -> list[str]:
    room = max(width, 2 * len(later))
    return wrap(text, room, initial_indent=first, subsequent_indent=later, break_on_hyphens=False)
