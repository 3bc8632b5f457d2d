"""Splits the text of a position into labelled numbers. `frame_parts` gives them their meaning."""

import re
from typing import NamedTuple

from ringgroom_adapters.inventory.cells import fold

_LONGEST = 30_000  # the 256 members of a virtually concatenated group, each spelled out

# In STS-1 the 1 is the position, and in STS-1 #7 or STS1-7 it is part of the label.
_LABELS = {
    "sts": r"sts(?:1(?=-\d)|-?1(?= ?[ #:=] ?\d))?",
    "l": r"vtg|vt[ -]?gro?u?p|group|tug-?2|l",
    "m": r"vt(?:-?1\.5|(?:15?|2)(?=[ #:=-]+\d))?|(?:tu|vc)-?1[12]|m",
    "vc4": r"(?:vc|au)-?4|aug|j",
    "k": r"k[-./ ]?l(?:[-./ ]?m)?|(?:tug|tu|vc)-?3|k",
    "": r"ts|(?:time ?|tributary )?slots?",
}
_TOKEN = re.compile(
    "(?:(?:"
    + "|".join(f"(?P<{level or 'any'}>{label})" for level, label in _LABELS.items())
    + r")[ #:=._-]*|# ?)?(?P<numbers>\d{1,5}(?:[-./:~]\d{1,5})*)(?!\d)[ ,;&+/:()-]*"
)
_RANGE_MARK = re.compile(r" ?(?:\.\.+|&&-?|~| to ) ?")
_DASH = re.compile(r" ?[-\u2010-\u2015\u2212] ?")
_TMF_LAYER = re.compile(r"/?(sts3c_au4|sts1_au3|tu3_vc3|vt15_tu11|vt2_tu12|vt6_tu2)-")


class Token(NamedTuple):
    """Such as STS-13, VTG 2, 1-5-3 or 13-15.

    `level` is sts, vc4, k, l or m, or empty with no label. A VT group is an l, and a VT an m.
    """

    level: str
    numbers: tuple[int, ...]
    marks: str  # between the numbers; ~ can only mean a range
    may_be_tl1: bool  # STS-5-4 may be a card and an STS, where STS 5-4 may not


def tokens(text: str) -> list[Token] | None:
    """None if any of the text is in no known notation."""
    if len(text) > _LONGEST:
        return None
    text = _RANGE_MARK.sub("~", _DASH.sub("-", fold(text))).strip("()[]{}\"' ").rstrip(".")
    text = _TMF_LAYER.sub(" ", text).strip()
    found, position = [], 0
    while position < len(text):
        if not (match := _TOKEN.match(text, position)):
            return None
        level = next((level for level in _LABELS if level and match[level]), "")
        numbers = tuple(map(int, re.split(r"\D", match["numbers"])))
        marks = re.sub(r"\d", "", match["numbers"])
        found.append(Token(level, numbers, marks, match[0].startswith("sts-")))
        position = match.end()
    return found or None


def is_address(text: str) -> bool:
    return tokens(text) is not None
