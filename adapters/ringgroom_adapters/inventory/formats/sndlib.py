"""SNDlib networks, in the native format and in XML."""

import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from ringgroom_adapters.inventory.cells import clean
from ringgroom_adapters.inventory.export import Export, FileError, Links, Row
from ringgroom_adapters.inventory.limits import MAX_ROWS, check_limit
from ringgroom_adapters.rates.numbers import plain, readings, unit_kbps

_SECTION = re.compile(r"([A-Z_]+)\s*\(\s*(\))?", re.I)
_ENTRY = re.compile(r"([^\s()]+)\s*\(\s*([^\s()]+)\s+([^\s()]+)\s*\)(.*)")
_UNIT = re.compile(r"unit\s*=\s*(\S+)", re.I)
_READ_SECTIONS = ("META", "NODES", "LINKS", "DEMANDS")


def is_native(text: str) -> bool:
    return text[:200].lstrip().lower().startswith("?sndlib")


def read_native(text: str) -> Export:
    if not re.search(r"type:\s*network", text[:300], re.I):
        raise FileError("is an SNDlib model or solution; give the network file")
    links = Links([])
    export = Export("SNDlib", links=links)
    for section, number, line in _entries(text):
        if section == "META" and (unit := _UNIT.match(line)):
            export.unit = unit_kbps(unit[1])
        elif section == "DEMANDS":
            export.rows.append(_demand(number, line))
            check_limit(len(export.rows), MAX_ROWS, "demands")
        elif section == "LINKS":
            if not (link := _ENTRY.match(line)):
                raise FileError(f"line {number} is not a link; write: id ( node node ) ...")
            links.pairs.append((clean(link[2]), clean(link[3])))
    return export


def read_xml(root: Element) -> Export:
    links = [_ends(link) for link in root.iterfind("networkStructure/links/link")]
    export = Export("SNDlib", place="demand", links=Links(links))
    export.unit = unit_kbps(root.findtext("meta/unit", "").strip())
    for number, demand in enumerate(root.iterfind("demands/demand"), 1):
        row = Row(number, clean(demand.get("id", "")), *_ends(demand))
        row.traffic = _traffic(
            demand.findtext("routingUnit", "1"), demand.findtext("demandValue", "")
        )
        if not row.traffic:
            row.unusable = "its demandValue is missing or not a number"
        export.rows.append(row)
    return export


def _entries(text: str) -> Iterator[tuple[str, int, str]]:
    """The section, number and text of each line inside a section. Paths come last, unread."""
    section = ""
    for number, raw in enumerate(io.StringIO(text, newline=None), 1):
        line = raw.partition("#")[0].strip()
        if not line or line.startswith("?"):
            continue
        if section and line == ")":
            section = ""
        elif section:
            yield section, number, line
        elif not (opening := _SECTION.fullmatch(line)):
            raise FileError(f"line {number} is outside any section, such as DEMANDS ( ... )")
        elif opening[1].upper() == "ADMISSIBLE_PATHS":
            return
        elif opening[1].upper() not in _READ_SECTIONS:
            raise FileError(f"line {number} opens a section that SNDlib networks do not have")
        elif not opening[2]:
            section = opening[1].upper()
    if section:
        raise FileError(f"ends inside its {section} section; it has been cut short")


def _demand(number: int, line: str) -> Row:
    entry = _ENTRY.match(line)
    values = entry[4].split() if entry else []
    if entry and len(values) == 3 and (traffic := _traffic(values[0], values[1])):
        return Row(number, clean(entry[1]), clean(entry[2]), clean(entry[3]), traffic=traffic)
    return Row(number, unusable="is not a demand; write: id ( node node ) unit value length")


def _traffic(routing_unit: str, value: str) -> str:
    units, values = readings(routing_unit.strip()), readings(value.strip())
    if not (units and values) or "," in routing_unit + value:
        return ""
    return plain(units[0] * values[0]) + "e0"  # the exponent shows that a point marks decimals


def _ends(element: Element) -> tuple[str, str]:
    return clean(element.findtext("source", "")), clean(element.findtext("target", ""))
