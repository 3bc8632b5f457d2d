"""Text for the terminal, where nothing that a user wrote may act as a control code."""

import click


def printable(text: str) -> str:
    """The text with its control characters, line breaks included, spelled out as escapes."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def note(message: str) -> None:
    """Say one line on standard error, which leaves standard output to the answer."""
    click.echo(printable(message), err=True)
