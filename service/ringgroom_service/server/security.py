"""TLS and bearer tokens. Both follow their files, so that rotation needs no restart."""

import hashlib
import logging
import ssl
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Generic, TypeVar

import grpc

from ringgroom_service.server import metrics
from ringgroom_service.server.errors import CallError
from ringgroom_service.server.logs import log
from ringgroom_service.server.settings import Settings, setting_fault
from ringgroom_solver import InvalidInputError

_Value = TypeVar("_Value")


class _Followed(Generic[_Value]):
    """A value loaded from files, again when they change. A bad change leaves the last good one."""

    def __init__(self, name: str, files: Iterable[Path | None], load: Callable[[], _Value]) -> None:
        self._name, self._load = name, load
        self._files = [file for file in files if file is not None]
        self._failing = metrics.RELOAD_FAILING.labels(name)
        self._stamps = [_stamp(file) for file in self._files]
        self._value = load()

    def current(self) -> _Value:
        if (stamps := [_stamp(file) for file in self._files]) != self._stamps:
            self._stamps = stamps
            try:
                self._value = self._load()
            except InvalidInputError as error:
                self._failing.set(1)
                log(logging.ERROR, "reload failed", files=self._name, error=str(error))
            else:
                self._failing.set(0)
                log(logging.INFO, "reloaded", files=self._name)
        return self._value


def _stamp(file: Path) -> tuple[int, ...] | None:
    try:
        status = file.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_ctime_ns


class Tokens:
    """The bearer tokens that admit a caller. An emptied file admits nobody."""

    def __init__(self, file: Path) -> None:
        self._digests = _Followed("tokens", [file], lambda: _load_digests(file))
        if not self._digests.current():
            raise _unusable("token_file", f"{file} has no tokens; write one on each line")

    def check(self, authorization: str) -> None:
        scheme, _, token = authorization.partition(" ")
        # Comparing digests tells nothing of a token by the time that it takes.
        if scheme.lower() != "bearer" or _digest(token) not in self._digests.current():
            raise CallError(
                grpc.StatusCode.UNAUTHENTICATED,
                "the bearer token is missing or wrong; send 'authorization: Bearer TOKEN'",
            )


def _load_digests(file: Path) -> frozenset[bytes]:
    try:
        lines = [line.strip() for line in file.read_text("utf-8-sig").splitlines()]
    except (OSError, UnicodeDecodeError) as error:
        cause = error.strerror if isinstance(error, OSError) else "it is not UTF-8"
        raise _unusable("token_file", f"cannot read {file}: {cause}") from None
    return frozenset(_digest(line) for line in lines if line and not line.startswith("#"))


def _digest(token: str) -> bytes:
    return hashlib.sha256(token.strip().encode()).digest()


def tls_credentials(settings: Settings) -> grpc.ServerCredentials | None:
    """None if TLS is off. gRPC asks for the current certificates at each new connection."""
    cert, key, client_ca = settings.tls_cert, settings.tls_key, settings.tls_client_ca
    if cert is None or key is None:
        return None
    certificates = _Followed(
        "tls", [cert, key, client_ca], lambda: _load_certificates(cert, key, client_ca)
    )
    in_use = certificates.current()

    def fetch_if_changed() -> grpc.ServerCertificateConfiguration | None:
        nonlocal in_use
        before, in_use = in_use, certificates.current()
        return None if in_use is before else in_use

    return grpc.dynamic_ssl_server_credentials(
        in_use,
        fetch_if_changed,  # type: ignore[arg-type]  # the stubs omit None, which means no change
        require_client_authentication=client_ca is not None,
    )


def _load_certificates(
    cert: Path, key: Path, client_ca: Path | None
) -> grpc.ServerCertificateConfiguration:
    """gRPC does not say what is wrong with a certificate, so OpenSSL tries each first."""
    trial = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        trial.load_cert_chain(cert, key, password="")
        pair = key.read_bytes(), cert.read_bytes()
    except OSError as error:
        message = f"{cert} and {key} are not a PEM certificate and its unencrypted key: {error}"
        raise _unusable("tls_cert", message) from None
    authorities = None
    if client_ca is not None:
        try:
            trial.load_verify_locations(client_ca)
            authorities = client_ca.read_bytes()
        except OSError as error:
            message = f"{client_ca} holds no PEM certificate: {error}"
            raise _unusable("tls_client_ca", message) from None
    return grpc.ssl_server_certificate_configuration([pair], authorities)


def _unusable(setting: str, message: str) -> InvalidInputError:
    return InvalidInputError([setting_fault(setting, message)])
