"""Undoes what editors and spreadsheets do to a value."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import islice

from ringgroom_adapters.inventory.mojibake import MANGLED_DASHES, mend
from ringgroom_solver.model import quote

_EMPTY = MANGLED_DASHES | {"-", "--", "---", "\u2013", "\u2014", "\u2212", "&mdash;", "&ndash;"}
_ERROR = re.compile(r"#(?:n/a|nv|[a-z_/0]{3,14}[!?])", re.I)
_UNTIDY = (".", "=", "&", "  ", "| ", " |", "|-")  # in cells that are joined with bars
_WRAPPED = re.compile(r'(\d+)\.00?|="(.*)"')  # 7 as a float; text protected from Excel
_INVISIBLE = re.compile(
    "\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u200b\u200e\u200f\u202a-\u202e"
    "\u2060-\u2069\ufeff\ud800-\udfff]"
)


def clean(text: str) -> str:
    """The value on one line, without padding, control characters or a dash for "nothing"."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", mend(text)))
    text = " ".join(text.split())
    if ("." in text or "=" in text) and (wrapped := _WRAPPED.fullmatch(text)):
        return wrapped[1] or wrapped[2]
    return "" if text in _EMPTY else text


def clean_all(texts: list[str]) -> list[str]:
    """`clean` for many values, such as ids, that are most often clean already."""
    whole = f"|{'|'.join(texts)}|"
    if whole.isascii() and whole.isprintable() and not any(sign in whole for sign in _UNTIDY):
        return texts
    return list(map(clean, texts))


def filled_cells(lines: Iterable[tuple[int, list[str]]], at: int) -> list[str]:
    """Of one column."""
    return list(filter(None, (clean(cells[at]) for _, cells in lines if at < len(cells))))


def fold(text: str) -> str:
    """The form in which names are compared: letter case and character width do not count."""
    if text.isascii():
        return clean(text).lower()
    return unicodedata.normalize("NFKC", clean(text)).casefold().replace("\u2019", "'")


def is_error(text: str) -> bool:
    """Whether a cell holds a spreadsheet's error value, such as #N/A or #REF!."""
    return bool(_ERROR.fullmatch(text))


def column_letters(column: int) -> str:
    """A spreadsheet's name for a column that is counted from 0."""
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def listed(names: Iterable[str], most: int = 8) -> str:
    """Some of a user's names, for a message."""
    first = list(islice(names, most + 1))
    return ", ".join(map(quote, first[:most])) + (" and more" if len(first) > most else "")
