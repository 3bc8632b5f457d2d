"""Hands on the columns that a planner wants to see in work orders, such as the customer."""

from collections.abc import Sequence

from ringgroom.v1 import inventory_pb2
from ringgroom_adapters.inventory.as_built.columns import column_named
from ringgroom_adapters.inventory.cells import clean
from ringgroom_adapters.inventory.export import Export


def carried_columns(
    exports: Sequence[Export], names: Sequence[str]
) -> list[inventory_pb2.CarriedColumn]:
    """One for each of `names` that some export has, under that export's spelling of it."""
    columns: dict[str, inventory_pb2.CarriedColumn] = {}
    for name in dict.fromkeys(names):
        for export in exports:
            if (at := column_named(export.headings, name)) is None:
                continue
            found = inventory_pb2.CarriedColumn(name=name, heading=export.headings[at])
            texts = (
                (row.id, clean("".join(row.cells[at : at + 1]))) for row in export.rows if row.live
            )
            columns.setdefault(name, found).cells.update({id_: text for id_, text in texts if text})
    return list(columns.values())
