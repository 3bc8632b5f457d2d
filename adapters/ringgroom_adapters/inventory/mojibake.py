"""Mends UTF-8 that was once read in a one-byte code page, and saved again."""

import re
from contextlib import suppress

_PAGES = ("cp1252", "cp1250", "cp1251", "cp1254", "cp1257", "mac_roman", "cp437", "cp850")
_MARKS = {"\ufeff".encode().decode(page): page for page in reversed(_PAGES)}
# As Windows does, bytes that cp1252 lacks are taken for the control codes of their value.
_CP1252_BYTES = {ord(bytes([n]).decode("cp1252", "ignore") or chr(n)): n for n in range(128, 160)}
_FOLLOWER = "[\x80-\xbf" + "".join(map(chr, _CP1252_BYTES)) + "]"
_SIGN = re.compile(f"[ÂÃÄÅÎÏÐÑ]{_FOLLOWER}|[ãäåæçèéâï]{_FOLLOWER}{{2}}")

MANGLED_DASHES = frozenset(
    dash.encode().decode(page, "replace") for page in _PAGES for dash in "\u2013\u2014\u2212"
)


def mend(text: str) -> str:
    """The text as it was, if the whole of it is UTF-8 that was read as cp1252 or Latin-1."""
    for _ in range(2):
        if _SIGN.search(text):
            with suppress(UnicodeError):
                text = text.translate(_CP1252_BYTES).encode("latin-1").decode()
    return text


def mend_file(text: str) -> tuple[str, bool]:
    """The text, and whether it was mangled. A mangled byte-order mark tells the code page."""
    if text.isascii():
        return text, False
    mended = mend(text)
    if page := _MARKS.get(mended[:3]):
        try:
            mended = mended.encode(page).decode()
        except UnicodeError:  # it has been edited since, so cells are mended one by one
            mended = mended[3:]
    return mended, mended != text
