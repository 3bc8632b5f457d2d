"""Gives names to a matrix that lacks them on one side, or on both."""

from ringgroom_adapters.inventory.cells import clean, filled_cells, fold, listed
from ringgroom_adapters.inventory.choices import Choices
from ringgroom_adapters.inventory.export import Export, FileError, Table
from ringgroom_adapters.inventory.formats.matrix_shapes import Shape
from ringgroom_adapters.inventory.quantities import is_quantity

_Lines = list[tuple[int, list[str]]]


def name_matrix(
    table: Table, shape: Shape, choices: Choices, export: Export
) -> tuple[list[str], _Lines, int, _Lines]:
    """The top, the rows, the column of names and the titles, as if it had all its names."""
    titles, lines = table.rows[: shape.position], table.rows[shape.position : shape.end]
    where, names = f"the matrix at line {lines[0][0]}", choices.node_names
    above = list(filter(None, map(clean, titles[-1][1]))) if titles else []
    if shape.corner is not None:
        given, lacking = filled_cells(lines, shape.corner), "across its top"
    elif len(above) == shape.size:
        given, lacking, titles = above, "down its side", titles[:-1]
    else:
        given, lacking = [], ""
    if given and (len(given) != shape.size or not choices.nodes.issuperset(map(fold, given))):
        raise FileError(
            f"has no header {lacking} for {where}; add the nodes' names there, or give --nodes "
            f"with all of {listed(given)}"
        )
    if not given and len(names) != shape.size:
        count = f", and --nodes gives {len(names)} (empty cells may need a 0)" if names else ""
        raise FileError(
            f"{where} has no names for its {shape.size} nodes{count}; give them in the order of "
            "its rows with --nodes, or add them across the top and down the side"
        )
    if any(len(cells) <= shape.first + n for n, (_, cells) in enumerate(lines)):
        raise FileError(f"{where} has rows that stop short; give each row a cell for each node")
    if rest := [line for line, cells in table.rows[shape.end :] if any(map(is_quantity, cells))]:
        raise FileError(f"line {rest[0]} has numbers outside {where}; remove them")
    order = "its names" if given else "--nodes"
    export.notes.append(f"took the matrix's rows and columns to be in the order of {order}")
    names = given or list(names)
    corner = max(shape.first + shape.size, *(len(cells) for _, cells in lines))
    lines = [
        (line, [*[""] * shape.first, *cells[shape.first :], *[""] * (corner - len(cells)), name])
        for (line, cells), name in zip(lines, names[shape.first_row :], strict=False)
    ]
    return [*[""] * shape.first, *names], lines, corner, titles + table.rows[shape.end :]
