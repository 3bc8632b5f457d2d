"""Turns a file's bytes into text."""

import codecs
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from string import ascii_letters

from ringgroom_adapters.inventory.cells import fold
from ringgroom_adapters.inventory.export import FileError
from ringgroom_solver.validation import quote

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257")
_CODE_PAGES_OF_ASIA = ("cp932", "gbk", "cp949", "cp950")
_DECLARATION = re.compile(rb"""<\?xml[^>]{0,80}encoding=["']([\w-]{1,40})""")
_BINARY = re.compile(rb"%PDF|\x1f\x8b|\x89PNG|\xff\xd8\xff|7z\xbc|\xfd7zXZ|Rar!")
_FOREIGN_RUN = re.compile(rb"[\x80-\xff][\x40-\x7b\x7d-\xff]*")
_WESTERN = re.compile(r"(?:[ -~]|(?:[À-ÖØ-öø-ÿŠšŽžœ°µ§€«»\xa0\u2013-\u2026]){1,2}+(?![À-ÿ]))*+")
_SAMPLE_WORDS = 500
_MIN_COHERENCE = 0.5


def is_encoding(name: str) -> bool:
    """Whether `name` is an encoding of text files, and not one of Python's other codecs."""
    try:
        codec = codecs.lookup(name).name
    except (LookupError, ValueError):
        return False
    families = ("utf", "cp", "iso", "ascii", "mac", "koi", "gb", "big5", "euc", "shift", "tis")
    return codec.startswith(families)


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
    example = quote(words[0].decode(encoding))
    note = f"is not UTF-8, and was read as {encoding}; if {example} is wrong, give --encoding"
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
    sample = b" ".join(words)
    texts = {}
    for page in _CODE_PAGES + _CODE_PAGES_OF_ASIA:
        with suppress(UnicodeDecodeError):
            texts[page] = sample.decode(page)
    known = {word for name in names for word in re.findall(r"[^\W\d_]+", fold(name))}
    hits = {page: len(known.intersection(fold(text).split())) for page, text in texts.items()}
    if any(hits.values()):
        return max(hits, key=hits.__getitem__)
    if "cp1252" in texts and _WESTERN.fullmatch(texts["cp1252"]):
        return "cp1252"
    if detected := _detect(sample, list(texts)):
        return detected
    pages = {words[0].decode(page, "replace"): page for page in reversed(texts)}
    choices = ", ".join(f"{quote(word)} in {page}" for word, page in reversed(pages.items()))
    raise FileError(
        "is not UTF-8, and its encoding is in doubt"
        + (f" (a word reads {choices})" if choices else "")
        + "; give --encoding, or save it as UTF-8"
    )


def _detect(sample: bytes, pages: list[str]) -> str:
    """The code page in which the sample is clearly some language, if there is one."""
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=pages).best() if pages else None
    return best.encoding if best and best.coherence >= _MIN_COHERENCE else ""
