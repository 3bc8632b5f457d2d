"""The flags that say which server to use, and how to prove who is calling."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import click

from ringgroom_service.cli.value_types import INPUT_FILE

_MAX_TOKEN_BYTES = 4096


@dataclass(frozen=True)
class Server:
    address: str
    uses_tls: bool
    ca_file: Path | None
    cert_file: Path | None
    key_file: Path | None
    token: str | None = field(repr=False)


def server_flags(function: Callable[..., None]) -> Callable[..., None]:
    """Add the flags to a command, and pass it `server: Server | None`."""

    @click.option("--server", metavar="HOST:PORT", help="Solve there, and not in this process.")
    @click.option("--tls", is_flag=True, help="Use TLS. Each --tls-* flag implies this.")
    @click.option("--tls-ca", type=INPUT_FILE, help="Trust this PEM certificate authority alone.")
    @click.option(
        "--tls-cert", type=INPUT_FILE, help="This client's PEM certificate, for mutual TLS."
    )
    @click.option("--tls-key", type=INPUT_FILE, help="The PEM key of --tls-cert.")
    @click.option(
        "--token-file", type=INPUT_FILE, help="Send the bearer token that this file holds."
    )
    @functools.wraps(function)
    def with_server(
        server: str | None,
        tls: bool,
        tls_ca: Path | None,
        tls_cert: Path | None,
        tls_key: Path | None,
        token_file: Path | None,
        **flags: Any,
    ) -> None:
        uses_tls = any((tls, tls_ca, tls_cert, tls_key))
        if server is None:
            if uses_tls or token_file:
                raise click.UsageError("The TLS and token flags need --server HOST:PORT.")
            return function(server=None, **flags)
        if not all(address.strip() for address in server.split(",")):
            raise click.BadParameter("give HOST:PORT", param_hint="--server")
        if (tls_cert is None) != (tls_key is None):
            raise click.UsageError("Give --tls-cert and --tls-key together.")
        token = _read_token(token_file) if token_file else None
        return function(server=Server(server, uses_tls, tls_ca, tls_cert, tls_key, token), **flags)

    return with_server


def _read_token(path: Path) -> str:
    with path.open("rb") as file:
        content = file.read(_MAX_TOKEN_BYTES + 1)
    token = content.decode("utf-8-sig", errors="replace").strip()
    if not (token and token.isascii() and token.isprintable()) or len(content) > _MAX_TOKEN_BYTES:
        message = f"it must hold one token: a line of at most {_MAX_TOKEN_BYTES} ASCII characters"
        raise click.BadParameter(message, param_hint="--token-file")
    return token
