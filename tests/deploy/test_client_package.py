"""The client-only install, as a calling service would make it."""

import subprocess
import sys
import tomllib
from importlib.metadata import distributions

from tests.deploy.tools import DEPLOY, PROJECT
from tests.support.tools import ROOT

CALLER = """
import asyncio, sys
from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.client import AsyncClient, ClientError

async def main():
    async with AsyncClient(sys.argv[1]) as client:
        try:
            await client.solve(pb.Problem(ring={"nodes": "AB"}))
        except ClientError as error:
            print(error.violations[0].field)

asyncio.run(main())
"""


def test_it_has_grpc_and_protobuf_alone_and_calls_a_server(server, tmp_path):
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-compile"]
    pins = ["--constraint", ROOT / "constraints.txt"]
    subprocess.run([*install, *pins, "--target", tmp_path, DEPLOY / "client"], check=True)
    installed = {one.name for one in distributions(path=[str(tmp_path)])}
    assert installed - {"typing_extensions"} == {"ringgroom-client", "grpcio", "protobuf"}

    def run(*program):
        command = [sys.executable, "-S", "-P", *program, server.address]  # no site-packages
        return subprocess.check_output(command, env={"PYTHONPATH": str(tmp_path)}, text=True)

    assert run("-c", CALLER) == "problem.ring.architecture\n"
    assert "ADMs: 3, moves: 1" in run(ROOT / "examples/reoptimize.py")


def test_it_has_the_whole_packages_version_and_floors():
    ours = tomllib.loads((DEPLOY / "client/pyproject.toml").read_text())["project"]
    whole = PROJECT["project"]
    assert (ours["version"], ours["requires-python"]) == (
        whole["version"],
        whole["requires-python"],
    )
    assert set(ours["dependencies"]) <= set(whole["dependencies"])
