"""The kinds of value that several flags take."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import click

INPUT_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)

_MOST = 1_000_000


def whole_number(text: str) -> int:
    """Unlike `click.IntRange`, this keeps inequalities out of the help and the errors."""
    with suppress(ValueError):
        if 1 <= (number := int(text)) <= _MOST:
            return number
    raise click.BadParameter(f"use a whole number from 1 to {_MOST:,}")


def _text(context: click.Context, parameter: click.Parameter, value: Any) -> Any:
    """Refuse bytes that the shell passed and that are not text."""
    try:
        "".join(value or "").encode()
    except UnicodeEncodeError:
        raise click.BadParameter("it is not valid UTF-8") from None
    return value


def text_option(*names: str, metavar: str, about: str, multiple: bool = False) -> Any:
    return click.option(*names, metavar=metavar, help=about, multiple=multiple, callback=_text)
