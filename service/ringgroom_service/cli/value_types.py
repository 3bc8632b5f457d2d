"""The kinds of value that several flags take."""

from contextlib import suppress
from pathlib import Path

import click

INPUT_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)

_MOST = 1_000_000


def whole_number(text: str) -> int:
    """Unlike `click.IntRange`, this keeps inequalities out of the help and the errors."""
    with suppress(ValueError):
        if 1 <= (number := int(text)) <= _MOST:
            return number
    raise click.BadParameter(f"use a whole number from 1 to {_MOST:,}")
