"""Parses JSON and XML within the limits, and picks values out of them."""

import io
import json
import re
from array import array
from functools import lru_cache
from itertools import accumulate
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from ringgroom_adapters.inventory.cells import clean
from ringgroom_adapters.inventory.export import FileError
from ringgroom_adapters.inventory.limits import MAX_ELEMENTS, MAX_NESTING, check_limit

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_STRING = re.compile(rb'"[^"]*+"?')
_DEPTH_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")  # as signed bytes, 1 and -1
_SPACE = re.compile(r"\s*")
_clean_short = lru_cache(maxsize=1024)(clean)  # sites, types and statuses recur in every record


def check_brackets(text: str) -> None:
    """Refuse JSON or GML that is nested too deeply, or has too many parts."""
    check_limit(text.count("{") + text.count("["), MAX_ELEMENTS, "objects and lists")
    # Bulk operations on bytes: a pattern that steps through the text takes longer than the parse.
    unescaped = text.encode(errors="replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    structure = unescaped.translate(None, _NOT_STRUCTURE).replace(b'""', b"")
    brackets = _STRING.sub(b"", structure)[: 2 * MAX_ELEMENTS]
    _check_depth(max(accumulate(array("b", brackets.translate(_DEPTH_STEPS))), default=0))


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
    if isinstance(value, str):
        return _clean_short(value) if len(value) < 100 else clean(value)
    return str(value).removesuffix(".0") if isinstance(value, (int, float)) else ""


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
