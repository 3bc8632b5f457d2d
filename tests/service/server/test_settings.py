"""Flags, variables, and the cores that the worker count follows."""

import os

import pytest
from click.testing import CliRunner

from ringgroom_service.cli import main
from ringgroom_service.server.cores import usable_cores
from ringgroom_service.server.settings import load_settings, misspelt_variables
from ringgroom_solver import InvalidInputError


def test_the_defaults():
    settings = load_settings({})
    assert str(settings.listen) == "127.0.0.1:50051"
    assert str(settings.metrics_listen) == "127.0.0.1:9464"
    assert (settings.health_listen, settings.workers) == (None, usable_cores())


def test_a_flag_wins_over_a_variable(monkeypatch):
    for name, value in {"WORKERS": "3", "MAX_QUEUE": "5", "METRICS_LISTEN": "off"}.items():
        monkeypatch.setenv(f"RINGGROOM_{name}", value)
    settings = load_settings({"workers": "7"})
    assert (settings.workers, settings.max_queue, settings.metrics_listen) == (7, 5, None)


def test_words_may_be_in_capitals():
    settings = load_settings({"log_level": "WARNING", "metrics_listen": "OFF"})
    assert (settings.log_level, settings.metrics_listen) == ("warning", None)


def test_every_faulty_setting_is_named_at_once():
    flags = ["--listen", "50051", "--idle-timeout", "nan", "--token-file", "/no/such/file"]
    result = CliRunner().invoke(main, ["serve", *flags], env={"RINGGROOM_WORKERS": "0"})
    assert result.exit_code == 2
    named = [line.split()[1] for line in result.stderr.splitlines()]
    assert named == ["--listen", "--workers", "--idle-timeout", "--token-file"]


@pytest.mark.parametrize("address", ["0.0.0.0:1", "[::]:1", "192.0.2.1:1", "planner.example:1"])
def test_plaintext_beyond_loopback_needs_a_setting(address):
    with pytest.raises(InvalidInputError, match="--allow-plaintext"):
        load_settings({"listen": address})
    assert str(load_settings({"listen": address, "allow_plaintext": True}).listen) == address


@pytest.mark.parametrize("address", ["127.0.0.2:1", "[::1]:1", "localhost:1"])
def test_plaintext_on_loopback_does_not(address):
    assert str(load_settings({"listen": address}).listen) == address


@pytest.mark.parametrize(
    ("given", "missing"),
    [("tls_cert", "--tls-key"), ("tls_key", "--tls-cert"), ("tls_client_ca", "--tls-cert")],
)
def test_half_of_tls_is_refused(given, missing):
    with pytest.raises(InvalidInputError, match=f"^{missing}"):
        load_settings({given: __file__})


def test_only_near_misses_among_variables_are_reported():
    names = ["WORKER", "WORKERS", "TOKEN", "SERVICE_HOST", "PORT", "TOKENS_FILE"]
    assert misspelt_variables({f"RINGGROOM_{name}": "1" for name in names}) == {
        "RINGGROOM_WORKER": "RINGGROOM_WORKERS",
        "RINGGROOM_TOKENS_FILE": "RINGGROOM_TOKEN_FILE",
    }


@pytest.mark.parametrize(
    ("membership", "files", "cores"),
    [
        ("0::/", {"cpu.max": "max 100000"}, 16),
        ("0::/", {"cpu.max": "350000 100000"}, 3),
        ("0::/", {"cpu.max": "20000 100000"}, 1),
        ("0::/", {"cpu.max": "6400000 100000"}, 16),
        ("0::/a/b", {"a/cpu.max": "200000 100000", "a/b/cpu.max": "400000 100000"}, 2),
        ("3:cpu,cpuacct:/pod", {"cpu/cpu.cfs_quota_us": "400", "cpu/cpu.cfs_period_us": "100"}, 4),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100"}, 16),
        (None, {}, 16),
    ],
)
def test_cores_follow_the_tightest_quota(tmp_path, monkeypatch, membership, files, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | ({"proc/self/cgroup": membership} if membership else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert usable_cores(tmp_path) == cores
