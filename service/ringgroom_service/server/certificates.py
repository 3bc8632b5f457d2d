"""The server's TLS certificates, and when they expire."""

import math
import ssl
from pathlib import Path
from typing import NamedTuple

import grpc

from ringgroom_service.server import metrics
from ringgroom_service.server.followed import Followed
from ringgroom_service.server.settings import Settings, unusable


class _Certificates(NamedTuple):
    configuration: grpc.ServerCertificateConfiguration
    expiry: float


def tls_credentials(settings: Settings) -> grpc.ServerCredentials | None:
    """None if TLS is off. gRPC asks for the current certificates at each new connection."""
    cert, key, client_ca = settings.tls_cert, settings.tls_key, settings.tls_client_ca
    if cert is None or key is None:
        return None
    certificates = Followed(
        "tls", [cert, key, client_ca], lambda: _load_certificates(cert, key, client_ca)
    )
    in_use = certificates.current()
    metrics.CERTIFICATE_EXPIRY.labels("tls_cert").set_function(
        lambda: certificates.current().expiry
    )

    def fetch_if_changed() -> grpc.ServerCertificateConfiguration | None:
        nonlocal in_use
        before, in_use = in_use, certificates.current()
        return None if in_use is before else in_use.configuration

    return grpc.dynamic_ssl_server_credentials(
        in_use.configuration,
        fetch_if_changed,  # type: ignore[arg-type]  # the stubs omit None, which means no change
        require_client_authentication=client_ca is not None,
    )


def _load_certificates(cert: Path, key: Path, client_ca: Path | None) -> _Certificates:
    """gRPC does not say what is wrong with a certificate, so OpenSSL tries each first."""
    trial = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        trial.load_cert_chain(cert, key, password="")
        pair = key.read_bytes(), cert.read_bytes()
    except OSError as error:
        message = f"{cert} and {key} are not a PEM certificate and its unencrypted key: {error}"
        raise unusable("tls_cert", message) from None
    authorities = None
    if client_ca is not None:
        try:
            trial.load_verify_locations(client_ca)
            authorities = client_ca.read_bytes()
        except OSError as error:
            message = f"{client_ca} holds no PEM certificate: {error}"
            raise unusable("tls_client_ca", message) from None
    configuration = grpc.ssl_server_certificate_configuration([pair], authorities)
    return _Certificates(configuration, _expiry(pair[1]))


def _expiry(chain: bytes) -> float:
    """The Unix time at which the first of its certificates expires."""
    from cryptography import x509  # here, to spare a server without TLS its memory

    try:
        certificates = x509.load_pem_x509_certificates(chain)
    except (ValueError, x509.InvalidVersion):
        return math.nan  # OpenSSL is more lenient, and what it accepts must be served
    return min(one.not_valid_after_utc for one in certificates).timestamp()
