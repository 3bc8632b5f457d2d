"""Reads the tables of a text file or a sheet, each with the format that fits it."""

import re

from ringgroom.v1 import inventory_pb2
from ringgroom_adapters.inventory.as_built.columns import keep_places, place_columns
from ringgroom_adapters.inventory.blocks import find_blocks
from ringgroom_adapters.inventory.cells import clean, fold, listed
from ringgroom_adapters.inventory.choices import Choices
from ringgroom_adapters.inventory.columns import known_headers
from ringgroom_adapters.inventory.export import Export, FileError, Table
from ringgroom_adapters.inventory.formats import circuit_table, matrix, nautobot, netbox_csv
from ringgroom_adapters.inventory.formats.matrix_shapes import find_shape
from ringgroom_adapters.inventory.headers import find_header
from ringgroom_adapters.inventory.heading_rates import name_rates, title_rate
from ringgroom_adapters.inventory.limits import HEADER_ROWS
from ringgroom_adapters.inventory.marks import apply_marks
from ringgroom_adapters.inventory.quantities import is_quantity
from ringgroom_adapters.rates.names import find_rate

_NOT_TRAFFIC = re.compile(r"\b(?:distances?|km|miles|costs?|prices?|latency|delay|lengths?|hops)\b")
_TRAFFIC = re.compile(r"traffic|demand|circuit|b(?:it)?/s|bps")


def read_tables(
    table: Table, choices: Choices, options: inventory_pb2.ImportOptions
) -> list[Export]:
    """Empty if it holds no table of circuits or traffic."""
    blocks = [table] if choices.for_links else find_blocks(table, choices)
    if len(blocks) > 1:
        return _read_blocks(blocks, choices, options)
    export = _read_block(table, choices, options)
    return [export] if export else []


def no_header_error(table: Table, choices: Choices) -> FileError:
    first_rows = [list(filter(None, map(clean, cells))) for _, cells in table.rows[:HEADER_ROWS]]
    if not any(first_rows):
        return FileError("is empty; export it again")
    likeliest = max(first_rows, key=lambda cells: (known_headers(cells), len(cells)))
    if len(likeliest) < 2:
        remedy = "Its lines do not split into columns; put commas or tabs between the cells"
    elif any(is_quantity(c) or find_rate(c) or fold(c) in choices.nodes for c in likeliest[:2]):
        remedy = (
            f"It has rows such as {listed(likeliest, 20)}; add a header row such as "
            "source,target,rate,count, or name a matrix's nodes across its top and down its side"
        )
    else:
        remedy = (
            f"The likeliest header is {listed(likeliest, 20)}; name the ends with "
            "--column source=NAME --column target=NAME, or add a header row"
        )
    return FileError(
        "has no header that names both ends of a circuit, and is in no other known format. "
        + remedy
    )


def _read_block(
    table: Table, choices: Choices, options: inventory_pb2.ImportOptions
) -> Export | None:
    export = (
        nautobot.read_table(table, choices)
        or netbox_csv.read_terminations(table)
        or _read_circuits(table, choices)
        or matrix.read_matrix(table, choices)
    )
    if export:
        apply_marks(export, table, options)
    return export


def _read_circuits(table: Table, choices: Choices) -> Export | None:
    header = find_header(table, choices)
    if not (header and circuit_table.holds_circuits(table, header)):
        return None
    # The nodes of a matrix may be named like the ends of a circuit: Site A, Site B.
    if shape := find_shape(table, header.position, choices, named_only=True):
        return matrix.read_shape(table, shape, choices)
    header = header._replace(places=place_columns(table, header, choices.columns))
    if netbox_csv.is_circuits(header):
        export = netbox_csv.read_circuits(table, header, choices)
    else:
        export = circuit_table.read_circuit_table(table, header, choices)
    return keep_places(export, header, choices.columns)


def _read_blocks(
    blocks: list[Table], choices: Choices, options: inventory_pb2.ImportOptions
) -> list[Export]:
    """Tables add up only if each has its own rate. Others may be one year's and the next's."""
    places = {number: _place(block, blocks) for number, block in enumerate(blocks, 1)}
    if beyond := [number for number in options.blocks if number not in places]:
        raise FileError(f"has no block {beyond[0]}; give a --block from 1 to {len(blocks)}")
    exports: dict[int, Export] = {}
    for number in sorted(set(options.blocks)) or places:
        try:
            export = _read_block(blocks[number - 1], choices, options)
        except FileError as error:
            remedy = f" (in block {number} of {len(blocks)}; --block names those to read)"
            raise FileError(f"{error}{remedy}") from None
        if export and (options.blocks or not _is_other_data(export)):
            exports[number], export.block = export, number
    rates = [title_rate(export) for export in exports.values()]
    if len(exports) > 1 and not options.blocks and len(set(rates) - {None}) < len(rates):
        found = ", ".join(f"block {number} at {places[number]}" for number in exports)
        raise FileError(
            f"holds {len(exports)} tables: {found}. Name each to read with --block N, or head "
            "each with the rate of its circuits"
        )
    read = list(exports.values())
    name_rates(read, rates, "its heading")
    if read and (others := [f"{n} at {place}" for n, place in places.items() if n not in exports]):
        read[0].notes.append(f"did not read block {', block '.join(others)}")
    return read


def _place(block: Table, blocks: list[Table]) -> str:
    line, cells = block.rows[0]
    place = f"{'row' if block.sheet else 'line'} {line}"
    if all(other is block or other.rows[0][0] != line for other in blocks):
        return place
    return f"{place}, cell {next(at for at, cell in enumerate(cells, 1) if cell)}"


def _is_other_data(export: Export) -> bool:
    title = fold(" ".join(export.titles))
    is_plain = export.format == matrix.FORMAT and not title_rate(export)
    return is_plain and bool(_NOT_TRAFFIC.search(title)) and not _TRAFFIC.search(title)
