"""Turns a file's bytes into text."""

import codecs
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from string import ascii_letters

from ringgroom_adapters.inventory.cells import fold, listed
from ringgroom_adapters.inventory.export import FileError
from ringgroom_solver.model import quote

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_LATIN_PAGES = ("cp1252", "cp1250", "cp1254", "cp1257")
_ALPHABET_PAGES = ("cp1251", "cp1253")
_EAST_ASIAN_PAGES = ("cp932", "gbk", "cp949", "cp950")  # a few names never tell these apart
_DECLARATION = re.compile(rb"""<\?xml[^>]{0,80}encoding=["']([\w-]{1,40})""")
_BINARY = re.compile(rb"%PDF|\x1f\x8b|\x89PNG|\xff\xd8\xff|7z\xbc|\xfd7zXZ|Rar!")
_FOREIGN_RUN = re.compile(rb"[\x80-\xff][\x40-\x7b\x7d-\xff]*")
# Latin text has its accents in short runs. Eth, thorn and Y acute are more often misread Turkish.
_WESTERN = re.compile(
    r"(?:[ -~]|[À-ÏÑ-ÖØ-Üß-ïñ-öø-üŠšŽžœ×°µ§€«»\xa0\u2013-\u2026]{1,2}+(?![À-ÿ]))*+"
)
_LATIN = re.compile(r"(?:[ -~\u2013-\u2026]|[À-ÖØ-öø-ž]{1,3}+(?![À-ž]))*+")
_SAMPLE_WORDS = 500
_SHORTEST_SAMPLE = 20
_MOST_CHAOS = 0.05


def is_encoding(name: str) -> bool:
    """Whether `name` is an encoding of text files, and not one of Python's other codecs."""
    try:
        codec = codecs.lookup(name).name
    except (LookupError, ValueError):
        return False
    families = ("utf", "cp", "iso", "ascii", "mac", "koi", "gb", "big5", "euc", "shift", "tis")
    return codec.startswith(families) and codec != "utf-7"


def decode(content: bytes, encoding: str, names: Sequence[str]) -> tuple[str, list[str]]:
    """The text, and a note if its code page had to be worked out. `names` may be in the text."""
    if _BINARY.match(content):
        raise FileError("is neither text nor a workbook; unpack it, or export CSV, XLSX or JSON")
    if marked := _marked_encoding(content):
        return _decode_as(content, marked), []
    with suppress(UnicodeDecodeError):
        return content.decode(), []
    declared = _DECLARATION.match(content)
    if not encoding and declared and is_encoding(declared[1].decode()):
        encoding = declared[1].decode()
    if encoding:
        return _decode_as(content, encoding), []
    words = _foreign_words(content)
    if 2 * sum(map(_is_utf8, words)) >= len(words):  # with stray bytes, whose line this names
        return _decode_as(content, "utf-8"), []
    encoding = _code_page(words, names)
    examples = listed((word.decode(encoding, "replace") for word in words), 5)
    note = f"is not UTF-8, and was read as {encoding}; give --encoding if it garbles {examples}"
    return _decode_as(content, encoding), [note]


def _marked_encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) / 4 > head[1 - offset :: 2].count(0) * 4:
            return encoding
    return ""


def _decode_as(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = error.object[: error.start].decode(encoding, "replace").count("\n") + 1
        raise FileError(
            f"line {line} is not valid in the encoding {encoding}; save the whole file as UTF-8, "
            "or give its --encoding"
        ) from None


def _foreign_words(content: bytes) -> list[bytes]:
    """A sample of the distinct words that are not ASCII."""
    words: dict[bytes, None] = {}
    for run in islice(_FOREIGN_RUN.finditer(content), 20 * _SAMPLE_WORDS):
        before = content[max(run.start() - 30, 0) : run.start()]
        words[before[len(before.rstrip(ascii_letters.encode())) :] + run[0]] = None
    return [word for word in words if len(word) < 1000][:_SAMPLE_WORDS]


def _is_utf8(word: bytes) -> bool:
    return "\ufffd" not in word.decode(errors="replace")


def _code_page(words: list[bytes], names: Sequence[str]) -> str:
    """The code page that spells a known name, or else the only one that gives likely words."""
    sample = b" ".join(words)
    texts = {}
    for page in _LATIN_PAGES + _ALPHABET_PAGES + _EAST_ASIAN_PAGES:
        with suppress(UnicodeDecodeError):
            texts[page] = sample.decode(page)
    known = {word for name in names for word in re.findall(r"[^\W\d_]+", fold(name))}
    hits = {page: len(known.intersection(fold(text).split())) for page, text in texts.items()}
    if any(hits.values()):
        return max(hits, key=hits.__getitem__)
    if "cp1252" in texts and _WESTERN.fullmatch(texts["cp1252"]):
        return "cp1252"
    latin = [page for page in _LATIN_PAGES if page in texts and _LATIN.fullmatch(texts[page])]
    if len({texts[page] for page in latin}) == 1:
        return latin[0]
    if not latin and (detected := _detect(sample, list(texts))):
        return detected
    choices = ", ".join(
        f"{quote(text.partition(' ')[0])} in {page}" for page, text in texts.items()
    )
    raise FileError(
        f"is not UTF-8, and its encoding is in doubt (a word reads {choices or 'badly in all'}); "
        "give --encoding, or save it as UTF-8"
    )


def _detect(sample: bytes, pages: list[str]) -> str:
    """Cyrillic or Greek, if the sample reads clearly better so than in any other code page."""
    from charset_normalizer import from_bytes

    if len(sample) < _SHORTEST_SAMPLE or not pages:
        return ""
    matches = from_bytes(sample, cp_isolation=pages)
    tidy = [match.encoding for match in matches if match.chaos < _MOST_CHAOS]
    return tidy[0] if len(tidy) == 1 and tidy[0] in _ALPHABET_PAGES else ""
