import fcntl

import pytest

from tests.support.server import running_server
from tests.support.tools import ROOT, run


@pytest.fixture(scope="session")
def server():
    """One server with default settings, for the tests that do it no harm."""
    with running_server() as started:
        yield started


@pytest.fixture(scope="session")
def node_modules():
    """Those of the Node.js example, installed by whichever test process asks first."""
    folder = ROOT / "examples/node"
    with (folder / "package.json").open() as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "node_modules/.package-lock.json").exists():
            run("npm", "install", "--no-audit", "--no-fund", "--ignore-scripts", cwd=folder)
    return folder / "node_modules"
