"""Parses JSON and XML within the limits, and picks values out of them."""

import io
import json
import re
from itertools import accumulate
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from ringgroom_adapters.inventory.cells import clean
from ringgroom_adapters.inventory.export import FileError
from ringgroom_adapters.inventory.limits import MAX_ELEMENTS, MAX_NESTING, check_limit

_ALL_BUT_BRACKETS = re.compile(r'(?:"(?:[^"\\]++|\\.)*+"?|[^"\[\]{}]++)++', re.S)
_SPACE = re.compile(r"\s*")


def check_brackets(text: str) -> None:
    """Refuse JSON or GML that is nested too deeply, or has too many parts."""
    check_limit(text.count("{") + text.count("["), MAX_ELEMENTS, "objects and lists")
    brackets = _ALL_BUT_BRACKETS.sub("", text)[: 2 * MAX_ELEMENTS]
    depths = accumulate(1 if bracket in "[{" else -1 for bracket in brackets)
    _check_depth(max(depths, default=0))


def parse_json_values(text: str) -> list[Any]:
    """Every value in `text`: a script that saves pages often writes one after another."""
    check_brackets(text)
    decoder = json.JSONDecoder()
    values, position = [], 0
    try:
        while (space := _SPACE.match(text, position)) and space.end() < len(text):
            value, position = decoder.raw_decode(text, space.end())
            if not isinstance(value, dict | list):
                raise json.JSONDecodeError("Extra data", text, space.end())
            values.append(value)
    except json.JSONDecodeError as error:
        cause = "JSON has no comments" if text.startswith("/", error.pos) else error.msg
        raise FileError(
            f"line {error.lineno}, column {error.colno} is not valid JSON ({cause}); "
            "correct it or export it again"
        ) from None
    except (ValueError, RecursionError):
        raise FileError("has a JSON value that is too large to read; export it again") from None
    return values


def value_at(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def text_at(value: Any, *keys: str) -> str:
    try:
        for key in keys:
            value = value[key]
    except (KeyError, TypeError):
        return ""
    return clean(str(value)) if isinstance(value, (str, int, float)) else ""


def list_at(value: Any, *keys: str) -> list[Any]:
    value = value_at(value, *keys)
    return value if isinstance(value, list) else []


def parse_xml(text: str) -> Element:
    """The root of a document, with no namespaces in its tags."""
    from defusedxml import DefusedXmlException, ElementTree

    check_limit(text.count("<") - text.count("</"), MAX_ELEMENTS, "XML elements")
    depth = 0
    element: Element
    try:
        source = io.StringIO(text.lstrip())
        for event, element in ElementTree.iterparse(source, ("start", "end"), forbid_dtd=True):
            depth += 1 if event == "start" else -1
            _check_depth(depth)
            element.tag = element.tag.rpartition("}")[2]
    except DefusedXmlException:
        raise FileError("has a DOCTYPE, and XML entities are not allowed; remove it") from None
    except (ParseError, UnicodeError) as error:
        raise FileError(f"is not valid XML ({error}); correct it or export it again") from None
    return element


def _check_depth(depth: int) -> None:
    if depth > MAX_NESTING:
        raise FileError(f"is nested deeper than the limit of {MAX_NESTING} levels")
