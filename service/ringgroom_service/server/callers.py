"""Who is calling."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias
from urllib.parse import unquote

import grpc

from ringgroom_service.server.errors import CallError
from ringgroom_service.server.tokens import Tokens

Context: TypeAlias = "grpc.aio.ServicerContext[bytes, bytes]"


class Caller(NamedTuple):
    host: str
    subject: str  # of its certificate, or empty
    token_name: str  # empty if it has no good token
    is_authentic: bool

    @property
    def name(self) -> str:
        """The most telling of what is known. Calls with one name count against one share."""
        return self.token_name or self.subject or self.host

    @property
    def log_fields(self) -> dict[str, str]:
        subject = {"subject": self.subject} if self.subject else {}
        return {"caller": self.name, "peer": self.host, **subject}

    def require_authentic(self) -> None:
        if not self.is_authentic:
            raise CallError(
                grpc.StatusCode.UNAUTHENTICATED,
                "the bearer token is missing or wrong; send 'authorization: Bearer TOKEN'",
            )


def identify(context: Context, tokens: Tokens | None) -> Caller:
    address = unquote(context.peer()).partition(":")[2]  # as in ipv6:[::1]:50051
    subject = b"".join(context.auth_context().get("x509_subject", ()))
    holder = "" if tokens is None else tokens.holder(headers(context).get("authorization", ""))
    return Caller(
        host=address.rpartition(":")[0].strip("[]"),
        subject=subject.decode(errors="replace"),
        token_name=holder or "",
        is_authentic=holder is not None,
    )


def headers(context: Context) -> dict[str, str]:
    """The first value of each."""
    metadata: Iterable[tuple[str, str | bytes]] = context.invocation_metadata() or ()
    return {name: str(value) for name, value in reversed(list(metadata))}
