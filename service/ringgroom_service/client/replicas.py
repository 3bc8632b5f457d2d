"""The servers that a client may call, and how it reaches them."""

import itertools
import random
from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import grpc

from ringgroom.v1.planner_pb2_grpc import PlannerServiceStub

_CHANNEL_OPTIONS = (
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


@dataclass(frozen=True)
class Tls:
    """PEM files. No `ca_file` means the public authorities. The other two are for mutual TLS."""

    ca_file: str | PathLike[str] | None = None
    cert_file: str | PathLike[str] | None = None
    key_file: str | PathLike[str] | None = None

    def __post_init__(self) -> None:
        if (self.cert_file is None) != (self.key_file is None):
            raise ValueError("mutual TLS needs both a certificate file and a key file")


class Replicas:
    """One channel for each address, taken in turn."""

    def __init__(self, address: str | Sequence[str], tls: Tls | None, token: str | None) -> None:
        addresses = address.split(",") if isinstance(address, str) else address
        addresses = [one.strip() for one in addresses]
        if not addresses or not all(addresses):
            raise ValueError("give one or more addresses, each as HOST:PORT")
        if token is not None and not (token.isascii() and token.isprintable()):
            raise ValueError("a token is one line of printable ASCII, with no line end")
        self.metadata = (("authorization", f"Bearer {token}"),) if token else ()
        self._channels = [_open_channel(one, tls) for one in addresses]
        self._stubs = [PlannerServiceStub(channel) for channel in self._channels]
        # A random start, or else every short-lived client would call the first replica.
        self._turns = itertools.count(random.SystemRandom().randrange(len(addresses)))

    def __len__(self) -> int:
        return len(self._stubs)

    def next_turn(self) -> int:
        return next(self._turns)

    def stub(self, turn: int) -> PlannerServiceStub:
        return self._stubs[turn % len(self._stubs)]

    def close(self) -> None:
        for channel in self._channels:
            channel.close()


def _open_channel(address: str, tls: Tls | None) -> grpc.Channel:
    if tls is None:
        return grpc.insecure_channel(address, _CHANNEL_OPTIONS)
    files = (tls.ca_file, tls.key_file, tls.cert_file)
    pems = (None if file is None else Path(file).read_bytes() for file in files)
    return grpc.secure_channel(address, grpc.ssl_channel_credentials(*pems), _CHANNEL_OPTIONS)
