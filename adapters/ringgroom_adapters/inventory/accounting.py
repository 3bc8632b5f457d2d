"""Accounts for every row: imported, filtered or unusable."""

from collections import Counter
from collections.abc import Iterator, Sequence

from ringgroom.v1 import inventory_pb2
from ringgroom_adapters.inventory.export import Export, Row
from ringgroom_adapters.plurals import counted
from ringgroom_solver import Fault, InvalidInputError
from ringgroom_solver.model import MAX_FAULTS


def refuse_unusable(rows: Sequence[Row], skip_unusable: bool) -> None:
    """Unusable rows fail the import, unless they may be skipped and something else is left."""
    unusable = [row for row in rows if row.unusable]
    if not unusable:
        return
    usable = sum(row.live for row in rows)
    if skip_unusable and usable:
        return
    shown = unusable[: MAX_FAULTS - 1]
    summary = f"{counted(len(unusable), 'row')} of {len(rows):,} cannot be used"
    if len(shown) < len(unusable):
        summary += f" (the first {len(shown)} are listed)"
    if usable:
        summary += f"; correct them, or import the other {usable:,} with --skip-unusable"
    else:
        summary += ", and no other is left to import"
    faults = [Fault(row.export.request_field, f"{row.where}: {row.unusable}") for row in shown]
    raise InvalidInputError([*faults, Fault("files", summary)])


def write_report(exports: Sequence[Export], notes: list[str]) -> inventory_pb2.ImportReport:
    report = inventory_pb2.ImportReport()
    room = MAX_FAULTS
    for export in exports:
        filtered = Counter(row.filtered for row in export.rows if row.filtered)
        unusable = [row for row in export.rows if row.unusable]
        given = len(export.problem.demands) if export.problem else 0
        file = report.files.add(
            name=export.name,
            format=export.format,
            imported_rows=given + sum(row.live for row in export.rows),
            filtered_rows=filtered.total(),
            unusable_rows=len(unusable),
        )
        for row in unusable[:room]:
            file.unusable.add(line=row.line, reason=row.unusable)
        room -= len(file.unusable)
        report.notes.extend(f"{export.name}: {note}" for note in _file_notes(export, filtered))
    report.notes.extend(notes)
    return report


def _file_notes(export: Export, filtered: Counter[str]) -> Iterator[str]:
    yield from export.notes
    for reason, rows in filtered.items():
        yield f"filtered {counted(rows, 'row')}: {reason}"
