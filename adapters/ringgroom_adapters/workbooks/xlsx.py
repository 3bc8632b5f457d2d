"""The details of an XLSX sheet, from its XML.

A library that reads formatting takes ten times as long as calamine, and few sheets have any that
matters. So a search of the bytes comes first, and the XML is walked only if it finds something.
"""

import io
import posixpath
import re
import zipfile
from functools import cached_property
from xml.etree import ElementTree
from xml.parsers import expat

from ringgroom_adapters.workbooks.details import UNCALCULATED, Cell, Details

_SIGNS = (b"hidden=", b'"e"', b"'e'", b'ht="0"', b'width="0"', b"</f>", b":f>", b"strike")
_REFERENCE = re.compile(r"([A-Z]{1,3})\d+")
_TRUE = ("1", "true")
_SCIENTIFIC_FORMAT = "11"
_LAST_COLUMN = 16_384


class XlsxDetails:
    def __init__(self, content: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        self._parts = {name.lower().replace("\\", "/"): name for name in self._archive.namelist()}
        self._book = self._xml("xl/workbook.xml")

    def of(self, sheet: str) -> Details | None:
        """None if the archive is another kind of workbook."""
        if not (xml := self._read(self._path(sheet))):
            return None
        walk = _Walk(*self._styles, self._struck_strings)
        if any(self._styles) or self._struck_strings or any(sign in xml for sign in _SIGNS):
            parser = expat.ParserCreate()
            parser.StartElementHandler, parser.EndElementHandler = walk.start, walk.end
            parser.CharacterDataHandler = walk.text.append
            parser.Parse(xml, True)
        # Programs that cannot calculate save 0 for every formula, and ask Excel to do it.
        settings = self._book.find("{*}calcPr")
        if settings is not None and settings.get("fullCalcOnLoad") in _TRUE and not walk.calculated:
            walk.details.texts |= dict.fromkeys(walk.zero_formulas, UNCALCULATED)
        return walk.details

    def _path(self, sheet: str) -> str:
        links = self._xml("xl/_rels/workbook.xml.rels")
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        for entry in self._book.iterfind("{*}sheets/{*}sheet"):
            if entry.get("name") == sheet:
                key = next((value for name, value in entry.items() if name.endswith("}id")), "")
                target = targets.get(key, "").lstrip("/").removeprefix("xl/")
                return posixpath.normpath(f"xl/{target}")
        return ""

    @cached_property
    def _styles(self) -> tuple[set[str], set[str]]:
        """The numbers of the cell styles that strike out, and of those that are scientific."""
        styles = self._xml("xl/styles.xml")
        fonts = enumerate(styles.iterfind("{*}fonts/{*}font"))
        struck = {str(number) for number, font in fonts if _strikes(font)}
        formats = list(enumerate(styles.iterfind("{*}cellXfs/{*}xf")))
        return (
            {str(number) for number, xf in formats if xf.get("fontId") in struck},
            {str(number) for number, xf in formats if xf.get("numFmtId") == _SCIENTIFIC_FORMAT},
        )

    @cached_property
    def _struck_strings(self) -> set[str]:
        if b"strike" not in (xml := self._read("xl/sharedstrings.xml")):
            return set()
        strings = enumerate(ElementTree.fromstring(xml).iterfind("{*}si"))
        return {str(number) for number, string in strings if _strikes(string)}

    def _read(self, path: str) -> bytes:
        name = self._parts.get(path.lower())
        return self._archive.read(name) if name else b""

    def _xml(self, path: str) -> ElementTree.Element:
        return ElementTree.fromstring(self._read(path) or b"<none/>")


def _strikes(element: ElementTree.Element) -> bool:
    return any(mark.get("val", "1") in _TRUE for mark in element.iterfind(".//{*}strike"))


class _Walk:
    """Collects a sheet's details from the events of an XML parser."""

    def __init__(self, struck: set[str], scientific: set[str], struck_strings: set[str]) -> None:
        self.details = Details()
        self.zero_formulas: list[Cell] = []
        self.calculated = False  # some formula has a value other than 0
        self.text: list[str] = []
        self._struck, self._scientific, self._struck_strings = struck, scientific, struck_strings
        self._row, self._column = 0, -1
        self._cell: dict[str, str] = {}
        self._value = ""
        self._is_formula = self._is_struck = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.text.clear()
        match tag.rpartition(":")[2]:
            case "c":
                reference = _REFERENCE.fullmatch(attributes.get("r", ""))
                self._column = _column_number(reference[1]) if reference else self._column + 1
                self._cell, self._value, self._is_formula = attributes, "", False
                self._is_struck = attributes.get("s") in self._struck
            case "f":
                self._is_formula = True
            case "strike":
                self._is_struck |= attributes.get("val", "1") in _TRUE
            case "row":
                self._row, self._column = int(attributes.get("r", self._row + 1)), -1
                if attributes.get("hidden") in _TRUE or attributes.get("ht") == "0":
                    self.details.hidden_rows.append(self._row)
            case "col" if attributes.get("hidden") in _TRUE or attributes.get("width") == "0":
                first, last = (int(attributes.get(end, 1)) for end in ("min", "max"))
                self.details.hidden_columns += range(max(first - 1, 0), min(last, _LAST_COLUMN))

    def end(self, tag: str) -> None:
        match tag.rpartition(":")[2]:
            case "v" | "t":
                self._value += "".join(self.text)
            case "c":
                self._end_cell((self._row, self._column), self._cell.get("t", "n"))

    def _end_cell(self, cell: Cell, kind: str) -> None:
        value = self._value
        if value and (self._is_struck or (kind == "s" and value in self._struck_strings)):
            self.details.struck_out.append(cell)
        if kind == "e":
            self.details.texts[cell] = value or "#N/A"
        elif not self._is_formula:
            # Excel makes 40 of 4E1, and only the cell's format shows what was typed.
            if kind == "n" and value.isdecimal() and self._cell.get("s") in self._scientific:
                self.details.texts[cell] = f"{value}E+00"
        elif kind != "n" or value not in ("", "0"):
            self.calculated = True
        elif value:
            self.zero_formulas.append(cell)
        else:
            self.details.texts[cell] = UNCALCULATED


def _column_number(letters: str) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1
