"""The details of a sheet in Excel's old binary format."""

import io
import struct
from collections.abc import Iterator

import xlrd
from xlrd.compdoc import CompDoc

from ringgroom_adapters.workbooks.details import UNCALCULATED, Details

_FORMULA_RECORD = 0x0006
_EMPTY_RESULT = b"\x03\x00\x00\x00\x00\x00\xff\xff"


class XlsDetails:
    def __init__(self, content: bytes) -> None:
        self._book = xlrd.open_workbook(
            file_contents=content,
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,  # or one stray cell pads every row to its column
            logfile=io.StringIO(),
        )
        fonts, formats = self._book.font_list, self._book.xf_list
        self._struck = {at for at, xf in enumerate(formats) if fonts[xf.font_index].struck_out}
        # Programs that cannot calculate save empty text for every formula.
        self._uncalculated = set(_formula_results(content)) == {_EMPTY_RESULT}

    def of(self, sheet: str) -> Details:
        cells = self._book.sheet_by_name(sheet)
        details = Details()
        details.hidden_rows = [row + 1 for row, about in cells.rowinfo_map.items() if about.hidden]
        details.hidden_columns = [at for at, about in cells.colinfo_map.items() if about.hidden]
        for row in range(cells.nrows):
            for column, cell in enumerate(cells.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    details.texts[row + 1, column] = xlrd.error_text_from_code[cell.value]
                elif cell.value != "":
                    if cell.xf_index in self._struck:
                        details.struck_out.append((row + 1, column))
                elif cell.ctype == xlrd.XL_CELL_TEXT and self._uncalculated:
                    details.texts[row + 1, column] = UNCALCULATED
        return details


def _formula_results(content: bytes) -> Iterator[bytes]:
    """xlrd does not tell a formula from a value, so this walks the file's records."""
    stream = CompDoc(content, logfile=io.StringIO()).get_named_stream("Workbook") or b""
    at = 0
    while at + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, at)
        if kind == _FORMULA_RECORD:
            yield stream[at + 10 : at + 18]
        at += 4 + length
