"""What is untidy in the records of a ring, row by row."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ringgroom.v1.inventory_pb2 import Finding
from ringgroom_adapters.inventory.as_built import work_orders
from ringgroom_adapters.inventory.as_built.records import SLOT_ROLES, Record, place_cells
from ringgroom_adapters.inventory.export import Export, Row
from ringgroom_solver.model import quote

# Rows that are filtered for these reasons hold no slots of their own.
_HOLDING_NOTHING = (
    "decommissioned",
    "the header",
    "a total",
    "a repeat",
    "a span",
    "a heading",
    "a tunnel",
    "the protect path",
    "the way back",
    "struck out",
)


def setting_finding(export: Export, message: str) -> Finding:
    return Finding(file=export.name, message=message, doubtful=True)


def findings_of(exports: Sequence[Export], records: Sequence[Record]) -> list[Finding]:
    """In the order of the files and their lines."""
    by_export: dict[Export, list[Finding]] = defaultdict(list)
    for record in records:
        for messages, doubtful in ((record.doubts, True), (record.remarks, False)):
            by_export[record.row.export] += (
                _finding(record.row, record.line, message, doubtful) for message in messages
            )
    return [
        finding
        for export in exports
        for finding in sorted([*by_export[export], *_left_out(export)], key=lambda one: one.line)
    ]


def _left_out(export: Export) -> Iterator[Finding]:
    """A row that is not imported may still be someone's service."""
    is_order = work_orders.is_work_order(export)
    for row in export.rows:
        if row.unusable:
            message = f"is left out, so any slots that it holds count as free: {row.unusable}"
        elif is_order or not row.filtered or row.filtered.startswith(_HOLDING_NOTHING):
            continue
        elif place_cells(row).keys() & SLOT_ROLES:
            message = f"has a place and is filtered, so its slots count as free: {row.filtered}"
        else:
            continue
        yield _finding(row, row.line, message, doubtful=False)


def _finding(row: Row, line: int, message: str, doubtful: bool) -> Finding:
    return Finding(
        file=row.export.name,
        line=line,
        demand_id=row.id,
        message=f"{quote(row.id) if row.id else 'the row'} {message}",
        doubtful=doubtful,
    )
