"""The server, started as the Deployment starts it: by the entrypoint, with no root and no home."""

import os
import tempfile
from contextlib import contextmanager
from pathlib import Path

import grpc
import psutil
import pytest

from ringgroom.v1.planner_pb2_grpc import PlannerServiceStub
from ringgroom_adapters.inventory.limits import MAX_WORKBOOK_MEMORY
from ringgroom_service.server.settings import MIB, load_settings
from tests.deploy.image import Image
from tests.deploy.pod import Pod
from tests.support import inventories
from tests.support.authority import Authority
from tests.support.wire import (
    failure,
    health,
    open_channel,
    require_valid,
    solve_request,
    tiny,
    traffic,
)

AUTHORITY = Authority()
PROBES = ("startupProbe", "readinessProbe", "livenessProbe")
both_variants = pytest.mark.parametrize("variant", ["base", "overlays/mutual-tls"])


@contextmanager
def public_folder():
    """pytest's own temporary folders are closed to other users, as TMPDIR may be."""
    with tempfile.TemporaryDirectory(dir="/tmp") as name:
        yield Path(name)


@pytest.fixture(scope="module")
def image():
    with public_folder() as folder:
        yield Image(folder)


@pytest.fixture
def pod(variant, image):
    key, certificate = AUTHORITY.issue()
    secret = {"tls.key": key, "tls.crt": certificate, "ca.crt": AUTHORITY.pem}
    with public_folder() as folder:
        yield Pod(variant, image, folder, {"ringgroom-tls": secret})


def tls_channel(address, key=None, certificate=None):
    credentials = grpc.ssl_channel_credentials(AUTHORITY.pem, key, certificate)
    return grpc.secure_channel(address, credentials)


def require_answers(channel):
    stub, problem = PlannerServiceStub(channel), traffic(demands=60)
    request = solve_request(problem)
    request.options.work_limit = 0.2
    answer = stub.Solve(request)
    require_valid(problem, answer.plan, answer.summary)
    workbook = inventories.xlsx(circuits=[["id", "source", "target"], ["one", "Avon", "Cole"]])
    assert stub.ImportInventory(inventories.request(workbook)).problem.demands[0].id == "one"


@both_variants
def test_it_serves_from_the_cached_kernels_and_stops_cleanly(variant, image, pod):
    with pod.running() as server:
        server.wait_until_ready()
        assert psutil.Process(server.process.pid).uids().effective != 0
        assert not server.log("unknown variable")
        assert server.metric("ready") == 1
        with open_channel(server.health_address) as channel:
            for probe in PROBES:
                assert health(channel, pod.container[probe]["grpc"].get("service", "")) == "SERVING"

        if variant == "base":
            channel = open_channel(server.address)
        else:
            channel = tls_channel(server.address, *AUTHORITY.issue())
            for stranger in (open_channel(server.address), tls_channel(server.address)):
                with stranger:
                    refusal = failure(PlannerServiceStub(stranger).Solve, solve_request(tiny()))
                assert refusal.code() is grpc.StatusCode.UNAVAILABLE
        with channel:
            require_answers(channel)

        server.process.terminate()
        assert server.process.wait() == 0
    cached = {file.name for file in Path(pod.environment["NUMBA_CACHE_DIR"]).iterdir()}
    assert cached == {file.name for file in image.kernels.iterdir()} != set()


@pytest.mark.parametrize("variant", ["base"])
def test_with_nothing_writable_it_says_what_to_mount(pod):
    Path(pod.environment["NUMBA_CACHE_DIR"]).parent.chmod(0o555)
    with pod.running() as server:
        assert server.process.wait() == 2
    assert "mount a writable /tmp" in server.output()


@both_variants
def test_its_real_settings_agree_with_the_ports_the_memory_and_the_grace(pod, monkeypatch):
    """On loopback the server would start even if it refused the pod's own addresses."""
    monkeypatch.setattr(os, "environ", pod.environment)
    flags = (argument.removeprefix("--").split("=") for argument in pod.container["args"][1:])
    settings = load_settings({name.replace("-", "_"): value for name, value in flags})

    assert {port["name"]: port["containerPort"] for port in pod.container["ports"]} == {
        "grpc": settings.listen.port,
        "health": settings.health_listen.port,
        "metrics": settings.metrics_listen.port,
    }
    assert {pod.container[probe]["grpc"]["port"] for probe in PROBES} == {
        settings.health_listen.port
    }
    sleep = pod.container["lifecycle"]["preStop"]["sleep"]["seconds"]
    assert sleep + settings.shutdown_grace < pod.spec["terminationGracePeriodSeconds"]

    # The server replaces one worker at its cap. At the pod's limit, the kernel kills everything.
    limit = int(pod.container["resources"]["limits"]["memory"].removesuffix("Gi")) << 30
    workers = (settings.workers + 1) * settings.worker_memory_mib * MIB
    assert workers + settings.workers * MAX_WORKBOOK_MEMORY < limit
