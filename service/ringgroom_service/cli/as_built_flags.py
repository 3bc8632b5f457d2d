"""The flags that say how the places of circuits in service are read."""

from collections.abc import Iterator
from pathlib import Path

import click

from ringgroom_adapters.inventory import MAX_BYTES
from ringgroom_adapters.inventory.as_built.directions import SIDES
from ringgroom_adapters.inventory.as_built.frame_parts import NUMBERINGS
from ringgroom_adapters.inventory.as_built.rename_table import read_renames
from ringgroom_adapters.inventory.cells import clean, fold
from ringgroom_adapters.inventory.export import FileError
from ringgroom_service.cli.value_types import Choice
from ringgroom_solver.model import quote


def _renames(
    context: click.Context, parameter: click.Parameter, values: tuple[str, ...]
) -> dict[str, str]:
    renamed: dict[str, tuple[str, str]] = {}
    for old, new in (pair for value in values for pair in _pairs(value)):
        if renamed.setdefault(fold(old), (old, new))[1] != new:
            raise click.BadParameter(f"{quote(old)} is given two new names; keep one")
    return dict(renamed.values())


def _pairs(value: str) -> Iterator[tuple[str, str]]:
    old, _, new = map(clean, value.partition("="))
    if old and new:
        yield old, new
        return
    try:
        with Path(value).open("rb") as file:
            yield from read_renames(file.read(MAX_BYTES + 1))
    except OSError:
        raise click.BadParameter(f"{quote(value)} is neither OLD=NEW nor a file") from None
    except FileError as error:
        raise click.BadParameter(f"{click.format_filename(value)}: {error}") from None


# As in `import_flags`, each value is named as the field of ImportOptions that it fills.
AS_BUILT_FLAGS = (
    click.option(
        "--clockwise",
        type=Choice(SIDES),
        help="Which side follows the order of --nodes, where directions are East and West.",
    ),
    click.option(
        "--tributary-numbering",
        type=Choice(NUMBERINGS),
        help="Where a tributary is one number from 1 to 63: whether number 2 is K-L-M 2-1-1 "
        "(interleaved) or 1-1-2 (sequential).",
    ),
    click.option(
        "--rename",
        "renamed_nodes",
        metavar="OLD=NEW|FILE",
        multiple=True,
        callback=_renames,
        help="A site's old and new name, or a table of them. Repeatable.",
    ),
)
