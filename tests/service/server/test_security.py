"""TLS, mutual TLS and tokens, and their rotation while the server runs."""

from typing import NamedTuple

import grpc
import pytest
from cryptography import x509
from grpc_reflection.v1alpha import reflection_pb2, reflection_pb2_grpc

from ringgroom.v1.planner_pb2_grpc import PlannerServiceStub
from ringgroom_service.client import Client, Tls
from ringgroom_service.server.certificates import tls_credentials
from ringgroom_service.server.settings import load_settings
from ringgroom_service.server.tokens import Tokens
from ringgroom_solver import InvalidInputError
from tests.support.authority import Authority
from tests.support.clients import async_client
from tests.support.server import running_server
from tests.support.wire import Stream, failure, health, open_channel, solve_request, tiny

OURS, OTHER = Authority(), Authority()
CALLER = OURS.issue()
TOKEN = (("authorization", "Bearer first-token"),)


class Files(NamedTuple):
    key: object
    cert: object
    ca: object
    tokens: object

    def reset(self, authority=OURS):
        for file, content in zip((self.key, self.cert), authority.issue(), strict=True):
            file.write_bytes(content)
        self.ca.write_bytes(authority.pem)
        self.tokens.write_text("# planning\nfirst-token\r\n\nsecond-token\n")


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("secrets")
    files = Files(*(folder / name for name in Files._fields))
    files.reset()
    return files


@pytest.fixture(autouse=True)
def _fresh_files(files):
    files.reset()


@pytest.fixture(scope="module")
def server(files):
    flags = ["--tls-cert", files.cert, "--tls-key", files.key, "--tls-client-ca", files.ca]
    with running_server(
        *flags, "--token-file", files.tokens, "--health-listen", "127.0.0.1:0"
    ) as s:
        yield s


def connect(server, trusts=OURS, identity=CALLER):
    credentials = grpc.ssl_channel_credentials(trusts.pem, *identity)
    return grpc.secure_channel(server.address, credentials, [("grpc.use_local_subchannel_pool", 1)])


def solve_code(channel, metadata=TOKEN):
    with channel:
        call = PlannerServiceStub(channel).Solve.future(solve_request(tiny()), metadata=metadata)
        return call.code().name


@pytest.mark.parametrize("kind", [Client, async_client])
def test_a_client_gets_in_with_a_certificate_and_a_token(server, files, kind):
    with kind(server.address, tls=Tls(files.ca, files.cert, files.key), token="second-token") as c:
        assert c.solve(tiny()).summary.adms == 2


def test_the_log_has_the_subject_of_the_callers_certificate(server):
    assert solve_code(connect(server)) == "OK"
    subject = x509.load_pem_x509_certificate(CALLER[1]).subject.rfc4514_string()
    entry = server.log("call ended")[-1]
    assert (entry["caller"], entry["subject"]) == ("token on line 2", subject)
    assert solve_code(connect(server), []) == "UNAUTHENTICATED"
    assert server.log("call ended")[-1]["caller"] == subject


def test_the_expiry_is_the_chains_first_and_follows_a_renewal_with_no_call(server, files):
    for days, first_to_expire in [(30, 0), (900, 1)]:
        key, certificate = OURS.issue(days)
        files.key.write_bytes(key)
        files.cert.write_bytes(certificate + OURS.pem)
        expected = x509.load_pem_x509_certificates(files.cert.read_bytes())[first_to_expire]
        expiry = server.metric("certificate_expiry_timestamp_seconds")
        assert expiry == expected.not_valid_after_utc.timestamp()


def test_a_missing_or_wrong_certificate_cannot_connect(server):
    assert solve_code(connect(server)) == "OK"
    for channel in (
        open_channel(server.address),
        connect(server, identity=()),
        connect(server, identity=OTHER.issue()),
        connect(server, trusts=OTHER),
    ):
        assert solve_code(channel) == "UNAVAILABLE"


@pytest.mark.parametrize(
    "header", [None, "Bearer wrong", "Bearer ", "first-token", "Bearer # planning"]
)
def test_a_missing_or_wrong_token_is_refused(server, header):
    metadata = [("authorization", header)] if header else []
    assert solve_code(connect(server), metadata) == "UNAUTHENTICATED"


def test_streams_and_reflection_need_the_token_and_health_does_not(server):
    with connect(server) as channel, Stream(PlannerServiceStub(channel)) as stream:
        reflect = reflection_pb2_grpc.ServerReflectionStub(channel).ServerReflectionInfo
        requests = [reflection_pb2.ServerReflectionRequest(list_services="")]
        for call in (stream.call, reflect(iter(requests))):
            assert failure(list, call).code() is grpc.StatusCode.UNAUTHENTICATED
        assert "ServerReflectionInfo" in [one["method"] for one in server.log("call ended")]
        assert list(reflect(iter(requests), metadata=TOKEN))
        assert health(channel) == "SERVING"


def test_the_plaintext_port_serves_health_alone(server):
    with open_channel(server.health_address) as channel:
        assert health(channel) == "SERVING"
        assert solve_code(channel) == "UNIMPLEMENTED"


def test_certificates_rotate_and_open_connections_stay(server, files):
    with connect(server) as opened:
        assert health(opened) == "SERVING"
        files.reset(OTHER)
        assert solve_code(connect(server, OTHER, OTHER.issue())) == "OK"
        assert solve_code(connect(server, OTHER, CALLER)) == "UNAVAILABLE"
        assert solve_code(opened) == "OK"


def test_a_broken_rotation_keeps_the_last_good_certificate(server, files):
    assert solve_code(connect(server)) == "OK"
    files.key.write_bytes(OURS.issue()[0])
    assert solve_code(connect(server)) == "OK"
    assert server.metric("reload_failing", files="tls") == 1
    files.reset()
    assert solve_code(connect(server)) == "OK"
    assert server.metric("reload_failing", files="tls") == 0


def test_tokens_rotate_and_never_reach_the_log(server, files):
    files.tokens.write_text("third-token")
    assert solve_code(connect(server)) == "UNAUTHENTICATED"
    assert solve_code(connect(server), [("authorization", "bearer third-token")]) == "OK"
    files.tokens.write_text("")
    assert solve_code(connect(server), [("authorization", "Bearer third-token")]) != "OK"
    assert "-token" not in server.output()


def test_unusable_files_are_refused_at_start(files):
    def credentials(**changed):
        flags = {"tls_cert": files.cert, "tls_key": files.key, "tls_client_ca": files.ca}
        return tls_credentials(load_settings(flags | changed))

    with pytest.raises(InvalidInputError, match="not a PEM certificate and its"):
        credentials(tls_cert=files.ca)
    with pytest.raises(InvalidInputError, match="holds no PEM certificate"):
        credentials(tls_client_ca=files.tokens)
    files.tokens.write_text("# none yet\n")
    with pytest.raises(InvalidInputError, match="has no tokens"):
        Tokens(files.tokens)
