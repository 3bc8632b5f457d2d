"""`solve --server`, against real servers on loopback."""

import json
import re
import signal
import socket

import pytest

from tests.support.authority import Authority
from tests.support.command import on_terminal, run
from tests.support.server import running_server


@pytest.fixture
def dead_address():
    """A port that is ours, and where nothing listens."""
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{reserved.getsockname()[1]}"


def test_a_server_gives_the_answer_that_this_process_does(server, endless):
    flags = [*endless, "--work-limit", 0.1, "--json"]
    here = json.loads(run("solve", *flags).stdout)
    there = json.loads(run("solve", *flags, "--server", server.address).stdout)
    assert there["plan"] == here["plan"]
    assert there["summary"]["stop_reason"] == "STOP_REASON_WORK_LIMIT"


def test_no_plan_from_a_server_is_exit_code_1(server, small):
    flags = ["--max-wavelengths", 1, "--server", server.address]
    output = run("solve", *small, *flags, code=1).stdout
    assert re.search("No plan exists: .*Raise --max-wavelengths", output)


def test_what_a_server_refuses_is_bad_input_and_named_by_flag(server, small):
    flags = ["--algorithm", "magic", "--server", server.address]
    assert "Error: --algorithm: 'magic'" in run("solve", *small, *flags, code=2).stderr


def test_an_unreachable_server_is_exit_code_3(small, dead_address):
    result = run("solve", *small, "--server", dead_address, code=3)
    assert f"the call to {dead_address} failed" in result.stderr
    assert result.stdout == ""


def test_ctrl_c_keeps_the_best_plan_and_its_migration(server, endless, tmp_path):
    in_service, printed = tmp_path / "in-service.json", tmp_path / "printed"
    run("solve", *endless, "--time-limit", 0, "--out", in_service)
    flags = ["--from", in_service, "--max-moves", "any", "--out", in_service]
    with on_terminal("solve", *endless, *flags, "--server", server.address, stdout=printed) as tty:
        tty.wait_for("gap")
        tty.process.send_signal(signal.SIGINT)
        assert tty.finish() == 0
    assert re.search("Stopped +interrupted", printed.read_text())
    assert re.search(r"Circuits +\d+ kept in place, \d+ moved, 0 new", printed.read_text())
    assert "migration" in json.loads(in_service.read_text())
    run("check", *endless[:-2], in_service)


def test_a_server_that_dies_leaves_the_best_plan_and_exit_code_3(endless, tmp_path):
    answer, printed = tmp_path / "answer.json", tmp_path / "printed"
    with running_server("--workers", 1) as doomed:
        flags = ["--server", doomed.address, "--out", answer]
        with on_terminal("solve", *endless, *flags, stdout=printed) as tty:
            tty.wait_for("gap")
            doomed.process.kill()
            assert tty.finish() == 3
    assert f"the call to {doomed.address} failed" in tty.shown
    assert re.search("Stopped +unfinished", printed.read_text())
    run("check", *endless[:-2], answer)


def test_mutual_tls_and_a_token(small, tmp_path):
    authority = Authority()
    key, certificate = authority.issue()
    files = {
        "ca": authority.pem,
        "key": key,
        "cert": certificate,
        "token": b"test-token-0123456789\n",
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    ca = tmp_path / "ca"
    identity = ["--tls-cert", tmp_path / "cert", "--tls-key", tmp_path / "key"]
    token = ["--token-file", tmp_path / "token"]
    with running_server("--workers", 1, "--tls-client-ca", ca, *identity, *token) as guarded:
        solve = ["solve", *small, "--server", guarded.address]
        assert "5 ADMs" in run(*solve, "--tls-ca", ca, *identity, *token).stdout
        assert "--token-file" in run(*solve, "--tls-ca", ca, *identity, code=3).stderr
        for incomplete in ([], ["--tls-ca", ca], identity, ["--tls-ca", tmp_path / "key"]):
            assert "TLS flags" in run(*solve, *incomplete, *token, code=3).stderr


@pytest.mark.parametrize("content", [b"", b"one\ntwo\n", b"\xff", b"x" * 5000], ids=len)
def test_a_token_file_must_hold_one_token(small, dead_address, tmp_path, content):
    (tmp_path / "token").write_bytes(content)
    flags = ["--server", dead_address, "--token-file", tmp_path / "token"]
    assert "--token-file: it must hold one token" in run("solve", *small, *flags, code=2).stderr


def test_a_certificate_needs_its_key(small, dead_address):
    flags = ["--server", dead_address, "--tls-cert", small[0]]
    assert "--tls-cert and --tls-key together" in run("solve", *small, *flags, code=2).stderr
