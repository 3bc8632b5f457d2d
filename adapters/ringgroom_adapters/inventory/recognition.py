"""Tells a file's format from its content, and hands it to that format's reader."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ringgroom.v1 import inventory_pb2
from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory.as_built.columns import keep_cells, place_columns
from ringgroom_adapters.inventory.as_built.work_orders import read_work_order
from ringgroom_adapters.inventory.cells import clean, listed
from ringgroom_adapters.inventory.columns import find_header, known_headers
from ringgroom_adapters.inventory.decoding import decode
from ringgroom_adapters.inventory.delimited import split_table
from ringgroom_adapters.inventory.documents import parse_json_values, parse_xml
from ringgroom_adapters.inventory.export import Export, FileError, Table
from ringgroom_adapters.inventory.formats import (
    circuit_table,
    gnpy,
    graphs,
    matrix,
    netbox_csv,
    netbox_json,
    sndlib,
)
from ringgroom_adapters.inventory.limits import HEADER_ROWS, MAX_LINES, check_limit
from ringgroom_adapters.inventory.workbook import is_workbook, read_sheets
from ringgroom_adapters.protobuf import parse_json
from ringgroom_solver import InvalidInputError

_JSON_START = re.compile(r"\s*+(//|/\*|\{|\[\s*+([\[\]{]|$))")
_XML_START = re.compile(r"\s*+<[?!a-zA-Z]")
_PROBLEM_FIELDS = {"ring", "demands", "granularity"}
_ANSWER_FIELDS = set(pb.SolveResponse.DESCRIPTOR.fields_by_name)


@dataclass(frozen=True)
class Reader:
    options: inventory_pb2.ImportOptions
    nodes: Sequence[str]  # those known already, which help to tell a code page
    for_links: bool = False

    def read(self, content: bytes) -> list[Export]:
        """What a file holds, or `FileError`."""
        if is_workbook(content):
            return self._read_workbook(content)
        text, notes = decode(content, self.options.encoding, self.nodes)
        export = self._read_text(_unwrapped(text))
        export.notes[:0] = notes
        return [export]

    def _read_text(self, text: str) -> Export:
        if not text or text.isspace():
            raise FileError("is empty; export it again")
        if _JSON_START.match(text):
            return _read_json(text)
        if _XML_START.match(text):
            return _read_xml(text)
        check_limit(max(text.count("\n"), text.count("\r")), MAX_LINES, "lines")
        if sndlib.is_native(text):
            return sndlib.read_native(text)
        if graphs.is_gml(text):
            return graphs.read_gml(text)
        table = split_table(text)
        export = read_work_order([table], self.options) or self._read_table(table)
        return export or self._read_headless(table)

    def _read_workbook(self, content: bytes) -> list[Export]:
        wanted = [] if self.for_links else self.options.sheets
        tables, names = read_sheets(content, wanted)
        if export := gnpy.read_workbook(tables) or read_work_order(tables, self.options):
            return [export]
        exports = []
        for table in tables:
            if export := self._read_table(table):
                export.sheet, export.place = table.sheet, "row"
                exports.append(export)
        sheets = [export.sheet for export in exports]
        if len(exports) > 1 and not wanted:
            remedy = "keep only the links" if self.for_links else "name each to read with --sheet"
            raise FileError(f"has tables in the sheets {listed(sheets)}; {remedy}")
        if not exports:
            return [self._read_headless(max(tables, key=lambda table: len(table.rows)))]
        if others := [name for name in names if name not in sheets]:
            exports[0].notes.append(f"did not read the other sheets: {listed(others)}")
        return exports

    def _read_table(self, table: Table) -> Export | None:
        if export := netbox_csv.read_terminations(table):
            return export
        chosen = {} if self.for_links else self.options.columns
        header = find_header(table, chosen)
        if header and circuit_table.holds_circuits(table, header):
            # The nodes of a matrix may be named like the ends of a circuit: Site A, Site B.
            if export := matrix.read_matrix_at(table, header.position):
                return export
            header = header._replace(places=place_columns(table, header, chosen))
            if netbox_csv.is_circuits(header):
                export = netbox_csv.read_circuits(table, header)
            else:
                export = circuit_table.read_circuit_table(table, header, chosen)
            return keep_cells(export, table, header, self.options)
        return matrix.read_matrix(table)

    def _read_headless(self, table: Table) -> Export:
        if self.for_links:
            return graphs.read_link_list(table)
        first_rows = [cells for _, cells in table.rows[:HEADER_ROWS]]
        if not first_rows:
            raise FileError("is empty; export it again")
        likeliest = max(first_rows, key=lambda cells: (known_headers(cells), sum(map(bool, cells))))
        raise FileError(
            "has no header that names both ends of a circuit, and is in no other known format. "
            f"The likeliest header is {listed(filter(None, map(clean, likeliest)), 20)}; "
            "name the ends with --column source=NAME --column target=NAME, or add a header row"
        )


def _unwrapped(text: str) -> str:
    """Without a doubled byte-order mark, DOS's end-of-file mark or a Markdown code fence."""
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if fence := re.match(r"```\w*", text):
        return text[fence.end() :].rstrip().removesuffix("```")
    return text


def _read_json(text: str) -> Export:
    values = parse_json_values(text)
    first = values[0]
    if len(values) == 1:
        if isinstance(first, dict) and _PROBLEM_FIELDS & first.keys():
            try:
                return Export("Problem", problem=parse_json(text.encode(), pb.Problem))
            except InvalidInputError as error:
                raise FileError(clean(str(error))) from None
        if isinstance(first, dict) and first and first.keys() <= _ANSWER_FIELDS:
            raise FileError(
                "is an answer, and not a problem; give it with --from, or last to check"
            )
        if export := gnpy.read_json(first):
            return export
    if export := netbox_json.read_netbox_json(values):
        return export
    raise FileError(
        "is JSON, but not a Problem (with ring and demands), NetBox circuits or terminations, "
        "or GNPy services or topology; give one of those, or a CSV"
    )


def _read_xml(text: str) -> Export:
    if re.search(r"<(!doctype html|html|table)\b", text[:1000], re.I):
        raise FileError("is a web page; open it in a spreadsheet and save it as CSV or XLSX")
    root = parse_xml(text)
    if root.tag == "graphml":
        return graphs.read_graphml(root)
    if root.tag == "network" and root.find("networkStructure") is not None:
        return sndlib.read_xml(root)
    raise FileError("is XML, but not an SNDlib network or GraphML; save it as CSV or XLSX")
