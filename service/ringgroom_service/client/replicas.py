"""The servers that a client may call, and how it reaches them."""

import itertools
import random
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Generic, TypeVar

import grpc

from ringgroom_service.client.arguments import Headers, Metadata, as_headers

CHANNEL_OPTIONS = (
    ("grpc.lb_policy_name", "round_robin"),  # over the addresses that one DNS name has
    ("grpc.dns_min_time_between_resolutions_ms", 2000),  # a restarted pod has a new address
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 1000),
    ("grpc.use_local_subchannel_pool", 1),  # a new client does not inherit another's failures
    ("grpc.max_receive_message_length", -1),
    ("grpc.keepalive_time_ms", 20_000),  # a machine that dies closes no connection
    ("grpc.keepalive_timeout_ms", 20_000),
    ("grpc.http2.ping_timeout_ms", 20_000),
    ("grpc.http2.max_pings_without_data", 0),
)

_Channel = TypeVar("_Channel")
_Stub = TypeVar("_Stub")


@dataclass(frozen=True)
class Tls:
    """PEM files. No `ca_file` means the public authorities. The other two are for mutual TLS."""

    ca_file: str | PathLike[str] | None = None
    cert_file: str | PathLike[str] | None = None
    key_file: str | PathLike[str] | None = None

    def __post_init__(self) -> None:
        if (self.cert_file is None) != (self.key_file is None):
            raise ValueError("mutual TLS needs both a certificate file and a key file")


class Replicas(Generic[_Channel, _Stub]):
    """One channel for each address, taken in turn.

    Each is opened at its first use, since one for asyncio belongs to the loop that opens it.
    """

    def __init__(
        self,
        address: str | Sequence[str],
        tls: Tls | None,
        token: str | None,
        connect: Callable[[str, grpc.ChannelCredentials | None], tuple[_Channel, _Stub]],
    ) -> None:
        addresses = address.split(",") if isinstance(address, str) else address
        self._addresses = [one.strip() for one in addresses]
        if not self._addresses or not all(self._addresses):
            raise ValueError("give one or more addresses, each as HOST:PORT")
        if token is not None and not (token.isascii() and token.isprintable()):
            raise ValueError("a token is one line of printable ASCII, with no line end")
        self._token, self._connect = token, connect
        self._credentials = None if tls is None else _credentials(tls)
        # A random start, or else every short-lived client would call the first replica.
        self._turns = itertools.count(random.SystemRandom().randrange(len(self)))
        self._lock = threading.Lock()  # guards the fields below
        self._opened: dict[str, tuple[_Channel, _Stub]] = {}
        self._is_closed = False

    def __len__(self) -> int:
        return len(self._addresses)

    def next_turn(self) -> int:
        return next(self._turns)

    def headers(self, metadata: Metadata | None) -> Headers:
        """The caller's own, and the token unless they have one."""
        headers = as_headers(metadata)
        if self._token and "authorization" not in dict(headers):
            headers += (("authorization", f"Bearer {self._token}"),)
        return headers

    def stub(self, turn: int) -> _Stub:
        address = self._addresses[turn % len(self)]
        with self._lock:
            if self._is_closed:
                raise ValueError("the client is closed")
            if address not in self._opened:
                self._opened[address] = self._connect(address, self._credentials)
            return self._opened[address][1]

    def retire(self) -> list[_Channel]:
        """Open no more channels. Returns those that are open, for their owner to close."""
        with self._lock:
            self._is_closed = True
            return [channel for channel, _ in self._opened.values()]


def _credentials(tls: Tls) -> grpc.ChannelCredentials:
    files = (tls.ca_file, tls.key_file, tls.cert_file)
    pems = (None if file is None else Path(file).read_bytes() for file in files)
    return grpc.ssl_channel_credentials(*pems)
