"""Bearer tokens, and the names of their holders.

A name is a comment above its token, since any other line may already be someone's whole token.
"""

import hashlib
import re
from pathlib import Path

from ringgroom_service.server.followed import Followed
from ringgroom_service.server.settings import unusable

_NAME = re.compile(r"#\s*name:\s*(.+)", re.IGNORECASE)


class Tokens:
    """The tokens that admit a caller. An emptied file admits nobody."""

    def __init__(self, file: Path) -> None:
        self._names = Followed("tokens", [file], lambda: _load_names(file))
        if not self._names.current():
            raise unusable("token_file", f"{file} has no tokens; write one on each line")

    def holder(self, authorization: str) -> str | None:
        """The name of the header's token, or None if it has no good one."""
        scheme, _, token = authorization.partition(" ")
        # Comparing digests tells nothing of a token by the time that it takes.
        return self._names.current().get(_digest(token)) if scheme.lower() == "bearer" else None


def _load_names(file: Path) -> dict[bytes, str]:
    """By the digest of each token."""
    try:
        lines = [line.strip() for line in file.read_text("utf-8-sig").splitlines()]
    except (OSError, UnicodeDecodeError) as error:
        cause = error.strerror if isinstance(error, OSError) else "it is not UTF-8"
        raise unusable("token_file", f"cannot read {file}: {cause}") from None
    names, name = {}, ""
    for number, line in enumerate(lines, 1):
        if heading := _NAME.fullmatch(line):
            name = heading[1]
        elif line and not line.startswith("#"):
            is_named = name and line not in name  # a name is logged, and a token never is
            names[_digest(line)], name = name if is_named else f"token on line {number}", ""
    return names


def _digest(token: str) -> bytes:
    return hashlib.sha256(token.strip().encode()).digest()
