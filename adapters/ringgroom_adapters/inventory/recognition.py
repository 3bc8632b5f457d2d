"""Tells a file's format from its content, and hands it to that format's reader."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from ringgroom.v1 import inventory_pb2
from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory.as_built.work_orders import read_work_order
from ringgroom_adapters.inventory.cells import clean, fold, listed
from ringgroom_adapters.inventory.choices import Choices
from ringgroom_adapters.inventory.decoding import decode
from ringgroom_adapters.inventory.delimited import split_table
from ringgroom_adapters.inventory.documents import parse_json_values, parse_xml
from ringgroom_adapters.inventory.export import Export, FileError
from ringgroom_adapters.inventory.formats import gnpy, graphs, netbox_json, sndlib
from ringgroom_adapters.inventory.heading_rates import guess_rate
from ringgroom_adapters.inventory.limits import MAX_LINES, check_limit
from ringgroom_adapters.inventory.mojibake import mend_file
from ringgroom_adapters.inventory.sheets import read_sheets
from ringgroom_adapters.inventory.spaced import may_be_spaced, split_spaced
from ringgroom_adapters.inventory.tables import no_header_error, read_tables
from ringgroom_adapters.inventory.workbook import is_workbook, open_workbook
from ringgroom_adapters.protobuf import parse_json
from ringgroom_solver import InvalidInputError

_JSON_START = re.compile(r"\s*+(//|/\*|\{|\[\s*+([\[\]{]|$))")
_XML_START = re.compile(r"\s*+<[?!a-zA-Z]")
_TL1 = re.compile(
    r"^ ?M +\S+ +(?:COMPLD|DENY|PRTL|RTRV)\b|\b(?:RTRV|ENT)-CRS[\w-]*:"
    r'|^ *"[\w&-]+,[\w&-]+:[12]WAY',
    re.M | re.I,
)
_HEAD = 20_000
_MENDED = "had been read in the wrong code page and saved again; its UTF-8 was restored"
_PROBLEM_FIELDS = {"ring", "demands", "granularity"}
_ANSWER_FIELDS = set(pb.SolveResponse.DESCRIPTOR.fields_by_name)


@dataclass(frozen=True)
class Reader:
    options: inventory_pb2.ImportOptions
    nodes: Sequence[str]  # those known already, which help to tell a code page
    for_links: bool = False
    sheet_names: set[str] = field(default_factory=set)  # of the workbooks read so far, folded

    def read(self, content: bytes) -> list[Export]:
        """What a file holds, or `FileError`."""
        if is_workbook(content):
            exports = self._read_workbook(content)
        else:
            text, notes = decode(content, self.options.encoding, self.nodes)
            text, was_mangled = mend_file(text.lstrip("\ufeff"))
            exports = self._read_text(_unwrapped(text))
            exports[0].notes[:0] = [*notes, _MENDED] if was_mangled else notes
        for export in exports:
            guess_rate(export)
        return exports

    @property
    def _choices(self) -> Choices:
        if self.for_links:
            return Choices(for_links=True)
        counted = {fold(name): rate for name, rate in self.options.counted_columns.items()}
        ignored = frozenset(map(fold, self.options.ignored_columns))
        carried = frozenset(map(fold, self.options.carried_columns))
        columns, default_rate = dict(self.options.columns), self.options.default_rate
        return Choices(columns, counted, ignored, self.nodes, default_rate, carried=carried)

    def _read_text(self, text: str) -> list[Export]:
        if not text or text.isspace():
            raise FileError("is empty; export it again")
        if _JSON_START.match(text):
            return [_read_json(text, self._choices)]
        if _XML_START.match(text) and not _TL1.search(text[:_HEAD]):
            return [_read_xml(text)]
        check_limit(max(text.count("\n"), text.count("\r")), MAX_LINES, "lines")
        if sndlib.is_native(text):
            return [sndlib.read_native(text)]
        if graphs.is_gml(text):
            return [graphs.read_gml(text)]
        try:
            return self._read_tables(text)
        except FileError:
            if not _TL1.search(text[:_HEAD]):
                raise
        raise FileError(
            "is TL1 output, which gives one node's cross-connects and not the ends of circuits; "
            "export the list of circuits from the management system"
        )

    def _read_tables(self, text: str) -> list[Export]:
        choices, table = self._choices, split_table(text)
        if export := read_work_order([table], self.options):
            return [export]
        if exports := read_tables(table, choices, self.options):
            return exports
        if self.for_links:
            return [graphs.read_link_list(table)]
        if may_be_spaced(text, table, choices):
            spaced = split_spaced(text)
            if exports := read_tables(spaced, choices, self.options):
                return exports
            if all(len(cells) == 1 for _, cells in table.rows):
                table = spaced
        raise no_header_error(table, choices)

    def _read_workbook(self, content: bytes) -> list[Export]:
        wanted = [] if self.for_links else self.options.sheets
        book = open_workbook(content, wanted, not (self.for_links or self.options.skip_hidden))
        self.sheet_names.update(map(fold, book.names))
        export = gnpy.read_workbook(book.sheets, self.options)
        if export := export or read_work_order(book.sheets, self.options):
            return [export]
        if exports := read_sheets(book, self._choices, self.options):
            return exports
        largest = max(book.sheets, key=lambda table: len(table.rows))
        if self.for_links:
            return [graphs.read_link_list(largest)]
        hidden = listed(table.sheet for table in book.hidden if table.rows)
        remedy = f". --sheet reads a hidden sheet: {hidden}" if hidden else ""
        raise FileError(f"{no_header_error(largest, self._choices)}{remedy}")


def _unwrapped(text: str) -> str:
    """Without a doubled byte-order mark, DOS's end-of-file mark or a Markdown code fence."""
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if fence := re.match(r"```\w*", text):
        return text[fence.end() :].rstrip().removesuffix("```")
    return text


def _read_json(text: str, choices: Choices) -> Export:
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
    if export := netbox_json.read_netbox_json(values, choices):
        return export
    raise FileError(
        "is JSON, but not a Problem (with ring and demands), NetBox or Nautobot circuits or "
        "terminations, or GNPy services or topology; give one of those, or a CSV"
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
