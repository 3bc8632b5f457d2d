"""Start a server on loopback, stream the example inventory through it, print the plan, and stop.

Any arguments go on to `ringgroom solve`, as in: python examples/demo.py --out plan.html
"""

import json
import shlex
import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from os.path import relpath
from pathlib import Path

ANY_PORT = "127.0.0.1:0"
RINGGROOM = [sys.executable, "-m", "ringgroom_service"]
INVENTORY = Path(__file__).with_name("metro-ring.csv")
NODES = "Central,Harbour,Airport,Eastfield,University,Riverside,Westgate,Old Mill"
RING = ["--nodes", NODES, "--architecture", "blsr2", "--line-rate", "OC-48"]


def show(arguments: list[str]) -> list[str]:
    print(f"\n$ ringgroom {shlex.join(arguments)}", flush=True)
    return RINGGROOM + arguments


@contextmanager
def running_server() -> Iterator[str]:
    """Port 0 takes a free port, and the server's log says which."""
    command = show(["serve", "--listen", ANY_PORT, "--metrics-listen", ANY_PORT, "--workers", "1"])
    # In a session of its own, so that Ctrl-C stops the solve and leaves the server to us.
    server = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True)
    try:
        yield address_once_ready(server.stderr or ())
    finally:
        server.terminate()
        server.communicate()


def address_once_ready(log: Iterable[str]) -> str:
    seen = ""
    for line in log:
        seen += line
        if line.startswith("{") and (entry := json.loads(line))["message"] == "ready":
            return str(entry["listen"])
    sys.exit(f"The server did not start:\n{seen}")


def main() -> int:
    with running_server() as address:
        flags = [*RING, "--server", address, "--time-limit", "5", *sys.argv[1:]]
        with subprocess.Popen(show(["solve", relpath(INVENTORY), *flags])) as solve:
            with suppress(KeyboardInterrupt):  # it has had Ctrl-C too, and will print its best plan
                solve.wait()
            return solve.wait()


if __name__ == "__main__":
    sys.exit(main())
