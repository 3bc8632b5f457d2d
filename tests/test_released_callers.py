"""The last release's API, client and examples, taken from git, against today's server.

Its examples have time limits, so the tests assert only what holds however far their runs get.
"""

import io
import os
import re
import subprocess
import sys
import tarfile

import pytest

from tests.support.tools import ROOT, missing, run, tool

RELEASE = "af4dbb7"
PACKAGES = ("proto", "solver", "adapters", "service")


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    command = [tool("git"), "archive", RELEASE, "buf.yaml", "examples", *PACKAGES]
    archive = subprocess.run(command, cwd=ROOT, capture_output=True)
    if archive.returncode:
        missing(f"this copy lacks the commit {RELEASE}; run `git fetch --unshallow`")
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder


def run_python(release, *arguments, packages=PACKAGES):
    """With these packages from the release, and the others from today."""
    path = [*(str(release / name) for name in packages), os.environ.get("PYTHONPATH", "")]
    return run(sys.executable, *arguments, env=os.environ | {"PYTHONPATH": os.pathsep.join(path)})


def test_the_api_breaks_nothing(release):
    run("buf", "breaking", ROOT, "--against", release)


def test_these_tests_do_run_the_releases_code(release):
    program = (
        "import ringgroom_service.client as c, ringgroom.v1 as v; print(c.__file__, v.__file__)"
    )
    assert run_python(release, "-c", program).count(str(release)) == 2


@pytest.mark.parametrize("packages", [PACKAGES, ()], ids=["its client", "today's client"])
def test_its_session_example(server, release, packages):
    example = release / "examples/reoptimize.py"
    output = run_python(release, example, server.address, packages=packages)
    assert re.fullmatch(
        "0 0 rejected 0 [0-3]", " ".join(re.findall(r"(?<=moves: )\d|rejected", output))
    )


def test_its_library_example_on_todays_solver(release):
    lines = run_python(release, release / "examples/in_process.py", packages=()).splitlines()
    assert lines[0].endswith("no plan has fewer than 3")
    assert lines[-1] == "add yd#1"


CALLER = """
import sys
from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.client import Client, ClientError

ring = pb.Problem(ring={"nodes": "ABC", "architecture": 3}, granularity={"line_rate": "OC-48"})
table = {"name": "ring.csv", "content": b"id,source,target,rate\\nx,A,C,OC-3\\n"}
with Client(sys.argv[1]) as client:
    request = pb.ImportInventoryRequest(files=[table], settings=ring)
    problem = client.import_inventory(request).problem
    plan = client.solve(problem).plan
    problem.demands.add(id="y", source="A", target="B", rate="DS3")
    answer = client.solve(problem, baseline=pb.Baseline(plan=plan, max_moves=0), on_progress=str)
    print(client.check_plan(problem, answer.plan).adms, answer.migration.steps[0].demand_id)
    problem.demands[0].source = "Z"
    try:
        client.solve(problem)
    except ClientError as error:
        print(error.violations[0].field)
"""


def test_its_client_makes_every_other_call(server, release):
    assert run_python(release, "-c", CALLER, server.address) == "3 y\nproblem.demands[0].source\n"


def test_its_command_line_plans_its_example_on_the_server(server, release):
    program = "import runpy, sys; print(*runpy.run_path(sys.argv[1])['RING'], sep='\\n')"
    ring = run_python(release, "-c", program, release / "examples/demo.py").splitlines()
    solve = ["-m", "ringgroom_service", "solve", release / "examples/metro-ring.csv", *ring]
    assert "ADMs" in run_python(release, *solve, "--server", server.address, "--work-limit", "0.01")


def test_its_node_example(server, release, node_modules):
    folder = release / "examples/node"
    (folder / "node_modules").symlink_to(node_modules)
    output = run("node", "plan.js", server.address, cwd=folder)
    assert "solved: 6 circuits" in output
    assert output.splitlines()[-1].startswith("change 3: 7 circuits")
