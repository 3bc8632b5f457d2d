"""The kinds of value that several flags take."""

from collections.abc import Iterable
from contextlib import suppress
from difflib import SequenceMatcher, get_close_matches
from pathlib import Path
from typing import Any

import click

INPUT_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)

MAX_WHOLE_NUMBER = 1_000_000


def whole_number(text: str) -> int:
    """Unlike `click.IntRange`, this keeps inequalities out of the help and the errors."""
    with suppress(ValueError):
        if 1 <= (number := int(text)) <= MAX_WHOLE_NUMBER:
            return number
    raise click.BadParameter(f"use a whole number from 1 to {MAX_WHOLE_NUMBER:,}")


def check_text(context: click.Context, parameter: click.Parameter, value: Any) -> Any:
    """Refuse bytes that the shell passed and that are not text."""
    try:
        "".join(value or "").encode()
    except UnicodeEncodeError:
        raise click.BadParameter("it is not valid UTF-8") from None
    return value


def text_option(*names: str, metavar: str, about: str, multiple: bool = False) -> Any:
    return click.option(*names, metavar=metavar, help=about, multiple=multiple, callback=check_text)


def fraction(text: str | float) -> float:
    """A fraction, or a percentage."""
    try:
        number = str(text).strip()
        return float(number.removesuffix("%")) / (100 if number.endswith("%") else 1)
    except ValueError:
        raise click.BadParameter("use a percentage or a fraction: 5% or 0.05") from None


def nearest(text: str, names: Iterable[str]) -> str | None:
    """The name that was probably meant, if one is near and no other is as near."""
    typed, folded = text[:100].casefold(), {name.casefold(): name for name in names}
    near = get_close_matches(typed, folded, 2)
    likeness = {SequenceMatcher(a=one, b=typed).ratio() for one in near}
    return folded[near[0]] if near and len(likeness) == len(near) else None


class Choice(click.Choice[str]):
    """In any letter case. A mistyped choice gets the nearest one."""

    def __init__(self, choices: Iterable[str]) -> None:
        super().__init__(choices, case_sensitive=False)

    def get_invalid_choice_message(self, value: Any, ctx: click.Context | None) -> str:
        message = super().get_invalid_choice_message(value, ctx)
        near = nearest(str(value), self.choices)
        return f"{message} Did you mean {near!r}?" if near else message
