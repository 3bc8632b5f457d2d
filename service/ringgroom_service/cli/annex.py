"""What a command's input files add to its answer: warnings, and columns for the work orders."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory.cells import listed
from ringgroom_adapters.reports import Report
from ringgroom_service.cli.findings import finding_warnings, gives_places
from ringgroom_service.cli.inputs import Inputs
from ringgroom_solver import Fault, InvalidInputError


@dataclass(frozen=True)
class Annex:
    """`carried` has each demand's cells by heading. `exports` are files that no output replaces."""

    warnings: Sequence[str]
    carried: Mapping[str, Mapping[str, str]]
    exports: Sequence[Path]

    @classmethod
    def of(cls, inputs: Inputs) -> Self:
        exports = [inputs.saved.path] if inputs.saved and inputs.saved.is_export else []
        return cls(list(_warnings(inputs)), _carried(inputs), exports)

    def added_to_report(self, report: Report) -> Report:
        summary = report.result.summary
        summary = replace(summary, warnings=(*self.warnings, *summary.warnings))
        return replace(report, result=replace(report.result, summary=summary), carried=self.carried)

    def added_to_answer(self, answer: pb.SolveResponse) -> pb.SolveResponse:
        if self.warnings:
            answer.summary.warnings[:0] = self.warnings
        return answer


def _warnings(inputs: Inputs) -> Iterator[str]:
    if inputs.table:
        yield from finding_warnings(inputs.table.report.findings, inputs.files.problem)
    if inputs.saved:
        return
    if gives_places(inputs.files):
        yield (
            "The input says where its circuits are, but this plan is for a new ring and may move "
            "any of them. Give the same file with --from to plan from what is built."
        )
    elif pinned := [demand.id for demand in inputs.files.problem.demands if demand.pinned]:
        yield f"Pins hold nothing in place without --from, the plan in service: {listed(pinned)}."


def _carried(inputs: Inputs) -> dict[str, dict[str, str]]:
    """FILE has the last word, and the plan in service knows the circuits that come down."""
    names = inputs.request.options.carried_columns
    columns = [*(inputs.table.carried if inputs.table else ()), *inputs.files.carried]
    headings = {column.name: column.heading for column in columns}
    if absent := [name for name in names if name not in headings]:
        message = f"no file has the column {listed(absent)}; give its heading as the file has it"
        raise InvalidInputError([Fault("--carry", message)])
    blank = {headings[name]: "" for name in names}
    cells = {demand.id: dict(blank) for demand in inputs.files.problem.demands if names}
    for column in columns:
        for demand_id, text in column.cells.items():
            cells.setdefault(demand_id, dict(blank))[headings[column.name]] = text
    return cells
